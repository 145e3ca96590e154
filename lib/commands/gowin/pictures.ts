import { type FloorplanMap, type MapPath, mapPath } from "../../analysis/explore/floorplan.ts";
import { summarizePath } from "../../analysis/explore/path-summary.ts";
import { distributeSlacks, groupByName } from "../../analysis/explore/slack-distribution.ts";
import { worstPaths } from "../../analysis/explore/timed-design.ts";
import { constraintLandmarks, mapSites, type SiteValue } from "../../analysis/gowin/chip-array.ts";
import { layOutPackage } from "../../analysis/gowin/package.ts";
import { listedPaths, slacksAlong, summarizeReportPath } from "../../analysis/gowin/vendor-report.ts";
import { groupOf } from "../../design/gowin/catalogue.ts";
import { leafInstances } from "../../design/gowin/cells.ts";
import type { Device } from "../../design/gowin/device.ts";
import { gowinState, requireDevice, requireVendorReport } from "../../flows/gowin/state.ts";
import { knownCongestion } from "../../flows/gowin/timing-report.ts";
import { clockOf, sitesOf } from "../../formats/gowin/timing-report.ts";
import { placementSlot } from "../../session/placement.ts";
import type { Session } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import { plural } from "../../support/wording.ts";
import type { Provenance } from "../../views/format.ts";
import { packageView } from "../../views/gowin/package.ts";
import { floorplanView } from "../../views/plots/floorplan.ts";
import { slackHistogramView } from "../../views/plots/slack-histogram.ts";
import { arg, type Call, type Command, defineCommand } from "../framework/index.ts";
import { plotFloorplan } from "../plots/floorplan.ts";
import { timedDesign, toBox } from "../plots/options.ts";
import { plotSlack } from "../plots/slacks.ts";
import {
  chosenDevice,
  deviceOption,
  provenanceFor,
  reportProvenance,
  usesVendorReport,
  vendorOption,
} from "./shared.ts";

const checkOf = (pathDelay: string): "setup" | "hold" => (pathDelay === "min" ? "hold" : "setup");

function refuseOthers(call: Call, allowed: readonly string[]): void {
  const other = call.sequence.find(({ name }) => name !== "vendor" && !allowed.includes(name));
  if (other)
    throw new InputError(
      `${call.command.name}: -${other.name} needs a netlist, and does not apply to the vendor's report.`,
    );
}

const vendorSlack = defineCommand({
  ...plotSlack,
  dialect: "gowin",
  options: { ...(plotSlack.options as NonNullable<typeof plotSlack.options>), ...vendorOption },
  run(args, call) {
    if (!usesVendorReport(args, call)) return plotSlack.run(args, call);
    refuseOthers(call, ["path_delay", "bins", "slack_max"]);
    const vendorReport = requireVendorReport(call.session);
    const check = checkOf(args.path_delay);
    const rows = listedPaths(vendorReport.report, check).map(({ slack, toClock }) => ({
      slack,
      group: clockOf(toClock),
    }));
    const distribution = distributeSlacks(groupByName(rows), { bins: args.bins, maxSlack: args.slack_max });
    const notes = ["The report lists only its worst paths, so this is the tail of the design's histogram."];
    call.show(
      slackHistogramView(distribution, {
        check,
        noun: "listed path",
        provenance: reportProvenance(vendorReport),
        notes,
      }),
    );
  },
});

const vendorFloorplan = defineCommand({
  ...plotFloorplan,
  dialect: "gowin",
  options: { ...(plotFloorplan.options as NonNullable<typeof plotFloorplan.options>), ...vendorOption },
  run(args, call) {
    if (!usesVendorReport(args, call)) return plotFloorplan.run(args, call);
    refuseOthers(call, ["path_delay", "paths", "window", ...(args.color === "slack" ? ["color"] : [])]);
    const vendorReport = requireVendorReport(call.session);
    const device = requireDevice(call.session);
    const check = checkOf(args.path_delay);
    const listed = listedPaths(vendorReport.report, check);
    const values = [...slacksAlong(listed)].map(([name, { site, slack }]) => ({ name, site, value: slack }));
    const map = mapSites(device, { name: `worst ${check} slack`, unit: "ns", scale: "slack" }, values);
    const paths = listed.slice(0, args.paths ?? 1).map((path) => mapPath(summarizeReportPath(path, check, device)));
    const notes = [`Only the cells on the report's ${plural(listed.length, "path")} are known.`];
    call.show(
      floorplanView({ ...windowed(map, args.window), paths }, { provenance: reportProvenance(vendorReport), notes }),
    );
  },
});

function windowed(map: FloorplanMap, corners: readonly number[] | undefined): FloorplanMap {
  if (!corners) return map;
  const window = toBox(corners, "-window");
  return {
    ...map,
    window,
    tiles: map.tiles.filter(
      ({ x1, y1, x2, y2 }) => x2 > window.x1 && x1 < window.x2 && y2 > window.y1 && y1 < window.y2,
    ),
  };
}

