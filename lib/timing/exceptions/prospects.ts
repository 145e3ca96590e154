import { NONE } from "../../design/netlist/netlist.ts";
import type { LiveGraph } from "../graph/live-graph.ts";
import type { PathMatcher } from "./path-matcher.ts";

const WORDS = 8;

/**
 * Tells which half-matched exceptions a path can still complete. Paths that differ only by hopeless ones
 * can then be merged; without that, thousands of exceptions give each pin thousands of tags.
 *
 * Each driver has a Bloom filter of the points that exceptions wait for in its fanout. A false hit
 * only keeps a position a little longer.
 */
export class Prospects {
  /** By `driver * WORDS`. */
  private readonly ahead: Int32Array;
  /** By `position * WORDS`: the bits of the points that it waits for. */
  private readonly awaited: Int32Array;
  private readonly isWaiting: Uint8Array;
  private readonly live: LiveGraph;

  constructor(live: LiveGraph, matcher: PathMatcher) {
    const { graph } = live;
    const { netlist } = graph;
    this.live = live;
    this.ahead = new Int32Array(graph.driverCount * WORDS);
    this.awaited = new Int32Array(matcher.positionSpecification.length * WORDS);
    this.isWaiting = new Uint8Array(matcher.positionSpecification.length);
    for (const [node, steps] of matcher.steps) {
      for (const { specification, index } of steps) {
        if (index > 0 || matcher.from[specification])
          this.await(matcher.positionOf(specification, index), node >> 1, (node & 1) === 1);
      }
    }
    matcher.to.forEach((to, specification) => {
      const { from, throughs } = matcher.specifications[specification];
      const instances = [...(to?.instances ?? [])].filter((instance) => netlist.instanceCell[instance] !== NONE);
      if (
        !to ||
        (!from && throughs.length === 0) ||
        to.clocks.size > 0 ||
        instances.some((instance) => netlist.cellOf(instance).kind === "module")
      )
        return;
      const pins = instances.flatMap((instance) =>
        netlist.cellOf(instance).ports.map((_, port) => netlist.instanceFirstPin[instance] + port),
      );
      for (const pin of [...to.pins, ...pins])
        this.await(matcher.positionOf(specification, throughs.length), pin, false);
    });
    this.spreadBackward();
  }

  /** Whether a path at this position, leaving this driver, may yet meet the next point of its exception. */
  remain(position: number, driver: number): boolean {
    if (!this.isWaiting[position]) return true;
    for (let word = 0; word < WORDS; word++)
      if (this.awaited[position * WORDS + word] & this.ahead[driver * WORDS + word]) return true;
    return false;
  }

  private await(position: number, pin: number, isDriver: boolean): void {
    const { live } = this;
    const bit = Math.imul(pin + 1, 0x9e3779b1) >>> 24;
    this.isWaiting[position] = 1;
    this.awaited[position * WORDS + (bit >> 5)] |= 1 << (bit & 31);
    const first = live.graph.netlist.instanceFirstPin[live.graph.netlist.pinInstance[pin]];
    for (const load of isDriver ? (live.arcsInto(pin)?.inputs.map((port) => first + port) ?? []) : [pin]) {
      let wire = load;
      do {
        if (live.wireDriver[wire] !== NONE) this.ahead[live.wireDriver[wire] * WORDS + (bit >> 5)] |= 1 << (bit & 31);
        wire = live.graph.nextWire[wire];
      } while (wire !== 0);
    }
  }

  private spreadBackward(): void {
    const { live, ahead } = this;
    const { graph, order, wireDriver } = live;
    for (let rank = order.length - 1; rank >= 0; rank--) {
      const driver = order[rank];
      const pin = graph.driverPin[driver];
      const inputs = live.arcsInto(pin)?.inputs;
      const first = graph.netlist.instanceFirstPin[graph.netlist.pinInstance[pin]];
      for (let at = 0; inputs && at < inputs.length; at++) {
        let wire = first + inputs[at];
        do {
          const source = wireDriver[wire];
          if (source !== NONE)
            for (let word = 0; word < WORDS; word++) ahead[source * WORDS + word] |= ahead[driver * WORDS + word];
          wire = graph.nextWire[wire];
        } while (wire !== 0);
      }
    }
  }
}
