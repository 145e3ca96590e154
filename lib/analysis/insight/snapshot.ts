import type { Exception } from "../../constraints/model.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { SIDES, type Side } from "../../support/edges.ts";
import type { Totals } from "../../timing/types.ts";
import { provenanceOf, worstEndpoints } from "../explore/timed-design.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { totalsOver } from "../reports/totals.ts";

interface SideSnapshot {
  /** The endpoints' names, a line to each: one string, and no hold on a netlist that may since have been replaced. */
  readonly names: string;
  readonly slacks: Float64Array;
  readonly totals: Totals;
}

/** The slack of every endpoint at one moment. Endpoints go by name, so it can be compared across edits and relinking. */
export interface Snapshot {
  readonly name: string;
  readonly scene: string;
  readonly delaySources: readonly string[];
  readonly sides: readonly SideSnapshot[];
  /** How many objects each exception named, by its text. */
  readonly exceptionSizes: ReadonlyMap<string, number>;
}

function objectCount({ from, throughs, to }: Exception): number {
  return [from, ...throughs, to].reduce(
    (sum, points) =>
      sum + (points ? points.pins.length + points.instances.length + points.nets.length + points.clocks.length : 0),
    0,
  );
}

export function exceptionSizes(scenes: readonly SceneDesign[]): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const constraints of new Set(scenes.map((scene) => scene.constraints))) {
    for (const exception of constraints.exceptions.values()) {
      const { text } = exception.origin;
      sizes.set(text, (sizes.get(text) ?? 0) + objectCount(exception));
    }
  }
  return sizes;
}

export function takeSnapshot(name: string, netlist: Netlist, scenes: readonly SceneDesign[]): Snapshot {
  const { scene, delaySources } = provenanceOf({ scenes });
  const sides = SIDES.map((side) => {
    const { pin, slack } = worstEndpoints({ netlist, scenes, side });
    return {
      names: Array.from(pin, (each) => netlist.pinName(each)).join("\n"),
      slacks: slack,
      totals: totalsOver(scenes, side),
    };
  });
  return { name, scene, delaySources, sides, exceptionSizes: exceptionSizes(scenes) };
}

/** `appeared` and `vanished` are about being timed: an endpoint vanishes when it is deleted and when it is cut. */
export interface EndpointChange {
  readonly pin: string;
  /** +Infinity where it was not timed; undefined where it did not exist. */
  readonly before?: number;
  readonly after?: number;
  readonly change: "worse" | "better" | "appeared" | "vanished";
}

export interface TimingComparison {
  readonly before: Snapshot;
  readonly after: Snapshot;
  readonly side: Side;
  /** New failures first, then by the size of the change. */
  readonly changes: readonly EndpointChange[];
  readonly unchanged: number;
}

export function isNewFailure({ before = Infinity, after = Infinity }: EndpointChange): boolean {
  return after < 0 && before >= 0;
}

export function isFixed({ before = Infinity, after = Infinity }: EndpointChange): boolean {
  return before < 0 && after >= 0 && after < Infinity;
}

/** A failure that is no longer timed has been hidden, not fixed. */
export function isHidden({ before = Infinity, after = Infinity }: EndpointChange): boolean {
  return before < 0 && after === Infinity;
}

function byInterest(a: EndpointChange, b: EndpointChange): number {
  const rank = (each: EndpointChange): number => (isNewFailure(each) ? 0 : isHidden(each) ? 1 : isFixed(each) ? 2 : 3);
  const size = ({ before = Infinity, after = Infinity }: EndpointChange): number => Math.abs(after - before);
  const least = ({ before = Infinity, after = Infinity }: EndpointChange): number => Math.min(before, after);
  return rank(a) - rank(b) || size(b) - size(a) || least(a) - least(b);
}

/** Slacks that differ by no more than `tolerance` count as unchanged, unless one fails and the other does not. */
export function compareSnapshots(before: Snapshot, after: Snapshot, side: Side, tolerance: number): TimingComparison {
  const namesOf = ({ sides }: Snapshot): string[] =>
    sides[side].slacks.length === 0 ? [] : sides[side].names.split("\n");
  const old = new Map(namesOf(before).map((name, row) => [name, before.sides[side].slacks[row]]));
  const changes: EndpointChange[] = [];
  let unchanged = 0;
  const note = (pin: string, was: number | undefined, is: number | undefined): void => {
    const [from, to] = [was ?? Infinity, is ?? Infinity];
    if (from === Infinity && to === Infinity) return;
    if (Math.abs(to - from) <= tolerance && from < 0 === to < 0) unchanged++;
    else {
      const change = from === Infinity ? "appeared" : to === Infinity ? "vanished" : to < from ? "worse" : "better";
      changes.push({ pin, before: was, after: is, change });
    }
  };
  namesOf(after).forEach((name, row) => {
    note(name, old.get(name), after.sides[side].slacks[row]);
    old.delete(name);
  });
  for (const [name, slack] of old) note(name, slack, undefined);
  return { before, after, side, changes: changes.sort(byInterest), unchanged };
}
