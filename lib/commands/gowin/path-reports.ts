import { listExceptionPaths, listPaths } from "../../analysis/gowin/report/paths.ts";
import { listedPaths, summarizeReportPath } from "../../analysis/gowin/vendor-report.ts";
import { isWithin, type PathRequest } from "../../constraints/gowin/requests.ts";
import type { PathPoints } from "../../constraints/model.ts";
import { gowinState, requireVendorReport } from "../../flows/gowin/state.ts";
import { reportedDesign } from "../../flows/gowin/timing-report.ts";
import {
  type PathListing,
  REPORT_CHECKS,
  type ReportCheck,
  type TimingReport,
} from "../../formats/gowin/timing-report.ts";
import { FALL, RISE } from "../../support/edges.ts";
import type { Provenance } from "../../views/format.ts";
import { blocksView } from "../../views/gowin/report.ts";
import { exceptionBlocks, pathDetails, slackBlocks } from "../../views/gowin/report-blocks.ts";
import { MAX_PATH_ROWS, pathTableView } from "../../views/reports/path-table.ts";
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
import {
  checkModules,
  commandText,
  LISTED_ONLY,
  modulesOption,
  refuseNarrowing,
  STORED,
  store,
  storeOrShow,
} from "./report-requests.ts";
import { provenanceFor, usesVendorReport, vendorOption } from "./shared.ts";

const dialect = "gowin";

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

function vendorPaths(report: TimingReport, request: PathRequest & { command: string }, call: Call): PathListing {
  const { from, to, throughs, fromClock, toClock, modules, check, command, logicLevel, count } = request;
  refuseNarrowing(from ?? to ?? throughs ?? fromClock ?? toClock ?? modules, call);
  const rows = listedPaths(report, check).filter((path) => !logicLevel || isWithin(path.logicLevel, logicLevel));
  return { check, command, rows: rows.slice(0, count), note: LISTED_ONLY };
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

export const pathReportCommands: readonly Command[] = [reportTiming, reportExceptions];
