import { type Monitor, silentMonitor } from "../../support/monitor.ts";
import type { LiveGraph } from "./live-graph.ts";

const POLL_MASK = 0x3fff;

/** The drivers that wait to be worked out again, so that they can be taken in order. */
export class StaleDrivers {
  /** By rank. */
  private flags: Uint8Array;
  /** No lower rank is flagged. */
  private first = Number.POSITIVE_INFINITY;
  private order: Int32Array;
  private rank: Int32Array;

  constructor({ order, rank }: LiveGraph) {
    this.order = order;
    this.rank = rank;
    this.flags = new Uint8Array(order.length);
  }

  get isEmpty(): boolean {
    return this.first === Number.POSITIVE_INFINITY;
  }

  readonly add = (driver: number): void => {
    const rank = this.rank[driver];
    this.flags[rank] = 1;
    if (rank < this.first) this.first = rank;
  };

  /** One pass in order. A driver that `visit` adds behind the one in hand waits for the next pass. */
  sweep(visit: (driver: number) => void, monitor: Monitor = silentMonitor): void {
    const { flags, order } = this;
    let behind = Number.POSITIVE_INFINITY;
    let steps = 0;
    for (let rank = flags.indexOf(1, this.first); rank >= 0; rank = flags.indexOf(1, rank + 1)) {
      if ((++steps & POLL_MASK) === 0) monitor.poll();
      flags[rank] = 0;
      this.first = rank + 1;
      visit(order[rank]);
      if (this.first <= rank) behind = Math.min(behind, this.first);
    }
    this.first = behind;
  }

  /** Keeps the same drivers through a change of their order. */
  follow({ order, rank }: LiveGraph): void {
    if (order === this.order) return;
    const waiting: number[] = [];
    this.sweep((driver) => waiting.push(driver));
    this.order = order;
    this.rank = rank;
    this.flags = new Uint8Array(order.length);
    for (const driver of waiting) this.add(driver);
  }
}
