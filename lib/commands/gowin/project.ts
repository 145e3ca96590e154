import { basename } from "node:path";
import { compareClocks, comparePaths, missedFailures } from "../../analysis/gowin/agreement.ts";
import { listedPaths } from "../../analysis/gowin/vendor-report.ts";
import { leafInstances } from "../../design/gowin/cells.ts";
import { GOWIN_DIALECT } from "../../flows/gowin/dialect.ts";
import { type OpenedProject, openProject, PROJECT_SOURCES } from "../../flows/gowin/open-project.ts";
import { type ProjectFolder, surveyProject, unlessDamaged } from "../../flows/gowin/project-files.ts";
import { changeState, gowinState, requireVendorReport } from "../../flows/gowin/state.ts";
import { buildTimingReport, clockComparisons, reportedDesign } from "../../flows/gowin/timing-report.ts";
import { deviceOfReport, readVendorReport } from "../../flows/gowin/vendor-report.ts";
import { setGowinProject } from "../../flows/projects/gowin-project.ts";
import { buildableProject } from "../../flows/projects/gowin-project-file.ts";
import { deviceOf } from "../../flows/targets/gowin.ts";
import type { TimingReport } from "../../formats/gowin/timing-report.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { plural } from "../../support/wording.ts";
import { agreementView, clockTableView, openedView } from "../../views/gowin/project.ts";
import { blocksView, reportHtml, reportText } from "../../views/gowin/report.ts";
import { reportBlocks } from "../../views/gowin/report-blocks.ts";
import { stackViews } from "../../views/table.ts";
import type { View } from "../../views/view.ts";
import { arg, type Call, type Command, defineCommand } from "../framework/index.ts";
import { readConstraintFile } from "../sdc/read-sdc.ts";
import { showPaths } from "./path-reports.ts";
import { loadPhysicalConstraints } from "./physical.ts";
import { ownProvenance, provenanceFor, reportProvenance, usesVendorReport, vendorOption } from "./shared.ts";

function describeChoice({ source, netlistFile = "" }: OpenedProject, project: ProjectFolder, call: Call): string {
  const { session } = call;
  const cells = session.isLinked ? plural([...leafInstances(session.netlist)].length, "cell") : "";
  const name = basename(netlistFile);
  if (source === "routed")
    return `the ${netlistFile === project.routedNetlist?.path ? "routed" : "synthesis"} netlist ${name} (${cells}) with the vendor's delays from ${basename(project.delays?.path ?? "")}`;
  if (source === "synthesis") return `the netlist ${name} (${cells}) with device delays and estimated wires`;
  if (source === "report")
    return `only the vendor's report ${basename(project.report?.path ?? "")}, so constraints cannot be changed`;
  return "no results, as the vendor's tool has left none; run builds it with open tools";
}

/** Each clock with its Fmax: ours beside the vendor's, as far as there are both. */
function clocksView(call: Call): View[] {
  const { session } = call;
  const { vendorReport } = gowinState(session);
  if (!session.isLinked && !vendorReport) return [];
  const rows = clockComparisons(session).filter(({ ours }) => ours || !session.isLinked);
  const isStale = vendorReport?.staleness !== undefined;
  return [clockTableView(rows, provenanceFor({}, call), { isStale })];
}

/** Merged edges, estimated wires and untimed blocks can each hide a failure that the vendor has found. */
function warnOfMissedFailures({ session }: Call): void {
  const { vendorReport } = gowinState(session);
  if (!session.isLinked || !vendorReport || vendorReport.staleness) return;
  const missed = missedFailures(reportedDesign(session), vendorReport.report);
  if (missed.length === 0) return;
  const { to, slack } = missed.reduce((worst, path) => (path.slack < worst.slack ? path : worst));
  session.monitor.warn({
    message: `The vendor's report fails ${plural(missed.length, "path")} that our timing does not; the worst ends at ${to}, with ${slack} ns.`,
    fix: "Trust the vendor's figure for these. compare_vendor_timing shows where the difference arises.",
  });
}

