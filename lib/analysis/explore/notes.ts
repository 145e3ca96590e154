import { NONE } from "../../design/netlist/netlist.ts";
import { type Box, instanceCentre, type Point } from "../../design/placement.ts";
import type { SourceLocation } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { TimingPath } from "../../timing/types.ts";
import { type PathContext, pinPosition, type TimedDesign } from "./timed-design.ts";

export type NoteTarget =
  /** Met by whatever names one object from each set: one set for objects, and one for each point of a path. */
  | { readonly kind: "objects" | "path"; readonly sets: readonly ReadonlySet<string>[]; readonly description: string }
  | { readonly kind: "region"; readonly box: Box; readonly description: string };

/** What a user has said about a part of the design. It never changes a slack. */
export interface Note {
  readonly target: NoteTarget;
  readonly text?: string;
  readonly owner?: string;
  /** The reason for which a failure is accepted. */
  readonly waiver?: string;
  readonly location: SourceLocation;
}

/** More failing paths than this to one endpoint are not examined, and so not waived by a note on paths. */
const MAX_WAIVED_PATHS = 1000;

export function describeNote({ text, owner, waiver }: Note): string {
  return [waiver !== undefined && `waived: ${waiver}`, text, owner !== undefined && `owner: ${owner}`]
    .filter(Boolean)
    .join(", ");
}

export function positionOfName(context: PathContext, name: string): Point | undefined {
  const { netlist, placement } = context;
  const pin = Math.max(netlist.findPin(name), netlist.findPort(name));
  if (pin !== NONE) return pinPosition(context, pin);
  const instance = netlist.findInstance(name);
  return instance === NONE ? undefined : placement && instanceCentre(placement, instance);
}

/** A pin stands for its cell too, and for the modules around that. */
function withAncestors(name: string): string[] {
  return [name, ...[...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index))];
}

/** The notes on a row or a mark that shows these objects. */
export function notesOn(notes: readonly Note[], context: PathContext, names: readonly string[]): Note[] {
  const all = names.flatMap(withAncestors);
  let positions: (Point | undefined)[] | undefined;
  return notes.filter(({ target }) => {
    if (target.kind !== "region") return target.sets.every((set) => all.some((name) => set.has(name)));
    const { x1, y1, x2, y2 } = target.box;
    positions ??= names.map((name) => positionOfName(context, name));
    return positions.some((at) => at && at.x >= x1 && at.x <= x2 && at.y >= y1 && at.y <= y2);
  });
}

/** Counts the failing endpoints at which every failing path, in every scene, has a waiver. */
export function countWaived(
  design: TimedDesign,
  notes: readonly Note[],
  failing: Iterable<number>,
  monitor: Monitor,
): number {
  const { netlist, scenes, side } = design;
  const waivers = notes.filter(({ waiver }) => waiver !== undefined);
  if (waivers.length === 0) return 0;
  const covers = (pins: readonly number[]): boolean =>
    notesOn(
      waivers,
      design,
      pins.map((pin) => netlist.pinName(pin)),
    ).length > 0;
  const isWaived = (path: TimingPath): boolean => path.slack >= 0 || covers(path.points().map(({ pin }) => pin));
  let count = 0;
  for (const pin of failing) {
    monitor.poll();
    const query = {
      side,
      to: { pins: [pin], instances: [], nets: [], clocks: [] },
      maxSlack: 0,
      unique: "pins",
    } as const;
    const isCovered =
      covers([pin]) ||
      scenes.every(({ timing }) => {
        if (!timing.pathClasses(pin, side).every(isWaived)) return false;
        const paths = timing.findPaths({ ...query, groupCount: MAX_WAIVED_PATHS, endpointCount: MAX_WAIVED_PATHS });
        return paths.length < MAX_WAIVED_PATHS && paths.every(isWaived);
      });
    count += Number(isCovered);
  }
  return count;
}