const COUNTED = { cells: /^/, luts: /^(LUT|ALU)$/, registers: /^(Flip-flop|Latch)$/ };

/** One for each placed cell of the kind, and a note on the cells whose site is unknown. */
function placedCells(session: Session, kind: keyof typeof COUNTED): { values: SiteValue[]; note: string } {
  if (!session.isLinked) {
    if (kind !== "cells") throw new InputError(`plot_chip_array: -color ${kind} needs a netlist.`);
    const report = gowinState(session).vendorReport?.report;
    const values = [...(report ? sitesOf(report) : [])].map(([name, site]) => ({ name, site, value: 1 }));
    return { values, note: report ? "Only the cells on the report's paths are known." : "" };
  }
  const { netlist } = session;
  const placement = session.get(placementSlot);
  const instances = [...leafInstances(netlist)].filter((instance) => {
    const group = groupOf(netlist.cellOf(instance).name) ?? "";
    return COUNTED[kind].test(group) && group !== "Constant" && netlist.cellOf(instance).name !== "GSR";
  });
  const values = instances.flatMap((instance) => {
    const isPlaced = placement && placement.x[instance] >= 0;
    return isPlaced
      ? [
          {
            name: netlist.instanceName(instance),
            site: `R${Math.floor(placement.y[instance])}C${Math.floor(placement.x[instance])}`,
            value: 1,
          },
        ]
      : [];
  });
  const unknown = instances.length - values.length;
  return { values, note: unknown > 0 ? `Not shown: ${plural(unknown, "cell")} with no known site.` : "" };
}

/** Ours where there is a netlist, else those of the vendor's report. */
function worstMapPaths(count: number, device: Device, call: Call): { paths: MapPath[]; provenance?: Provenance } {
  const provenance = provenanceFor({}, call);
  if (usesVendorReport({}, call)) {
    const listed = listedPaths(requireVendorReport(call.session).report, "setup").slice(0, count);
    return { paths: listed.map((path) => mapPath(summarizeReportPath(path, "setup", device))), provenance };
  }
  const design = timedDesign({ path_delay: "max" } as Parameters<typeof timedDesign>[0], call);
  return { paths: worstPaths(design, count).map(({ path }) => mapPath(summarizePath(design, path))), provenance };
}

const plotChipArray = defineCommand({
  name: "plot_chip_array",
  summary:
    "Draws a Gowin device's grid with its physical constraints, and on it the placement's density, congestion or the worst paths.",
  example: "plot_chip_array -color congestion -paths 2",
  options: {
    color: arg
      .choice(["cells", "luts", "registers", "congestion", "none"], "What the colour of a grid shows")
      .default("cells")
      .alias("colour"),
    paths: arg.integer("How many of the worst setup paths to draw", { min: 0, max: 50 }).default(0),
    window: arg.list(arg.number("Only this part: {column1 row1 column2 row2}")),
    no_constraints: arg.flag("Leaves the physical constraints out"),
    ...deviceOption,
  },
  run(args, call) {
    const { session } = call;
    const device = chosenDevice(args, call);
    const { physicalConstraints } = gowinState(session);
    const congestion = args.color === "congestion" ? knownCongestion(session) : undefined;
    const placed = args.color === "congestion" || args.color === "none" ? undefined : placedCells(session, args.color);
    const map = congestion
      ? mapSites(
          device,
          { name: "congestion", unit: "of the wires", scale: "severity" },
          congestion.grids.map(({ site, congestion: value }) => ({ site, value })),
        )
      : mapSites(
          device,
          { name: "density", unit: `${args.color === "luts" ? "LUTs" : args.color} per grid`, scale: "amount" },
          placed?.values ?? [],
        );
    const constraints = args.no_constraints ? [] : constraintLandmarks(device, physicalConstraints);

    const { paths, provenance } = args.paths > 0 ? worstMapPaths(args.paths, device, call) : { paths: [] };
    const title =
      map.tiles.length === 0 ? `${device.name}, with ${plural(constraints.length, "constrained location")}` : undefined;
    const landmarks = [...(map.landmarks ?? []), ...constraints];
    call.show(
      floorplanView(
        { ...windowed(map, args.window), landmarks, paths },
        { title, provenance, notes: [congestion?.note ?? placed?.note ?? ""] },
      ),
    );
  },
});

const plotPackage = defineCommand({
  name: "plot_package",
  summary: "Draws a Gowin package's pins, coloured by bank, with differential pairs and the constrained ports.",
  example: "plot_package -device GW1NR-LV9QN88PC6/I5",
  options: { ...deviceOption, bottom: arg.flag("Seen from below") },
  run(args, call) {
    const device = chosenDevice(args, call);
    const state = gowinState(call.session);
    const statements = (state.device?.part ?? device.part) === device.part ? state.physicalConstraints : [];
    call.show(packageView(layOutPackage(device, statements), args.bottom));
  },
});

export const pictureCommands: readonly Command[] = [vendorSlack, vendorFloorplan, plotChipArray, plotPackage];