const openProjectCommand = defineCommand({
  name: "open_project",
  summary: "Opens a Gowin project with the best results that its folder holds, and reads its constraints.",
  details:
    "In order: the routed netlist with its SDF; else the synthesis netlist, with device delays and estimated wires; else the vendor's " +
    "report alone. It says which it took, and warns of files from different runs. Constraints and cells then use the Gowin dialect.",
  example: "open_project blinky.gprj",
  options: {
    use: arg.choice(PROJECT_SOURCES, "Takes these results instead of the best"),
    no_sdc: arg.flag("Leaves the project's timing constraints unread, to give them in cells"),
    pn: arg.text("Another part number, for run to build for"),
    device_version: arg.text("The revision of its silicon: NA, B, C or D"),
  },
  positionals: { project: arg.file("The .gprj file, or a folder with just one").required() },
  run(args, call) {
    const { session } = call;
    const project = surveyProject(args.project, session.files);
    const { pn, device_version: revision } = args;
    const target = (pn ?? revision) === undefined ? undefined : deviceOf(pn ?? project.device.part, revision);
    const opened = session.journal.transaction(() => {
      const result = openProject(session, project, args.use);
      for (const { path } of project.physicalConstraints) {
        unlessDamaged(session, "These physical constraints are left out.", () =>
          loadPhysicalConstraints(path, call, { isAdded: true }),
        );
      }
      for (const { path } of session.isLinked && !args.no_sdc ? project.timingConstraints : []) {
        readConstraintFile(call, path, { dialect: GOWIN_DIALECT, keepGoing: true });
      }
      return result;
    });
    setGowinProject(session, buildableProject(project, target ?? opened.device, session.monitor));
    const heading = `${basename(project.path)}, on ${opened.device.part}: took ${describeChoice(opened, project, call)}.`;
    if (!args.no_sdc) warnOfMissedFailures(call);
    // With the constraints still to come, default clocks would only mislead.
    call.show(stackViews([openedView(heading, opened.notes), ...(args.no_sdc ? [] : clocksView(call))]));
  },
});

const readTimingReport = defineCommand({
  name: "read_timing_report",
  summary: "Reads the vendor's timing report, in HTML or text.",
  details:
    "With no design, report_timing, plot_slack and plot_floorplan then show its paths. With one, they do so under -vendor.",
  example: "read_timing_report impl/pnr/blinky.tr.html",
  positionals: { file: arg.file("NAME.tr.html, NAME_tr_content.html or NAME.tr").required() },
  run({ file }, call) {
    const { session } = call;
    const vendorReport = readVendorReport(file, session.files);
    const { report } = vendorReport;
    const own = session.isLinked ? gowinState(session).device : deviceOfReport(report);
    changeState(session, "the vendor's report", { vendorReport, device: own });
    if (!session.isLinked) session.setDialect(GOWIN_DIALECT);
    const provenance = reportProvenance(vendorReport);
    call.show(clockTableView(compareClocks(report, [], []), provenance));
    if (call.isDrawing)
      showPaths(
        { check: "setup", command: "report_timing -setup", rows: listedPaths(report, "setup") },
        provenance,
        call,
      );
  },
});

function chosenReport(args: { readonly vendor: boolean }, call: Call): TimingReport {
  return usesVendorReport(args, call) ? requireVendorReport(call.session).report : buildTimingReport(call.session);
}

const showTimingReport = defineCommand({
  name: "show_timing_report",
  summary: "Shows the whole timing report, with the Gowin tool's sections and columns.",
  details: "The report commands of the constraint files shape it, as they do the vendor's.",
  example: "show_timing_report",
  options: vendorOption,
  run(args, call) {
    const provenance = provenanceFor(args, call);
    call.show(blocksView(reportBlocks(chosenReport(args, call)), { provenance, isWhole: !call.isDrawing }));
  },
});

const writeTimingReport = defineCommand({
  name: "write_timing_report",
  summary: "Writes the whole timing report, with the Gowin tool's sections and columns, as one HTML page or as text.",
  example: "write_timing_report timing.html",
  isPrivileged: true,
  options: {
    format: arg.choice(["html", "text"], "By default HTML if the name ends in .html or .htm"),
    ...vendorOption,
  },
  positionals: { file: arg.file("Where").required() },
  run(args, call) {
    const blocks = reportBlocks(chosenReport(args, call));
    const isHtml = args.format ? args.format === "html" : /\.html?$/i.test(args.file);
    writeOutput(args.file, isHtml ? reportHtml(blocks) : reportText(blocks), call.session.files);
  },
});

const compareVendorTiming = defineCommand({
  name: "compare_vendor_timing",
  summary:
    "Compares Edgewise's clocks, Fmax and slacks with those in the vendor's report, and says where each difference arises.",
  details:
    "Each path in the report's slack tables is set against Edgewise's worst path between the same pins and clock edges.",
  example: "compare_vendor_timing",
  options: {
    all: arg.flag("Lists every path, not only those that differ by more than 0.3 ns for setup or 0.05 ns for hold"),
  },
  run({ all }, call) {
    const { session } = call;
    const { report, staleness } = requireVendorReport(session);
    const design = reportedDesign(session);
    if (staleness) call.warn(`the vendor's report is stale: ${staleness}`);
    const clocks = clockTableView(clockComparisons(session), ownProvenance(call), { isCompared: true });
    call.show(stackViews([clocks, agreementView(comparePaths(design, report), all)]));
  },
});

export const projectCommands: readonly Command[] = [
  openProjectCommand,
  readTimingReport,
  showTimingReport,
  writeTimingReport,
  compareVendorTiming,
];
