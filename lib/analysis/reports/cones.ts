import { type Netlist, TOP } from "../../design/netlist/netlist.ts";
import { IntList } from "../../support/columns.ts";
import type { Connection, Timing } from "../../timing/types.ts";
import { isRegisterClockPin } from "./registers.ts";
import type { SceneDesign } from "./scene.ts";

export type WalkDirection = "fanin" | "fanout";

export function isLaunchArc({ arc }: Connection): boolean {
  return arc?.role === "register" || arc?.role === "latch_enable";
}

/** A wire or a gate that carries a signal; not a way through a register. */
export function isLiveLogic(connection: Connection): boolean {
  return !connection.blockage && !isLaunchArc(connection) && connection.arc?.role !== "latch_data";
}

export function farEnd(connection: Connection, direction: WalkDirection): number {
  return direction === "fanin" ? connection.from : connection.to;
}

/**
 * The seeds and every pin reached from them, nearest first. `follow` sees each connection of a reached
 * pin. The cost is that of the cone, not of the design, unless `seen` is given to be shared between walks.
 */
export function walk(
  timing: Timing,
  seeds: Iterable<number>,
  direction: WalkDirection,
  follow: (connection: Connection) => boolean,
  seen: { has(pin: number): boolean; add(pin: number): unknown } = new Set<number>(),
): Int32Array {
  const pins = new IntList();
  const reach = (pin: number): void => {
    if (seen.has(pin)) return;
    seen.add(pin);
    pins.push(pin);
  };
  for (const seed of seeds) reach(seed);
  for (let at = 0; at < pins.length; at++) {
    for (const connection of timing[direction](pins.values[at])) {
      if (follow(connection)) reach(farEnd(connection, direction));
    }
  }
  return pins.view();
}

/** A set of pins for walks that may cover the design. */
export class PinMarks {
  private readonly marks: Uint8Array;

  constructor(netlist: Netlist) {
    this.marks = new Uint8Array(netlist.pinCount);
  }

  has(pin: number): boolean {
    return this.marks[pin] !== 0;
  }

  add(pin: number): void {
    this.marks[pin] = 1;
  }
}

/** The clock pins of the registers, and the input ports, whose data reaches these pins. */
export function sourcesOf({ netlist, timing }: SceneDesign, pins: Iterable<number>): number[] {
  const sources = new Set<number>();
  const cone = walk(timing, pins, "fanin", (connection) => {
    if (isLaunchArc(connection) && !connection.blockage) sources.add(connection.from);
    return isLiveLogic(connection);
  });
  for (const pin of cone) if (netlist.pinInstance[pin] === TOP && timing.isStartpoint(pin)) sources.add(pin);
  return [...sources];
}

export interface ConeQuery {
  readonly direction: WalkDirection;
  /** Whether the cone may leave the module that a seed is in. */
  readonly isFlat?: boolean;
  /** Only the pins at which the cone ends. */
  readonly endsOnly?: boolean;
  /** The most cells, and the most pins, between a seed and a pin of the cone. */
  readonly cellLevels?: number;
  readonly pinLevels?: number;
  /** `all` also follows arcs that are disabled or blocked by a constant; `enabled` those blocked by neither. */
  readonly arcs?: "timing" | "enabled" | "all";
}

/** The pins of the fanin or fanout cone, which runs from the clock pins of registers to their data pins. */
export function findCone({ netlist, timing }: SceneDesign, seeds: readonly number[], query: ConeQuery): number[] {
  const { direction, cellLevels = Infinity, pinLevels = Infinity } = query;
  const cells = new Int32Array(netlist.pinCount);
  const steps = new Int32Array(netlist.pinCount);
  const seen = new PinMarks(netlist);
  const isSeed = new Set(seeds);
  const carries = (connection: Connection): boolean => {
    const role = connection.arc?.role;
    if (role === "latch_data" || connection.blockage?.kind === "preset_clear") return false;
    return !connection.blockage || query.arcs === "all" || connection.blockage.kind === "loop";
  };
  const follows = (connection: Connection, near: number): boolean => {
    if (!carries(connection)) return false;
    if (direction === "fanin") return !isRegisterClockPin(netlist, near);
    return !isLaunchArc(connection) || isSeed.has(near);
  };
  const pins = walk(
    timing,
    seeds,
    direction,
    (connection) => {
      const far = farEnd(connection, direction);
      const near = connection.from + connection.to - far;
      if (cells[near] >= cellLevels || steps[near] >= pinLevels || !follows(connection, near)) return false;
      if (!seen.has(far)) {
        cells[far] = cells[near] + (connection.arc ? 1 : 0);
        steps[far] = steps[near] + 1;
      }
      return true;
    },
    seen,
  );
  const scopeOf = (pin: number): number =>
    netlist.pinInstance[pin] === TOP ? TOP : netlist.instanceParent[netlist.pinInstance[pin]];
  const scopes = new Set(seeds.map(scopeOf));
  const isEnd = (pin: number): boolean =>
    (direction === "fanin" ? timing.isStartpoint(pin) : timing.isEndpoint(pin)) ||
    !timing[direction](pin).some((connection) => follows(connection, pin));
  return [...pins].filter((pin) => (query.isFlat || scopes.has(scopeOf(pin))) && (!query.endsOnly || isEnd(pin)));
}
