import type { Setting } from "../../constraints/model.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { withRoom } from "../../support/columns.ts";
import { EARLY, LATE, type Side } from "../../support/edges.ts";

/** What a clock has picked up from constraints on the pins that it passed. */
export interface ClockTraits {
  readonly isPropagated: boolean;
  /** A latency on a pin replaces a propagated clock's delays, but not its slews. */
  readonly hasIdealSlew: boolean;
  /** By side, the latency last given on a pin. */
  readonly latencies: readonly (Setting | undefined)[];
  readonly uncertaintyPin: number;
}

/**
 * The arrivals of clock edges, as columns. An entry is one edge of one clock, making one transition at one
 * pin. For each role it points to the entry before it, so the early and the late paths each form a tree.
 */
export class ClockEntries {
  count = 0;
  /** A node of the graph, or NONE for the entry that port delays refer to. */
  node = new Int32Array(0);
  /** `clock.index * 2 + edge` at the source. */
  clockEdge = new Int32Array(0);
  pinEdge = new Uint8Array(0);
  traitsId = new Int32Array(0);
  /** The node's next entry. */
  next = new Int32Array(0);
  /** The rest is by `entry * 2 + role`. The time counts from the clock's edge and includes `sourceLatency`. */
  time = new Float64Array(0);
  sourceLatency = new Float64Array(0);
  previous = new Int32Array(0);
  /** The arc from the previous entry's pin; NONE for a wire. */
  arc = new Int32Array(0);

  readonly traits: ClockTraits[] = [];
  private readonly traitsByKey = new Map<string, number>();
  /** By node, its first entry plus one. */
  private readonly heads: Int32Array;

  constructor(pinCount: number) {
    this.heads = new Int32Array(pinCount * 2);
  }

  first(node: number): number {
    return node < this.heads.length ? this.heads[node] - 1 : NONE;
  }

  pinOf(entry: number): number {
    return this.node[entry] >> 1;
  }

  traitsOf(entry: number): ClockTraits {
    return this.traits[this.traitsId[entry]];
  }

  intern(traits: ClockTraits): number {
    const key = `${traits.isPropagated} ${traits.hasIdealSlew} ${traits.latencies.map((setting) => setting && `${setting.value} ${setting.origin.text}`)} ${traits.uncertaintyPin}`;
    const id = this.traitsByKey.get(key) ?? this.traits.push(traits) - 1;
    this.traitsByKey.set(key, id);
    return id;
  }

  /** Entries before `since` belong to other clocks, and are not searched. */
  findOrAdd(node: number, clockEdge: number, pinEdge: number, traitsId: number, since: number): number {
    const head = node === NONE ? NONE : this.first(node);
    for (let entry = head; entry >= since; entry = this.next[entry]) {
      if (this.clockEdge[entry] === clockEdge && this.pinEdge[entry] === pinEdge && this.traitsId[entry] === traitsId)
        return entry;
    }
    const entry = this.count++;
    if (entry === this.node.length) this.grow();
    this.node[entry] = node;
    this.clockEdge[entry] = clockEdge;
    this.pinEdge[entry] = pinEdge;
    this.traitsId[entry] = traitsId;
    this.next[entry] = head;
    this.time[entry * 2 + EARLY] = Number.POSITIVE_INFINITY;
    this.time[entry * 2 + LATE] = Number.NEGATIVE_INFINITY;
    if (node !== NONE) this.heads[node] = entry + 1;
    return entry;
  }

  /** Keeps the path if it is the role's worst so far. */
  offer(entry: number, role: Side, time: number, sourceLatency: number, previous: number, arc: number): void {
    const slot = entry * 2 + role;
    if (role === LATE ? time <= this.time[slot] : time >= this.time[slot]) return;
    this.time[slot] = time;
    this.sourceLatency[slot] = sourceLatency;
    this.previous[slot] = previous;
    this.arc[slot] = arc;
  }

  /** Takes the entries from `since` on off their nodes. They remain as paths that others can point to. */
  detach(since: number): void {
    for (let entry = this.count - 1; entry >= since; entry--)
      if (this.node[entry] !== NONE) this.heads[this.node[entry]] = this.next[entry] + 1;
  }

  private grow(): void {
    this.node = withRoom(this.node, this.count);
    const { length } = this.node;
    this.clockEdge = withRoom(this.clockEdge, length);
    this.pinEdge = withRoom(this.pinEdge, length);
    this.traitsId = withRoom(this.traitsId, length);
    this.next = withRoom(this.next, length);
    this.time = withRoom(this.time, length * 2);
    this.sourceLatency = withRoom(this.sourceLatency, length * 2);
    this.previous = withRoom(this.previous, length * 2);
    this.arc = withRoom(this.arc, length * 2);
  }
}
