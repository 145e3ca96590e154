import type { Cell } from "../../design/library/library.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import { appendTo } from "../../support/multimap.ts";
import { hasWildcard, type NamePattern, namePattern, type PatternOptions, splitLevels } from "./pattern.ts";
import { ScopeIndex } from "./scope-index.ts";

export interface SearchOptions extends PatternOptions {
  readonly scope: number;
  readonly separator: string;
  /** Tries the pattern in every scope below too. */
  readonly hierarchical?: boolean;
  readonly crossesHierarchy?: boolean;
  /** Further full names of instances. */
  readonly aliases?: ReadonlyMap<string, number>;
}

const knownPorts = new WeakMap<Cell, Map<string, number[]>>();

function portsByName(cell: Cell): ReadonlyMap<string, readonly number[]> {
  let byName = knownPorts.get(cell);
  if (byName) return byName;
  knownPorts.set(cell, (byName = new Map()));
  for (const [port, { name, bus }] of cell.ports.entries()) {
    appendTo(byName, name, port);
    if (bus !== undefined) appendTo(byName, bus, port);
  }
  return byName;
}

/** The indices of a cell's ports whose name, or whose bus's name, matches. */
export function matchingPorts(cell: Cell, pattern: NamePattern): readonly number[] {
  if (pattern.literal !== undefined) return portsByName(cell).get(pattern.literal) ?? [];
  return cell.ports.flatMap(({ name, bus }, port) =>
    pattern.test(name) || (bus !== undefined && pattern.test(bus)) ? [port] : [],
  );
}

/** Finds cells, pins and nets by pattern. A wildcard stops at a level of hierarchy, but not at a `/` inside a name. */
export class NetlistSearch {
  private readonly netlist: Netlist;
  private readonly options: SearchOptions;

  constructor(netlist: Netlist, options: SearchOptions) {
    this.netlist = netlist;
    this.options = options;
  }

  ports(pattern: string): number[] {
    const exact = this.isExact(pattern) ? this.netlist.findPort(pattern) : NONE;
    if (exact !== NONE) return [exact];
    const first = this.netlist.instanceFirstPin[TOP];
    return matchingPorts(this.netlist.cellOf(TOP), this.compile(pattern)).map((port) => first + port);
  }

  cells(pattern: string): readonly number[] {
    const exact = this.isExact(pattern) ? this.netlist.findInstance(pattern, this.options.scope) : NONE;
    if (exact !== NONE) return [exact];
    const found = this.search("cell", pattern);
    const { aliases, scope } = this.options;
    if (!aliases?.size || scope !== TOP) return found;
    const compiled = this.compile(pattern);
    const isNamed = (name: string): boolean =>
      compiled.test(name) ||
      (this.options.hierarchical === true && compiled.test(name.slice(name.lastIndexOf("/") + 1)));
    const more = [...aliases].filter(([name, id]) => this.netlist.instanceCell[id] !== NONE && isNamed(name));
    return [...new Set([...found, ...more.map(([, id]) => id)])];
  }

  nets(pattern: string): readonly number[] {
    const exact = this.isExact(pattern) ? this.netlist.findNet(pattern, this.options.scope) : NONE;
    if (exact !== NONE) return [exact];
    const found = this.search("net", pattern);
    if (found.length > 0 || this.options.regexp) return found;
    return this.search("net", `${pattern}[*]`).filter((net) => this.netlist.netBus(net) !== undefined);
  }

  pins(pattern: string): number[] {
    const { netlist } = this;
    const { scope, separator, regexp, hierarchical, crossesHierarchy } = this.options;
    const exact = this.isExact(pattern) ? netlist.findPin(pattern, scope) : NONE;
    if (exact !== NONE) return [exact];
    const everything = regexp ? ".*" : "*";
    const levels = pattern === everything ? [everything, everything] : splitLevels(pattern, separator, regexp);
    const portPattern = levels.pop() as string;
    if ((crossesHierarchy && portPattern.includes("*")) || (hierarchical && levels.length === 0)) {
      const whole = this.compile(pattern);
      const instances = this.cells(levels.length > 0 ? `${levels.join(separator)}*` : everything);
      return instances.flatMap((instance) => {
        const name = crossesHierarchy
          ? this.relative(netlist.instanceName(instance))
          : netlist.localInstanceName(instance);
        return netlist.pinsOf(instance).filter((pin) => whole.test(`${name}/${netlist.portOf(pin).name}`));
      });
    }
    if (levels.length === 0) return [];
    const compiled = this.compile(portPattern);
    const portsByCell: (readonly number[])[] = [];
    const pins: number[] = [];
    for (const instance of this.cells(levels.join(separator))) {
      const ports = (portsByCell[netlist.instanceCell[instance]] ??= matchingPorts(netlist.cellOf(instance), compiled));
      for (const port of ports) pins.push(netlist.instanceFirstPin[instance] + port);
    }
    return pins;
  }

  private isExact(pattern: string): boolean {
    const { regexp, nocase, hierarchical, separator } = this.options;
    return (
      !regexp &&
      !nocase &&
      !hierarchical &&
      !hasWildcard(pattern) &&
      (separator === "/" || !pattern.includes(separator))
    );
  }

  private compile(pattern: string): NamePattern {
    return namePattern(pattern, this.options);
  }

  private relative(fullName: string): string {
    const { scope } = this.options;
    return scope === TOP ? fullName : fullName.slice(this.netlist.instanceName(scope).length + 1);
  }

  private search(kind: "cell" | "net", pattern: string): readonly number[] {
    const { netlist } = this;
    const { scope, separator, regexp, hierarchical, crossesHierarchy } = this.options;
    const index = ScopeIndex.of(netlist);
    if (crossesHierarchy && netlist.scopes.size > 1) {
      const whole = this.compile(pattern);
      const nameOf = (id: number): string =>
        this.relative(kind === "cell" ? netlist.instanceName(id) : netlist.netName(id));
      return index.scopesFrom(scope).flatMap((each) => index.all(kind, each).filter((id) => whole.test(nameOf(id))));
    }
    // A separator in the pattern may be a level or a part of a name, so each run of its pieces is tried as one name.
    const levels = splitLevels(pattern, separator, regexp);
    const runs = new Map<number, NamePattern>();
    const run = (from: number, to: number): NamePattern => {
      const key = from * (levels.length + 1) + to;
      if (!runs.has(key)) runs.set(key, this.compile(levels.slice(from, to).join(separator)));
      return runs.get(key) as NamePattern;
    };
    const stepOf = (at: number, level: number): number => at * levels.length + level;
    const steps = new Set((hierarchical ? index.scopesFrom(scope) : [scope]).map((at) => stepOf(at, 0)));
    const found: (readonly number[])[] = [];
    for (const step of steps) {
      const [at, level] = [Math.floor(step / levels.length), step % levels.length];
      found.push(index.matching(kind, at, run(level, levels.length)));
      for (let next = level + 1; next < levels.length; next++) {
        for (const module of index.modulesIn(at)) {
          if (run(level, next).testSymbol(netlist.names, netlist.instanceSymbol[module]))
            steps.add(stepOf(module, next));
        }
      }
    }
    if (found.length === 1) return found[0];
    return levels.length === 1 ? found.flat() : [...new Set(found.flat())];
  }
}
