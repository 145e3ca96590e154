import { type FloorplanMap, mapFloorplan, mapPath } from "../../analysis/explore/floorplan.ts";
import { summarizePath } from "../../analysis/explore/path-summary.ts";
import { provenanceOf, worstPaths } from "../../analysis/explore/timed-design.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import type { Placement } from "../../design/placement.ts";
import { InputError } from "../../support/errors.ts";
import { plural } from "../../support/wording.ts";
import { floorplanView } from "../../views/plots/floorplan.ts";
import { noteLandmarks } from "../explore/notes.ts";
import { arg, defineCommand, PATH_EXCLUSIVE, pathOptions, pathSpecification } from "../framework/index.ts";
import { railMapOptions } from "../power/rail/map-options.ts";
import { GRID_COLOURS, gridPicture } from "../power/rail/wire-maps.ts";
import { FLOORPLAN_COLOURS } from "./floorplan-colours.ts";
import { pictureOptions, timedDesign, toBox } from "./options.ts";

function countUnplaced(netlist: Netlist, { x }: Placement): number {
  let count = 0;
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
    if (x[instance] > -Infinity || netlist.instanceCell[instance] === NONE) continue;
    const { kind, arcs, checks } = netlist.cellOf(instance);
    count += Number(kind === "leaf" && arcs.length + checks.length > 0);
  }
  return count;
}

function withinRange(map: FloorplanMap, range: readonly number[] | undefined): FloorplanMap {
  if (!range) return map;
  const [least, most] = range;
  if (range.length !== 2 || !(least < most)) throw new InputError("-range needs two figures, the lesser first");
  const tiles = map.tiles.map((tile) =>
    tile.value >= least && tile.value <= most ? tile : { ...tile, value: Number.NaN },
  );
  return { ...map, tiles, quantity: { ...map.quantity, missing: `outside ${least} to ${most} ${map.quantity.unit}` } };
}

export const plotFloorplan = defineCommand({
  name: "plot_floorplan",
  summary: "Draws the die or the FPGA's grid as a heatmap, with the worst paths on it.",
  details:
    "With few enough cells in view it draws each cell, and otherwise square bins. A bin takes the worst slack of any path through its cells. -from, -through and -to choose the paths.",
  example: "plot_floorplan -color slack -paths 3",
  options: {
    color: arg
      .choice([...new Set([...Object.keys(FLOORPLAN_COLOURS), ...GRID_COLOURS])], "What the colour shows")
      .default("slack")
      .alias("colour"),
    paths: arg.integer("How many of the worst paths to draw; by default one on a map of slack", { min: 0, max: 50 }),
    bins: arg.integer("Bins along the longer side", { min: 1, max: 90 }),
    window: arg.list(arg.number("Only this part: {x1 y1 x2 y2} in micrometres, or in columns and rows")),
    range: arg.list(arg.number("Colours only figures within {least most}, in the unit of the legend")),
    ...railMapOptions,
    ...pictureOptions,
    ...pathOptions,
  },
  exclusive: PATH_EXCLUSIVE,
  run(args, call) {
    const [window, bins] = [args.window && toBox(args.window, "-window"), args.bins];
    const grid = gridPicture(call.session, { ...args, window });
    if (grid && !grid.isOfDesign) {
      if (args.paths) call.warn("a deck has no paths to draw");
      call.show(floorplanView(withinRange(grid.map, args.range), grid));
      return;
    }
    const design = timedDesign(args, call);
    const { netlist, placement } = design;
    if (!placement)
      throw new InputError("The design has no placement", {
        fix: "Read one with read_def, or read nextpnr's output with read_json.",
      });
    const colouring = grid ?? FLOORPLAN_COLOURS[args.color]({ ...design, placement }, call.session, args);
    const { provenance, notes = [], landmarks = [] } = colouring;
    const nameOf = (instance: number): string => netlist.instanceName(instance);
    const whole =
      "map" in colouring ? colouring.map : mapFloorplan(placement, colouring.layer, { nameOf, bins, window });
    const map = withinRange(whole, args.range);
    const specification = pathSpecification(call);
    const isChosen = Boolean(specification.from || specification.to || specification.throughs.length > 0);
    const paths = worstPaths(design, args.paths ?? Number(isChosen || args.color === "slack"), specification);
    if (isChosen && paths.length === 0) call.warn("no timed path matches, so none is drawn");
    const unplaced = countUnplaced(netlist, placement);
    const overlays = {
      paths: paths.map(({ path }) => mapPath(summarizePath(design, path))),
      landmarks: [...(map.landmarks ?? []), ...landmarks, ...noteLandmarks(call.session)],
    };
    call.show(
      floorplanView(
        { ...map, ...overlays },
        {
          title: grid?.title,
          provenance: provenance ?? (paths.length > 0 ? provenanceOf(design) : undefined),
          notes: [...(unplaced > 0 ? [`Not shown: ${plural(unplaced, "unplaced cell")}.`] : []), ...notes],
        },
      ),
    );
  },
});
