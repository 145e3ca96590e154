import { oneLine, type ReportRequest } from "../../constraints/gowin/requests.ts";
import { gowinState, requireVendorReport, updateState } from "../../flows/gowin/state.ts";
import type { Listing, TimingReport } from "../../formats/gowin/timing-report.ts";
import { InputError } from "../../support/errors.ts";
import { blocksView } from "../../views/gowin/report.ts";
import type { Block } from "../../views/gowin/report-blocks.ts";
import { arg, type Call } from "../framework/index.ts";
import { provenanceFor, usesVendorReport } from "./shared.ts";

export const STORED =
  "In a constraint file it prints nothing: it is stored, and shapes show_timing_report and write_timing_report.";

export const commandText = ({ origin }: Call): string => oneLine(origin);

interface Handlers {
  own(): Block[];
  /** From the rows that the vendor's report lists. */
  vendor(report: TimingReport): Block[];
}

export function store({ session, origin }: Call, request: ReportRequest): void {
  session.change("the report commands", () =>
    updateState(session, { requests: [...gowinState(session).requests, { ...request, origin }] }),
  );
}

export function storeOrShow(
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

export const LISTED_ONLY = "Only the rows that the vendor's report lists are known.";

export function listedRows<Row>(
  listings: readonly Listing<Row>[],
  call: Call,
  choose: (rows: Row[]) => Row[],
): Listing<Row> {
  return { command: commandText(call), rows: choose(listings.flatMap(({ rows }) => rows)), note: LISTED_ONLY };
}

export function refuseNarrowing(isNarrowed: unknown, call: Call): void {
  if (!isNarrowed) return;
  throw new InputError(`${call.command.name}: the vendor's report cannot be narrowed to objects.`, {
    fix: "Filter the table gowin.paths() in TypeScript.",
  });
}

export const modulesOption = arg.list(arg.text("Module instances: only the paths that start or end inside one"));

export function checkModules(modules: readonly string[] | undefined, call: Call): void {
  if (!modules || !call.session.isLinked) return;
  const { netlist } = call;
  const names = Array.from({ length: netlist.instanceCount }, (_, instance) => netlist.instanceName(instance));
  for (const module of modules) {
    if (!names.some((name) => name.startsWith(`${module}/`)))
      call.warn(`no cell lies inside "${module}"`, "plot_modules shows the names.");
  }
}
