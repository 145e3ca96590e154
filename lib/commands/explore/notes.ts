import {
  canPlay,
  describeNote,
  findPinOrPort,
  type Note,
  type NotePoint,
  type NoteTarget,
  notesOn,
  positionOfName,
} from "../../analysis/explore/notes.ts";
import { type TimedDesign, worstPaths } from "../../analysis/explore/timed-design.ts";
import type { PathPoints } from "../../constraints/model.ts";
import { pointsOf } from "../../constraints/path-points.ts";
import { type Netlist, NONE } from "../../design/netlist/netlist.ts";
import { boundingBox, type Landmark } from "../../design/placement.ts";
import { placementSlot } from "../../session/placement.ts";
import type { Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import { describeLocation, InputError } from "../../support/errors.ts";
import { shortenName } from "../../views/format.ts";
import { NOTE_LANDMARK } from "../../views/plots/floorplan.ts";
import type { SlackFlag } from "../../views/plots/slack-histogram.ts";
import { tableView } from "../../views/table.ts";
import type { NoteLookup } from "../../views/view.ts";
import { arg, defineCommand, type Selection } from "../framework/index.ts";
import { toBox } from "../plots/options.ts";

export const notesSlot = defineSlot<readonly Note[]>("design", () => []);

/** More would crowd a picture's heading; `report_annotations` lists them all. */
const MAX_PICTURED_NOTES = 8;
const MAX_LOCATED_NAMES = 200;
const ROLES = ["from", "through", "to"] as const;

export function noteLookup(session: Session): NoteLookup {
  const notes = session.get(notesSlot);
  if (notes.length === 0) return () => [];
  const context = { netlist: session.netlist, placement: session.get(placementSlot) };
  return (names) => notesOn(notes, context, names).map(describeNote);
}

const labelOf = (note: Note): string => `${note.target.description}: ${describeNote(note)}`;

/** A region as itself; objects, or the ends of paths, as the box around them. */
export function noteLandmarks(session: Session): Landmark[] {
  const context = { netlist: session.netlist, placement: session.get(placementSlot) };
  const landmarks = session.get(notesSlot).flatMap((note): Landmark[] => {
    const { target } = note;
    if (target.kind === "region") return [{ kind: NOTE_LANDMARK, label: labelOf(note), box: target.box }];
    const names = [...(target.points.at(-1)?.names ?? [])].slice(0, MAX_LOCATED_NAMES);
    const points = names.flatMap((name) => positionOfName(context, name) ?? []);
    return points.length > 0 ? [{ kind: NOTE_LANDMARK, label: labelOf(note), box: boundingBox(points) }] : [];
  });
  return landmarks.slice(0, MAX_PICTURED_NOTES);
}

function pointsNamed(netlist: Netlist, names: ReadonlySet<string>): PathPoints {
  const found = (find: (name: string) => number): number[] => [...names].map(find).filter((id) => id !== NONE);
  const pins = found((name) => findPinOrPort(netlist, name));
  return pointsOf({ pins, instances: found((name) => netlist.findInstance(name)) });
}

/** Each note on objects or paths, at the worst slack of the paths that it is about. */
export function noteFlags(session: Session, design: TimedDesign): SlackFlag[] {
  return session
    .get(notesSlot)
    .slice(0, MAX_PICTURED_NOTES)
    .flatMap((note) => {
      if (note.target.kind === "region") return [];
      const { points } = note.target;
      const [[from], throughs, [to]] = ROLES.map((wanted) =>
        points.filter(({ role }) => role === wanted).map(({ names }) => pointsNamed(design.netlist, names)),
      );
      const found =
        worstPaths(design, 1, { from, throughs, to }).at(0) ??
        // The search does not count an endpoint as a point that a path runs through.
        (to ? undefined : worstPaths(design, 1, { from, throughs: throughs.slice(0, -1), to: throughs.at(-1) }).at(0));
      const isAbout =
        found &&
        notesOn(
          [note],
          design,
          found.path.points().map(({ pin }) => design.netlist.pinName(pin)),
        ).length > 0;
      return isAbout ? [{ slack: found.path.slack, label: labelOf(note) }] : [];
    });
}

/** The same for the rows of a table: each note at the worst row that shows its objects. */
export function rowFlags(
  session: Session,
  rows: readonly { readonly slack: number }[],
  namesOf: (row: number) => string[],
): SlackFlag[] {
  const notes = session.get(notesSlot).slice(0, MAX_PICTURED_NOTES);
  if (notes.length === 0) return [];
  const context = { netlist: session.netlist, placement: session.get(placementSlot) };
  const worst = new Map<Note, number>();
  for (const [row, { slack }] of rows.entries()) {
    const open = notes.filter((note) => slack < (worst.get(note) ?? Infinity));
    if (open.length > 0) for (const note of notesOn(open, context, namesOf(row))) worst.set(note, slack);
  }
  return [...worst].map(([note, slack]) => ({ slack, label: labelOf(note) }));
}

const KINDS = ["port", "cell", "pin"] as const;

/** Refuses objects that no path could meet, since the note would never show. */
function toPoint(netlist: Netlist, role: NotePoint["role"], { portsAndPins, instances }: Selection): NotePoint {
  if (portsAndPins.length + instances.length === 0)
    throw new InputError("There is nothing to annotate: a name matches no port, cell or pin");
  const boundary = portsAndPins.find((pin) => netlist.isHierarchicalPin(pin));
  if (boundary !== undefined)
    throw new InputError(`${netlist.pinName(boundary)} is a pin of a module, which paths do not list`, {
      fix: "Name the module itself, or the pin of a cell.",
    });
  const canServe = (instance: number): boolean =>
    netlist.cellOf(instance).kind === "module" ||
    netlist.pinsOf(instance).some((pin) => canPlay(netlist, pin, role, false));
  if (role !== "through" && !portsAndPins.some((pin) => canPlay(netlist, pin, role, true)) && !instances.some(canServe))
    throw new InputError(`-${role} names nothing at which a path ${role === "from" ? "starts" : "ends"}`, {
      fix: "Use -through for the middle of a path.",
    });
  const names = [
    ...portsAndPins.map((pin) => netlist.pinName(pin)),
    ...instances.map((at) => netlist.instanceName(at)),
  ];
  return { role, names: new Set(names) };
}

function describeNames(names: ReadonlySet<string>): string {
  const [first] = names;
  return `${shortenName(first, 40)}${names.size > 1 ? ` and ${names.size - 1} more` : ""}`;
}

export const annotate = defineCommand({
  name: "annotate",
  summary: "Attaches a note, an owner or a waiver to endpoints, cells, paths or a region of the die.",
  details:
    "It appears in the tables and pictures that show the object, and on the paths that touch it. A waiver changes no slack and no total: only assert_timing -allow_waived heeds it.",
  example: 'annotate -to [get_pins sum_reg/D] -waive "fixed in the next spin" -owner datapath',
  role: "change",
  options: {
    note: arg.text("What to say"),
    owner: arg.text("Who looks after it"),
    waive: arg.text("Why its failure is accepted").alias("waiver"),
    from: arg.objects(KINDS, "Paths from these"),
    through: arg.objects(KINDS, "Paths through these").repeated(),
    to: arg.objects(KINDS, "Paths to these"),
    region: arg.list(arg.number("{x1 y1 x2 y2} in micrometres, or in columns and rows")),
  },
  positionals: { objects: arg.objects(KINDS, "Ports, cells or pins") },
  anyOf: [
    ["note", "owner", "waive"],
    ["objects", "from", "through", "to", "region"],
  ],
  exclusive: ["from", "through", "to"].map((point) => [point, "objects", "region"]),
  run(args, call) {
    const { session, netlist, location } = call;
    const selections = { from: [args.from], through: [args.objects, ...args.through], to: [args.to] };
    const points = ROLES.flatMap((role) =>
      selections[role].flatMap((selection) => (selection ? [toPoint(netlist, role, selection)] : [])),
    );
    if (args.region && !session.get(placementSlot)) throw new InputError("-region needs a placed design");
    const target: NoteTarget = args.region
      ? { kind: "region", box: toBox(args.region, "-region"), description: `region {${args.region.join(" ")}}` }
      : {
          kind: "points",
          points,
          description: points
            .map(({ role, names }) => (args.objects ? "" : `${role} `) + describeNames(names))
            .join(" "),
        };
    session.set(notesSlot, [
      ...session.get(notesSlot),
      { target, text: args.note, owner: args.owner, waiver: args.waive, location },
    ]);
  },
});

export const reportAnnotations = defineCommand({
  name: "report_annotations",
  summary: "Lists the notes, owners and waivers that annotate has attached.",
  example: "report_annotations",
  run(_, call) {
    call.show(
      tableView<Note>({
        rows: call.session.get(notesSlot),
        empty: "Nothing is annotated.",
        columns: [
          { heading: "On", kind: "code", value: ({ target }) => target.description },
          { heading: "Note", value: ({ text }) => text },
          { heading: "Owner", value: ({ owner }) => owner },
          { heading: "Waiver", value: ({ waiver }) => waiver },
          { heading: "Written at", value: ({ location }) => describeLocation(location) },
        ],
      }),
    );
  },
});
