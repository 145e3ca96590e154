import { pinPoints } from "../../constraints/path-points.ts";
import { registerPorts } from "../../design/library/register-ports.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import { type Box, instanceCentre, type Point } from "../../design/placement.ts";
import type { SourceLocation } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { TimingPath } from "../../timing/types.ts";
import { type PathContext, pinPosition, type TimedDesign } from "./timed-design.ts";

/** Ports, pins, cells and modules, and the part that a path must give one of them. */
export interface NotePoint {
  readonly role: "from" | "through" | "to";
  readonly names: ReadonlySet<string>;
}

export type NoteTarget =
  /** Met by whatever meets every point. A note on plain objects has one, `through`. */
  | { readonly kind: "points"; readonly points: readonly NotePoint[]; readonly description: string }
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

export function findPinOrPort(netlist: Netlist, name: string): number {
  return Math.max(netlist.findPin(name), netlist.findPort(name));
}

export function positionOfName(context: PathContext, name: string): Point | undefined {
  const { netlist, placement } = context;
  const pin = findPinOrPort(netlist, name);
  if (pin !== NONE) return pinPosition(context, pin);
  const instance = netlist.findInstance(name);
  return instance === NONE ? undefined : placement && instanceCentre(placement, instance);
}

/** A pin stands for its cell too, and for the modules around that. */
function withAncestors(name: string): string[] {
  return [name, ...[...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index))];
}

function launches(netlist: Netlist, pin: number): boolean {
  const instance = netlist.pinInstance[pin];
  if (instance === TOP) return netlist.portOf(pin).direction !== "output";
  const port = pin - netlist.instanceFirstPin[instance];
  const register = registerPorts(netlist.cellOf(instance));
  return (
    register !== undefined && (register.outputs.includes(port) || register.clocks.some((clock) => clock.port === port))
  );
}

function isChecked(netlist: Netlist, pin: number): boolean {
  const instance = netlist.pinInstance[pin];
  if (instance === TOP) return netlist.portOf(pin).direction !== "input";
  const port = pin - netlist.instanceFirstPin[instance];
  return !launches(netlist, pin) && netlist.cellOf(instance).checks.some(({ data }) => data === port);
}

/**
 * Whether a pin can have that part in a path: a note on the paths to a register is not one on the paths from it.
 * A gate's input can end a path too, as a clock-gating check, but counts only if the note names that very pin.
 */
export function canPlay(netlist: Netlist, pin: number, role: NotePoint["role"], isNamed: boolean): boolean {
  if (role === "through") return true;
  if (role === "from") return launches(netlist, pin);
  return isChecked(netlist, pin) || (isNamed && netlist.portOf(pin).direction === "input" && !launches(netlist, pin));
}

function meets(netlist: Netlist, name: string, { role, names }: NotePoint): boolean {
  if (!withAncestors(name).some((each) => names.has(each))) return false;
  const pin = findPinOrPort(netlist, name);
  return pin === NONE || canPlay(netlist, pin, role, names.has(name));
}

/** The notes on a row or a mark that shows these objects. */
export function notesOn(notes: readonly Note[], context: PathContext, names: readonly string[]): Note[] {
  let positions: (Point | undefined)[] | undefined;
  return notes.filter(({ target }) => {
    if (target.kind === "points")
      return target.points.every((point) => names.some((name) => meets(context.netlist, name, point)));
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
      to: pinPoints([pin]),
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
