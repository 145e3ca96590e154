import { type Netlist, NONE } from "../../design/netlist/netlist.ts";
import type { NamePattern } from "./pattern.ts";

/** Sorting a scope costs about as much as this many scans of it. */
const SCANS_BEFORE_SORTING = 40;
const SMALLEST_SORTED = 256;

interface Members {
  readonly ids: readonly number[];
  scans: number;
  byName?: readonly number[];
}

/** Matches patterns against the cells or nets of one scope. Thousands of patterns with a prefix each stay cheap. */
export class ScopeIndex {
  private readonly netlist: Netlist;
  private readonly editCount: number;
  private readonly members = { cell: new Map<number, Members>(), net: new Map<number, Members>() };
  private readonly modules = new Map<number, number[]>();
  private static readonly known = new WeakMap<Netlist, ScopeIndex>();

  static of(netlist: Netlist): ScopeIndex {
    let index = ScopeIndex.known.get(netlist);
    if (index?.editCount !== netlist.edits.length) ScopeIndex.known.set(netlist, (index = new ScopeIndex(netlist)));
    return index;
  }

  private constructor(netlist: Netlist) {
    this.netlist = netlist;
    this.editCount = netlist.edits.length;
    for (const instance of netlist.scopes.keys()) {
      if (netlist.instanceCell[instance] === NONE) continue;
      this.modules.set(instance, []);
      this.modules.get(netlist.instanceParent[instance])?.push(instance);
    }
  }

  modulesIn(scope: number): readonly number[] {
    return this.modules.get(scope) ?? [];
  }

  /** The scope and every one below it. */
  scopesFrom(scope: number): number[] {
    const scopes = [scope];
    for (const parent of scopes) for (const child of this.modulesIn(parent)) scopes.push(child);
    return scopes;
  }

  all(kind: "cell" | "net", scope: number): readonly number[] {
    return this.membersOf(kind, scope).ids;
  }

  /** In the order of their ids. */
  matching(kind: "cell" | "net", scope: number, pattern: NamePattern): readonly number[] {
    const { names, lookup, instanceSymbol, netSymbol } = this.netlist;
    if (pattern.literal !== undefined) {
      const symbol = names.find(pattern.literal);
      const id = kind === "cell" ? lookup.instance(scope, symbol) : lookup.net(scope, symbol);
      return id === NONE ? [] : [id];
    }
    const symbols = kind === "cell" ? instanceSymbol : netSymbol;
    const members = this.membersOf(kind, scope);
    const isSorted =
      pattern.prefix.length > 0 && members.ids.length >= SMALLEST_SORTED && ++members.scans > SCANS_BEFORE_SORTING;
    const candidates = isSorted ? this.withPrefix(members, symbols, pattern.prefix) : members.ids;
    return candidates.filter((id) => pattern.testSymbol(names, symbols[id]));
  }

  private membersOf(kind: "cell" | "net", scope: number): Members {
    let members = this.members[kind].get(scope);
    if (!members) {
      const ids = kind === "cell" ? this.netlist.childrenOf(scope) : this.netlist.netsIn(scope);
      this.members[kind].set(scope, (members = { ids, scans: 0 }));
    }
    return members;
  }

  private withPrefix(members: Members, symbols: Int32Array, prefix: Uint8Array): number[] {
    const { bytes, starts } = this.netlist.names;
    /** Compares a name, cut to `limit` bytes, with some other bytes. */
    const compare = (id: number, other: Uint8Array, from: number, to: number, limit: number): number => {
      const start = starts[symbols[id]];
      const length = Math.min(limit, starts[symbols[id] + 1] - start);
      for (let at = 0; at < length && from + at < to; at++) {
        if (bytes[start + at] !== other[from + at]) return bytes[start + at] - other[from + at];
      }
      return length - (to - from);
    };
    members.byName ??= members.ids.toSorted((a, b) =>
      compare(a, bytes, starts[symbols[b]], starts[symbols[b] + 1], bytes.length),
    );
    const { byName } = members;
    const firstAtLeast = (order: number): number => {
      let [low, high] = [0, byName.length];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (compare(byName[middle], prefix, 0, prefix.length, prefix.length) < order) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    return byName.slice(firstAtLeast(0), firstAtLeast(1)).sort((a, b) => a - b);
  }
}
