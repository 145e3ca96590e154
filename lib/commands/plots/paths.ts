import { summarizePath } from "../../analysis/explore/path-summary.ts";
import {
  circuitPins,
  conePins,
  MAX_PARTS,
  pathPins,
  pathSchematic,
  schematicOf,
} from "../../analysis/explore/schematic.ts";
import { foldCircuit } from "../../analysis/explore/schematic-chains.ts";
import { withOutside } from "../../analysis/explore/schematic-outside.ts";
import { provenanceOf, type ScenePath, type TimedDesign } from "../../analysis/explore/timed-design.ts";
import { sceneDesign } from "../../analysis/reports/scene.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { InputError } from "../../support/errors.ts";
import { plural } from "../../support/wording.ts";
import { shortenName } from "../../views/format.ts";
import { describePath, pathWaterfallView } from "../../views/plots/path-waterfall.ts";
import { schematicView } from "../../views/schematic/view.ts";
import { arg, type Call, defineCommand, PATH_EXCLUSIVE, pathOptions, type Selection } from "../framework/index.ts";
import { findWorstPath, pictureOptions, requireWorstPath, timedDesign } from "./options.ts";

/** A design of so few cells and ports is drawn whole unless something else is asked for. */
const SMALL_CIRCUIT = 40;
const MAX_CONE_PARTS = 40;
const MAX_PATH_PINS = 600;

export const plotPath = defineCommand({
  name: "plot_path",
  summary: "Draws the worst path as a waterfall of its delays, under the edges of its clocks.",
  example: "plot_path -to [get_pins sum_reg/D]",
  options: { ...pathOptions, ...pictureOptions },
  exclusive: PATH_EXCLUSIVE,
  run(args, call) {
    const design = timedDesign(args, call);
    const { path, scene } = requireWorstPath(design, call);
    const clocks = { launchClock: path.launch?.clock, captureClock: path.capture?.clock };
    call.show(
      pathWaterfallView(summarizePath(design, path), {
        ...clocks,
        provenance: provenanceOf({ ...design, scenes: [scene] }),
      }),
    );
  },
});

interface Subject {
  readonly pins: readonly number[];
  readonly title?: string;
  readonly notes?: readonly string[];
  readonly found?: ScenePath;
}

function coneSubject(
  design: TimedDesign,
  direction: "fanin" | "fanout",
  objects: Selection,
  levels = Infinity,
): Subject {
  const { netlist, scenes } = design;
  const facing = (pin: number): boolean => (netlist.portOf(pin).direction === "output") === (direction === "fanout");
  const roots = [
    ...objects.portsAndPins,
    ...objects.instances.flatMap((instance) => netlist.pinsOf(instance).filter(facing)),
  ];
  if (roots.length === 0) throw new InputError(`-${direction} names no pin, port or cell`);
  if (roots.some((pin) => netlist.isHierarchicalPin(pin)))
    throw new InputError(`-${direction} takes leaf cells and their pins, not modules`);
  const { pins, isCut } = conePins(netlist, scenes[0].timing, roots.slice(0, MAX_CONE_PARTS), {
    direction,
    levels,
    limit: MAX_CONE_PARTS,
  });
  const first =
    objects.portsAndPins.length > 0 ? netlist.pinName(roots[0]) : netlist.instanceName(objects.instances[0]);
  const others = objects.portsAndPins.length + objects.instances.length - 1;
  return {
    pins,
    title: `The logic ${direction === "fanin" ? "before" : "after"} ${shortenName(first)}${others > 0 ? ` and ${plural(others, "other")}` : ""}`,
    notes:
      isCut || roots.length > MAX_CONE_PARTS ? [`Only the nearest ${MAX_CONE_PARTS} cells and ports are drawn.`] : [],
  };
}

function circuitSubject(design: TimedDesign, pins: readonly number[], found: ScenePath | undefined): Subject {
  const { netlist } = design;
  const cells = pins.filter((pin) => netlist.pinInstance[pin] !== TOP).length;
  return { pins, found, title: found ? undefined : `${netlist.cellOf(TOP).name}: ${plural(cells, "cell")}` };
}

