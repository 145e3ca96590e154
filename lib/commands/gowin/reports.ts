import { listCongestion, listFanouts, listPulses } from "../../analysis/gowin/report/nets.ts";
import { listExceptionPaths, listPaths } from "../../analysis/gowin/report/paths.ts";
import { listedPaths, summarizeReportPath } from "../../analysis/gowin/vendor-report.ts";
import { isWithin, type PathRequest, type ReportRequest } from "../../constraints/gowin/requests.ts";
import type { PathPoints } from "../../constraints/model.ts";
import { gowinState, requireVendorReport, updateState } from "../../flows/gowin/state.ts";
import { clockSummary, congestionListing, frequencySummary, reportedDesign } from "../../flows/gowin/timing-report.ts";
import { parseSite } from "../../formats/gowin/sites.ts";
import {
  type Listing,
  type PathListing,
  REPORT_CHECKS,
  type ReportCheck,
  type TimingReport,
} from "../../formats/gowin/timing-report.ts";
import { FALL, RISE } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import type { Provenance } from "../../views/format.ts";
import { blocksView } from "../../views/gowin/report.ts";
import {
  type Block,
  congestionBlocks,
  exceptionBlocks,
  fanoutBlocks,
  frequencyBlocks,
  pathDetails,
  pulseBlocks,
  pulseDetails,
  slackBlocks,
} from "../../views/gowin/report-blocks.ts";
import { MAX_PATH_ROWS, pathTableView } from "../../views/path-table.ts";
import {
  arg,
  type Call,
  type Command,
  defineCommand,
  PATH_EXCLUSIVE,
  type Parsed,
  pathOptions,
  pathPoints,
  pathSpecification,
  type Selection,
} from "../framework/index.ts";
import { provenanceFor, usesVendorReport, vendorOption } from "./shared.ts";

const dialect = "gowin";
const STORED =
  "In a constraint file it prints nothing: it is stored, and shapes show_timing_report and write_timing_report.";

/** The command as it was typed, on one line. */
const commandText = ({ origin }: Call): string => origin.text.replace(/\s*\\?\n\s*/g, " ").trim();

interface Handlers {
  own(): Block[];
  /** From the rows that the vendor's report lists. */
  vendor(report: TimingReport): Block[];
}

function store({ session, origin }: Call, request: ReportRequest): void {
  session.change("the report commands", () =>
    updateState(session, { requests: [...gowinState(session).requests, { ...request, origin }] }),
  );
}

function storeOrShow(
  args: { readonly vendor: boolean },
  call: Call,
  request: ReportRequest,
  { own, vendor }: Handlers,
): void {
  if (call.isInConstraintFile) {
    store(call, request);
    return;
  }
  const blocks = usesVendorReport(args, call) ? vendor(requireVendorReport(call.session).report) : own();
  call.show(blocksView(blocks, { provenance: provenanceFor(args, call), isWhole: !call.isDrawing }));
}

const LISTED_ONLY = "Only the rows that the vendor's report lists are known.";

function listedRows<Row>(listings: readonly Listing<Row>[], call: Call, choose: (rows: Row[]) => Row[]): Listing<Row> {
  return { command: commandText(call), rows: choose(listings.flatMap(({ rows }) => rows)), note: LISTED_ONLY };
}

const clockFilter = (help: string) => arg.objects(["clock"], help);
const filterOptions = {
  setup: arg.flag("Setup checks, the default"),
  hold: arg.flag("Hold checks"),
  recovery: arg.flag("Recovery checks"),
  removal: arg.flag("Removal checks"),
  max_paths: arg.integer("How many paths; by default 25, or 5 for each exception", { min: 0, max: 100_000 }),
  max_common_paths: arg.integer("How many paths for each endpoint", { min: 1 }).default(1).alias("nworst"),
  min_logic_level: arg.integer("The fewest logic levels", { min: 0 }),
  max_logic_level: arg.integer("The most logic levels", { min: 0 }),
  ...pathOptions,
  from_clock: clockFilter("Paths that these clocks launch"),
  rise_from_clock: clockFilter("As -from_clock, on the rising edge"),
  fall_from_clock: clockFilter("As -from_clock, on the falling edge"),
  to_clock: clockFilter("Paths that these clocks capture"),
  rise_to_clock: clockFilter("As -to_clock, on the rising edge"),
  fall_to_clock: clockFilter("As -to_clock, on the falling edge"),
  ...vendorOption,
};
const FILTER_EXCLUSIVE = [
  REPORT_CHECKS,
  ...PATH_EXCLUSIVE,
  ["from_clock", "rise_from_clock", "fall_from_clock"],
  ["to_clock", "rise_to_clock", "fall_to_clock"],
];

function clockPoints(either?: Selection, rise?: Selection, fall?: Selection): PathPoints | undefined {
  const clocks = either ?? rise ?? fall;
  return clocks && pathPoints(clocks, rise ? RISE : fall ? FALL : undefined);
}

