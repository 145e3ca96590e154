import { listCongestion, listFanouts, listPulses } from "../../analysis/gowin/report/nets.ts";
import { isWithin } from "../../constraints/gowin/requests.ts";
import { clockSummary, congestionListing, frequencySummary, reportedDesign } from "../../flows/gowin/timing-report.ts";
import { parseSite } from "../../formats/gowin/sites.ts";
import { InputError } from "../../support/errors.ts";
import {
  type Block,
  congestionBlocks,
  fanoutBlocks,
  frequencyBlocks,
  pulseBlocks,
  pulseDetails,
} from "../../views/gowin/report-blocks.ts";
import { arg, type Command, defineCommand } from "../framework/index.ts";
import {
  checkModules,
  commandText,
  listedRows,
  modulesOption,
  refuseNarrowing,
  STORED,
  storeOrShow,
} from "./report-requests.ts";
import { vendorOption } from "./shared.ts";

const dialect = "gowin";

const reportHighFanoutNets = defineCommand({
  name: "report_high_fanout_nets",
  dialect,
  summary: "Lists the nets on timed paths by fanout, with their worst slack and longest wire.",
  details: STORED,
  example: "report_high_fanout_nets -slr -max_nets 5",
  options: {
    clock_regions: arg.flag("Only nets that reach a clock pin"),
    slr: arg.flag("Only nets that reach a set or reset pin"),
    ascending: arg.flag("Least fanout first"),
    max_nets: arg.integer("How many", { min: 0 }).default(10),
    min_fanout: arg.integer("The least fanout", { min: 0 }),
    max_fanout: arg.integer("The most fanout", { min: 0 }),
    ...vendorOption,
  },
  run(args, call) {
    const loads = [...(args.clock_regions ? (["clock"] as const) : []), ...(args.slr ? (["reset"] as const) : [])];
    const fanout = { least: args.min_fanout, most: args.max_fanout };
    const request = {
      command: commandText(call),
      count: args.max_nets,
      fanout,
      isAscending: args.ascending,
      loads: loads.length > 0 ? loads : undefined,
    };
    storeOrShow(
      args,
      call,
      { kind: "fanout", ...request },
      {
        own: () => fanoutBlocks({ command: request.command, rows: listFanouts(reportedDesign(call.session), request) }),
        vendor(report) {
          refuseNarrowing(request.loads, call);
          const order = args.ascending ? 1 : -1;
          return fanoutBlocks(
            listedRows(report.fanouts, call, (rows) =>
              rows
                .filter((row) => isWithin(row.fanout, fanout))
                .sort((a, b) => order * (a.fanout - b.fanout))
                .slice(0, request.count),
            ),
          );
        },
      },
    );
  },
});

const reportRouteCongestion = defineCommand({
  name: "report_route_congestion",
  dialect,
  summary: "Lists the most congested grids, from 0 to 1.",
  details: `${STORED} The figures come from real routing, else from a full placement as an estimate, else from the vendor's report; a note says which.`,
  example: "report_route_congestion -max_grids 5 -LOC R[2:9]C[2:20]",
  options: {
    max_grids: arg.integer("How many", { min: 0 }).default(10),
    min_route_congestion: arg.number("The least congestion", { min: 0, max: 1 }).default(0),
    max_route_congestion: arg.number("The most congestion", { min: 0, max: 1 }).default(1),
    LOC: arg.text("Only these grids, such as R[1:3]C3"),
    ...vendorOption,
  },
  validate({ LOC }) {
    if (LOC !== undefined && parseSite(LOC)?.kind !== "grid")
      throw new InputError(`report_route_congestion: -LOC needs grids such as R[1:3]C3, not "${LOC}".`);
  },
  run(args, call) {
    const congestion = { least: args.min_route_congestion, most: args.max_route_congestion };
    if (congestion.most < congestion.least) return call.warn("dropped, because the most congestion is under the least");
    const site = parseSite(args.LOC ?? "");
    const request = {
      command: commandText(call),
      count: args.max_grids,
      congestion,
      region: site?.kind === "grid" ? site : undefined,
    };
    storeOrShow(
      args,
      call,
      { kind: "congestion", ...request },
      {
        own: () => congestionBlocks(congestionListing(call.session, request)),
        vendor: (report) =>
          congestionBlocks(listedRows(report.congestion, call, (rows) => listCongestion(rows, request))),
      },
    );
  },
});

const reportMinPulseWidth = defineCommand({
  name: "report_min_pulse_width",
  dialect,
  summary: "Lists the narrowest clock pulses against what their registers need.",
  details: `${STORED} The opening edge is timed at the slow corner and the closing edge at the fast one.`,
  example: "report_min_pulse_width -nworst 4 -detail",
  options: {
    nworst: arg.integer("How many", { min: 0 }).default(10),
    min_pulse_width: arg.time("The least actual width"),
    max_pulse_width: arg.time("The most actual width"),
    detail: arg.flag("Shows both edges' clock paths"),
    ...vendorOption,
  },
  positionals: { registers: arg.objects(["cell"], "Only these") },
  run(args, call) {
    const width = { least: args.min_pulse_width, most: args.max_pulse_width };
    const request = {
      command: commandText(call),
      count: args.nworst,
      width,
      hasDetail: args.detail,
      instances: args.registers?.instances,
    };
    const blocks = (listing: Parameters<typeof pulseBlocks>[0]): Block[] => [
      ...pulseBlocks(listing),
      ...(args.detail ? pulseDetails(listing) : []),
    ];
    storeOrShow(
      args,
      call,
      { kind: "pulses", ...request },
      {
        own: () => blocks({ command: request.command, rows: listPulses(reportedDesign(call.session), request) }),
        vendor(report) {
          refuseNarrowing(args.registers, call);
          return blocks(
            listedRows(report.pulses, call, (rows) =>
              rows.filter(({ actual }) => isWithin(actual, width)).slice(0, request.count),
            ),
          );
        },
      },
    );
  },
});

const reportMaxFrequency = defineCommand({
  name: "report_max_frequency",
  dialect,
  summary: "Gives each clock's highest frequency, from its paths to itself.",
  details: `${STORED} A path between opposite edges, or under a multicycle, scales with the period.`,
  example: "report_max_frequency -mod_ins {cpu cpu/alu}",
  options: { mod_ins: modulesOption, ...vendorOption },
  run(args, call) {
    const { session } = call;
    checkModules(args.mod_ins, call);
    storeOrShow(
      args,
      call,
      { kind: "frequency", command: commandText(call), modules: args.mod_ins ?? [] },
      {
        own: () =>
          frequencyBlocks({
            frequencies: frequencySummary(session, args.mod_ins),
            clocks: clockSummary(reportedDesign(session)),
          }),
        vendor(report) {
          refuseNarrowing(args.mod_ins, call);
          return frequencyBlocks(report);
        },
      },
    );
  },
});

export const reportCommands: readonly Command[] = [
  reportHighFanoutNets,
  reportRouteCongestion,
  reportMinPulseWidth,
  reportMaxFrequency,
];