function pathSubject(design: TimedDesign, call: Call, withClocks: boolean): Subject {
  const found = requireWorstPath(design, call);
  const pins = pathPins(found.path, withClocks);
  if (pins.length > MAX_PATH_PINS)
    throw new InputError(`The path has ${pins.length} pins, too many to draw`, {
      fix: "Use plot_path, or -fanin with -levels.",
    });
  const isIdeal = withClocks && !found.path.launch?.isPropagated && !found.path.capture?.isPropagated;
  return { pins, found, notes: isIdeal ? ["The clocks are ideal, so they have no path to draw."] : [] };
}

const PATH_POINTS = Object.keys(pathOptions);

export const plotSchematic = defineCommand({
  name: "plot_schematic",
  summary: "Draws the gates of a path, of a cone of logic, or of a whole small circuit.",
  details: `With no options it draws the worst path, within the whole circuit if that has at most ${SMALL_CIRCUIT} cells and ports. Clock nets are green.`,
  example: "plot_schematic -fanin [get_pins sum_reg/D] -levels 3",
  options: {
    ...pathOptions,
    clocks: arg.flag("Also draw the path's two clock paths"),
    circuit: arg.flag(`Draw the whole circuit, of at most ${MAX_PARTS} cells and ports; a path only if one is named`),
    outside: arg.flag("Also draw, dashed, the register and the time that each port delay stands for"),
    fanin: arg.objects(["port", "pin", "cell"], "Draw the logic before these"),
    fanout: arg.objects(["port", "pin", "cell"], "Draw the logic after these"),
    levels: arg.integer("How many cells deep a cone is drawn", { min: 1 }),
    highlight: arg.objects(["port", "cell", "pin", "net"], "Pick these out"),
    ...pictureOptions,
  },
  exclusive: [
    ...PATH_EXCLUSIVE,
    ["fanin", "fanout", "circuit", "clocks"],
    ...PATH_POINTS.map((point) => [point, "fanin", "fanout"]),
  ],
  validate({ levels, fanin, fanout }) {
    if (levels !== undefined && !fanin && !fanout) throw new InputError("-levels needs -fanin or -fanout");
  },
  run(args, call) {
    const design = timedDesign(args, call);
    const { netlist } = design;
    const namesPath = call.sequence.some(({ name }) => PATH_POINTS.includes(name));
    const cone = args.fanin ?? args.fanout;
    const whole =
      cone || args.clocks || (namesPath && !args.circuit)
        ? undefined
        : circuitPins(netlist, args.circuit ? MAX_PARTS : SMALL_CIRCUIT);
    if (args.circuit && !whole)
      throw new InputError(`The circuit has more than ${MAX_PARTS} cells and ports`, {
        fix: "Draw a path with -to, or a cone with -fanin.",
      });
    const pickPath = (): ScenePath | undefined =>
      namesPath
        ? requireWorstPath(design, call)
        : args.circuit || args.highlight
          ? undefined
          : findWorstPath(design, call);
    const { pins, title, notes, found } = cone
      ? coneSubject(design, args.fanin ? "fanin" : "fanout", cone, args.levels)
      : whole
        ? circuitSubject(design, whole, pickPath())
        : pathSubject(design, call, args.clocks);
    const scene = found?.scene ?? design.scenes[0];
    const lit = args.highlight && {
      pins: new Set(args.highlight.portsAndPins),
      instances: new Set(args.highlight.instances),
      nets: new Set(args.highlight.nets.map((net) => netlist.netRoot[net])),
    };
    const inside =
      found && !whole
        ? pathSchematic(netlist, scene.timing, found.path, pins, lit)
        : foldCircuit(schematicOf(netlist, scene.timing, pins, { path: found?.path, lit }));
    const { session } = call;
    const schematic = args.outside
      ? withOutside(inside, netlist, sceneDesign(session, session.findScene(scene.name)).constraints)
      : inside;
    if (args.outside && schematic.parts.length === inside.parts.length)
      call.warn("no port that is drawn has a delay, so nothing is outside");
    call.show(
      schematicView(schematic, {
        title: title ?? (found ? describePath(summarizePath(design, found.path)) : ""),
        notes,
        isFailing: found && found.path.slack < 0,
        pathPins: found && pathPins(found.path, false).map((pin) => netlist.pinName(pin)),
        provenance: found && provenanceOf({ ...design, scenes: [scene] }),
      }),
    );
  },
});