function pathRequest(args: Parsed<typeof filterOptions>, call: Call, count: number): PathRequest & { command: string } {
  const { from, to, throughs } = pathSpecification(call);
  const hasLevels = args.min_logic_level !== undefined || args.max_logic_level !== undefined;
  return {
    command: commandText(call),
    check: REPORT_CHECKS.find((check) => args[check]) ?? "setup",
    count: args.max_paths ?? count,
    perEndpoint: args.max_common_paths,
    logicLevel: hasLevels ? { least: args.min_logic_level, most: args.max_logic_level } : undefined,
    from,
    to,
    throughs: throughs.length > 0 ? throughs : undefined,
    fromClock: clockPoints(args.from_clock, args.rise_from_clock, args.fall_from_clock),
    toClock: clockPoints(args.to_clock, args.rise_to_clock, args.fall_to_clock),
  };
}

function refuseNarrowing(isNarrowed: unknown, call: Call): void {
  if (!isNarrowed) return;
  throw new InputError(`${call.command.name}: the vendor's report cannot be narrowed to objects.`, {
    fix: "Filter the table gowin.paths() in TypeScript.",
  });
}

function vendorPaths(report: TimingReport, request: PathRequest & { command: string }, call: Call): PathListing {
  const { from, to, throughs, fromClock, toClock, modules, check, command, logicLevel, count } = request;
  refuseNarrowing(from ?? to ?? throughs ?? fromClock ?? toClock ?? modules, call);
  const rows = listedPaths(report, check).filter((path) => !logicLevel || isWithin(path.logicLevel, logicLevel));
  return { check, command, rows: rows.slice(0, count), note: LISTED_ONLY };
}

const modulesOption = arg.list(arg.text("Module instances: only the paths that start or end inside one"));

function checkModules(modules: readonly string[] | undefined, call: Call): void {
  if (!modules || !call.session.isLinked) return;
  const { netlist } = call;
  const names = Array.from({ length: netlist.instanceCount }, (_, instance) => netlist.instanceName(instance));
  for (const module of modules) {
    if (!names.some((name) => name.startsWith(`${module}/`)))
      call.warn(`no cell lies inside "${module}"`, "plot_modules shows the names.");
  }
}

/** In a notebook, the path table whose rows open; as text, the vendor's layout. */
export function showPaths(listing: PathListing, provenance: Provenance, call: Call): void {
  const { device } = gowinState(call.session);
  const check: ReportCheck = listing.check;
  const matches = listing.rows.filter(({ isPadding }) => !isPadding);
  const layout = blocksView([...slackBlocks(listing), ...pathDetails(listing)], {
    provenance,
    isWhole: !call.isDrawing,
  });
  const paths = matches.slice(0, MAX_PATH_ROWS).map((path) => summarizeReportPath(path, check, device));
  const notes = listing.note && matches.length === listing.rows.length ? [listing.note] : [];
  call.show(pathTableView({ paths, pathCount: matches.length, provenance, notes, text: layout.text }));
}

const reportTiming = defineCommand({
  name: "report_timing",
  dialect,
  summary: "Lists the worst paths of one kind of check, in the vendor's columns.",
  details: `${STORED} As there, text with too few matches is padded with the worst other paths, marked *. report_checks is the standard report.`,
  example: "report_timing -hold -to_clock [get_clocks clk] -max_paths 10",
  options: { ...filterOptions, mod_ins: modulesOption },
  exclusive: FILTER_EXCLUSIVE,
  run(args, call) {
    checkModules(args.mod_ins, call);
    const request = { ...pathRequest(args, call, 25), modules: args.mod_ins };
    if (call.isInConstraintFile) return store(call, { kind: "paths", ...request });
    const { session } = call;
    const listing = usesVendorReport(args, call)
      ? vendorPaths(requireVendorReport(session).report, request, call)
      : listPaths(reportedDesign(session), request);
    showPaths(listing, provenanceFor(args, call), call);
  },
});

const reportExceptions = defineCommand({
  name: "report_exceptions",
  dialect,
  summary: "Lists the worst paths under each multicycle, max delay and min delay.",
  details: STORED,
  example: "report_exceptions -setup -max_paths 5",
  options: filterOptions,
  exclusive: FILTER_EXCLUSIVE,
  run(args, call) {
    const request = pathRequest(args, call, 5);
    storeOrShow(
      args,
      call,
      { kind: "exceptions", ...request },
      {
        own: () =>
          exceptionBlocks(
            listExceptionPaths(reportedDesign(call.session), request, [...call.constraints.exceptions.values()]),
          ),
        vendor(report) {
          const { count, check } = request;
          vendorPaths(report, request, call);
          return exceptionBlocks(
            report.exceptions
              .filter((listing) => listing.check === check)
              .map((listing) => ({ ...listing, rows: listing.rows.slice(0, count) })),
          );
        },
      },
    );
  },
});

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
  reportTiming,
  reportExceptions,
  reportHighFanoutNets,
  reportRouteCongestion,
  reportMinPulseWidth,
  reportMaxFrequency,
];
