import { describeNote, type Note, type NoteTarget, notesOn, positionOfName } from "../../analysis/explore/notes.ts";
import { type TimedDesign, worstPaths } from "../../analysis/explore/timed-design.ts";
import type { PathPoints } from "../../constraints/model.ts";
import { type Netlist, NONE } from "../../design/netlist/netlist.ts";
import { boundingBox, type Landmark } from "../../design/placement.ts";
import { placementSlot } from "../../session/placement.ts";
import type { Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import { describeLocation, InputError } from "../../support/errors.ts";
import { NOTE_LANDMARK } from "../../views/floorplan.ts";
import { shortenName } from "../../views/format.ts";
import { tableView } from "../../views/table.ts";
import type { NoteLookup } from "../../views/view.ts";
import { arg, defineCommand, type Selection } from "../framework/index.ts";
import { toBox } from "../plots/options.ts";

export const notesSlot = defineSlot<readonly Note[]>("design", () => []);

/** More would crowd a picture's heading; `report_annotations` lists them all. */
const MAX_PICTURED_NOTES = 8;
const MAX_LOCATED_NAMES = 200;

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
    const names = [...(target.sets.at(-1) ?? [])].slice(0, MAX_LOCATED_NAMES);
    const points = names.flatMap((name) => positionOfName(context, name) ?? []);
    return points.length > 0 ? [{ kind: NOTE_LANDMARK, label: labelOf(note), box: boundingBox(points) }] : [];
  });
  return landmarks.slice(0, MAX_PICTURED_NOTES);
}

function pointsNamed(netlist: Netlist, names: ReadonlySet<string>): PathPoints {
  const found = (find: (name: string) => number): number[] => [...names].map(find).filter((id) => id !== NONE);
  const pins = found((name) => Math.max(netlist.findPin(name), netlist.findPort(name)));
  return { pins, instances: found((name) => netlist.findInstance(name)), nets: [], clocks: [] };
}

/** Each note on objects or paths, at the worst slack of the paths that it is about. */
export function noteFlags(session: Session, design: TimedDesign): { slack: number; label: string }[] {
  return session
    .get(notesSlot)
    .slice(0, MAX_PICTURED_NOTES)
    .flatMap((note) => {
      if (note.target.kind === "region") return [];
      const points = note.target.sets.map((names) => pointsNamed(design.netlist, names));
      const [through] = worstPaths(design, 1, { throughs: points });
      const [found] = through ? [through] : worstPaths(design, 1, { throughs: points.slice(0, -1), to: points.at(-1) });
      return found ? [{ slack: found.path.slack, label: labelOf(note) }] : [];
    });
}

const KINDS = ["port", "cell", "pin"] as const;

function namesIn(netlist: Netlist, { portsAndPins, instances }: Selection): Set<string> {
  return new Set([
    ...portsAndPins.map((pin) => netlist.pinName(pin)),
    ...instances.map((instance) => netlist.instanceName(instance)),
  ]);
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
    const selections = {
      "": args.objects ? [args.objects] : [],
      "from ": args.from ? [args.from] : [],
      "through ": args.through,
      "to ": args.to ? [args.to] : [],
    };
    const points = Object.entries(selections).flatMap(([word, list]) =>
      list.map((selection) => ({ word, names: namesIn(netlist, selection) })),
    );
    if (points.some(({ names }) => names.size === 0))
      throw new InputError("There is nothing to annotate: a name matches no port, cell or pin");
    if (args.region && !session.get(placementSlot)) throw new InputError("-region needs a placed design");
    const target: NoteTarget = args.region
      ? { kind: "region", box: toBox(args.region, "-region"), description: `region {${args.region.join(" ")}}` }
      : {
          kind: args.objects ? "objects" : "path",
          sets: points.map(({ names }) => names),
          description: points.map(({ word, names }) => word + describeNames(names)).join(" "),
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
