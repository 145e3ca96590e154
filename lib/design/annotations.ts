import { withRoom } from "../support/columns.ts";
import type { Edge, Side } from "../support/edges.ts";
import { NONE } from "./netlist/netlist.ts";

/** An early and a late figure for each arc, or each check, of some instances. NaN means not annotated. */
export class InstanceValues {
  /** By instance: where its values start, or NONE. May be shorter than the netlist. */
  first = new Int32Array(0);
  /** At `first + index * 2 + side`. */
  values = new Float32Array(0);
  private used = 0;

  /** `count` is the number of arcs, or checks, of the instance's cell. */
  set(instance: number, count: number, index: number, side: Side, value: number): void {
    this.first = withRoom(this.first, instance + 1, NONE);
    if (this.first[instance] === NONE) {
      this.first[instance] = this.used;
      this.used += count * 2;
      this.values = withRoom(this.values, this.used, Number.NaN);
    }
    this.values[this.first[instance] + index * 2 + side] = value;
  }

  /** Shares its values with this one, so neither may be filled further. */
  without(instance: number): InstanceValues {
    const copy = Object.assign(new InstanceValues(), this, { first: this.first.slice() });
    if (instance < copy.first.length) copy.first[instance] = NONE;
    return copy;
  }

  start(instance: number): number {
    return instance < this.first.length ? this.first[instance] : NONE;
  }

  get(instance: number, index: number, side: Side): number {
    const start = this.start(instance);
    return start === NONE ? Number.NaN : this.values[start + index * 2 + side];
  }
}

/** Delays of driver-to-load connections. Each load chains its records, so a net may have several drivers. */
export class WireValues {
  private head = new Int32Array(0);
  private next = new Int32Array(0);
  private driver = new Int32Array(0);
  private values = new Float32Array(0);
  count = 0;

  set(driver: number, load: number, side: Side, edge: Edge, delay: number): void {
    let record = this.find(driver, load);
    if (record === NONE) {
      record = this.count++;
      this.head = withRoom(this.head, load + 1, NONE);
      this.next = withRoom(this.next, this.count);
      this.driver = withRoom(this.driver, this.count);
      this.values = withRoom(this.values, this.count * 4, Number.NaN);
      this.next[record] = this.head[load];
      this.driver[record] = driver;
      this.head[load] = record;
    }
    this.values[record * 4 + side * 2 + edge] = delay;
  }

  /** NaN if not annotated. */
  get(driver: number, load: number, side: Side, edge: Edge): number {
    const record = this.find(driver, load);
    return record === NONE ? Number.NaN : this.values[record * 4 + side * 2 + edge];
  }

  private find(driver: number, load: number): number {
    let record = load < this.head.length ? this.head[load] : NONE;
    while (record !== NONE && this.driver[record] !== driver) record = this.next[record];
    return record;
  }
}

/** Delays that replace calculated ones. Fill one, then hand it to a corner; it does not change afterwards. */
export class Annotations {
  readonly arcs = new InstanceValues();
  readonly checks = new InstanceValues();
  readonly wires = new WireValues();
  /** For the reader of a result: "SDF top.sdf", "estimated wires". */
  readonly description: string;

  constructor(description: string) {
    this.description = description;
  }

  /** For an instance whose cell has changed: its arcs and checks are no longer those that were annotated. */
  without(instance: number): Annotations {
    const { arcs, checks } = this;
    if (arcs.start(instance) === NONE && checks.start(instance) === NONE) return this;
    return Object.assign(new Annotations(this.description), this, {
      arcs: arcs.without(instance),
      checks: checks.without(instance),
    });
  }
}
