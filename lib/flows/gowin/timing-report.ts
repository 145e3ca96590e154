import { type ClockComparison, compareClocks, untimedByClock } from "../../analysis/gowin/agreement.ts";
import { estimateCongestion, routedCongestion } from "../../analysis/gowin/chip-array.ts";
import { listCongestion, listFanouts, listPulses } from "../../analysis/gowin/report/nets.ts";
import {
  listExceptionPaths,
  listPaths,
  maxFrequency,
  negativeSlack,
  queryFor,
} from "../../analysis/gowin/report/paths.ts";
import type { ReportedDesign } from "../../analysis/gowin/report/steps.ts";
import { type CongestionRequest, oneLine, type ReportRequest } from "../../constraints/gowin/requests.ts";
import type { Constraints, Origin } from "../../constraints/model.ts";
import { pointsOf } from "../../constraints/path-points.ts";
import { groupOf } from "../../design/gowin/catalogue.ts";
import { leafInstances } from "../../design/gowin/cells.ts";
import { vendorSite } from "../../design/gowin/grid.ts";
import {
  type Field,
  type Listing,
  REPORT_CHECKS,
  type ReportClock,
  type ReportCongestion,
  type ReportFrequency,
  type TimingReport,
} from "../../formats/gowin/timing-report.ts";
import { placementSlot } from "../../session/placement.ts";
import type { Session } from "../../session/session.ts";
import { EARLY, FALL, LATE, type Side } from "../../support/edges.ts";
import { cornerOf } from "./conditions.ts";
import { gowinState } from "./state.ts";

export function reportedDesign(session: Session): ReportedDesign {
  const timing = session.timing();
  const { device } = gowinState(session);
  const siteOf = (instance: number): string | undefined => {
    const name = session.get(placementSlot)?.siteName?.(instance);
    return (name && device && vendorSite(device, name)) || name;
  };
  return { netlist: session.netlist, timing, siteOf };
}

export function clockSummary({ netlist, timing }: ReportedDesign): ReportClock[] {
  return timing
    .clocks()
    .map(({ name, period, waveform: [rise, fall], master, definition: { shape, pins, origin } }) => ({
      name,
      type: master ? "Generated" : "Base",
      period,
      rise,
      fall,
      source: "sourcePin" in shape ? netlist.pinName(shape.sourcePin) : "",
      master: master?.name ?? "",
      objects: pins.map((pin) => netlist.pinName(pin)).join(" "),
      implied: origin.implied,
    }));
}

/** Of the whole design, or of the paths that start or end in some modules. */
export function frequencySummary(session: Session, modules?: readonly string[]): ReportFrequency[] {
  const design = reportedDesign(session);
  const hasMulticycles = [...session.constraints.exceptions.values()].some(
    ({ effect }) => effect.kind === "multicycle",
  );
  return design.timing.clocks().flatMap((clock) => maxFrequency(design, clock, hasMulticycles, modules) ?? []);
}

/** Our clocks beside those of the vendor's report, as far as there are both. */
export function clockComparisons(session: Session): ClockComparison[] {
  const report = gowinState(session).vendorReport?.report;
  if (!session.isLinked) return compareClocks(report, [], []);
  const design = reportedDesign(session);
  return compareClocks(report, clockSummary(design), frequencySummary(session), untimedByClock(design));
}

/** A placement that lacks more of the logic than this says nothing about congestion. */
const PLACED_SHARE = 0.9;

/** The best figures that there are: from real routing, else estimated from a full placement, else the vendor's few. */
export function knownCongestion(session: Session): { grids: readonly ReportCongestion[]; note: string } {
  const { vendorReport } = gowinState(session);
  const routed = session.isLinked ? routedCongestion(session.netlist) : [];
  if (routed.length > 0) return { grids: routed, note: "The share of each grid's wires that the routing uses." };
  const placement = session.isLinked ? session.get(placementSlot) : undefined;
  const logic = placement
    ? [...leafInstances(session.netlist)].filter((at) =>
        /^(ALU|Flip-flop)$/.test(groupOf(session.netlist.cellOf(at).name) ?? ""),
      )
    : [];
  if (placement && logic.filter((at) => placement.x[at] >= 0).length > PLACED_SHARE * logic.length) {
    return {
      grids: estimateCongestion(session.netlist, placement),
      note: "An estimate from the placement, not from routing.",
    };
  }
  const listed = new Map(vendorReport?.report.congestion.flatMap(({ rows }) => rows).map((row) => [row.site, row]));
  if (listed.size > 0)
    return {
      grids: [...listed.values()],
      note: `Only the ${listed.size} grids that the vendor's report lists are known.`,
    };
  return { grids: [], note: "Congestion needs a placed design or the vendor's report." };
}

export function congestionListing(
  session: Session,
  request: CongestionRequest & { command: string },
): Listing<ReportCongestion> {
  const { grids, note } = knownCongestion(session);
  return { command: request.command, rows: listCongestion(grids, request), note };
}

const DEFAULT_REQUESTS: readonly ReportRequest[] = [
  ...REPORT_CHECKS.flatMap((check): ReportRequest[] => [
    {
      kind: "paths",
      check,
      count: 25,
      perEndpoint: 1,
      command: `report_timing -${check} -max_paths 25 -max_common_paths 1`,
    },
    {
      kind: "exceptions",
      check,
      count: 5,
      perEndpoint: 1,
      command: `report_exceptions -${check} -max_paths 5 -max_common_paths 1`,
    },
  ]),
  { kind: "pulses", count: 10, hasDetail: true, command: "report_min_pulse_width -nworst 10 -detail" },
  { kind: "fanout", count: 10, command: "report_high_fanout_nets -max_nets 10" },
  { kind: "congestion", count: 10, command: "report_route_congestion -max_grids 10" },
];

/** The stored requests of a kind; each check that has none keeps its default. */
function requestsOf<Kind extends ReportRequest["kind"]>(
  session: Session,
  kind: Kind,
): (ReportRequest & { kind: Kind })[] {
  const ofKind = (requests: readonly ReportRequest[]) =>
    requests.filter((request): request is ReportRequest & { kind: Kind } => request.kind === kind);
  const checkOf = (request: ReportRequest): string => ("check" in request ? request.check : "");
  const stored = ofKind(gowinState(session).requests);
  if (kind === "frequency") return stored;
  return ofKind(DEFAULT_REQUESTS).flatMap((fallback) => {
    const own = stored.filter((request) => checkOf(request) === checkOf(fallback));
    return own.length > 0 ? own : [fallback];
  });
}

const CONSTRAINT_TYPES: Readonly<Record<string, string>> = {
  create_clock: "CLOCK",
  create_generated_clock: "GENERATED_CLOCK",
  set_clock_groups: "CLOCK_GROUP",
  set_multicycle_path: "MULTICYCLE",
};

function originsIn(constraints: Constraints): Origin[] {
  const { clocks, clockGroups, exceptions, inputDelays, outputDelays, clockLatencies, interClockUncertainties } =
    constraints;
  const settings = [
    ...[...inputDelays.values(), ...outputDelays.values()].flat().flatMap(({ delays }) => delays),
    ...[...clockLatencies.values()].flatMap(({ source }) => source.flat()),
    ...[...interClockUncertainties.values()].flatMap(({ values }) => values.flat()),
  ];
  return [...clocks.values(), ...clockGroups.values(), ...exceptions.values(), ...settings].flatMap(
    (item) => item?.origin ?? [],
  );
}

function constraintRows(session: Session): TimingReport["constraints"] {
  const { requests, conditions, ignored } = gowinState(session);
  const origins = [
    ...originsIn(session.constraints),
    ...[...requests, ...conditions].flatMap((item) => item?.origin ?? []),
    ...ignored,
  ];
  const written = new Map(origins.filter(({ implied }) => !implied).map((origin) => [origin.text, origin]));
  const place = ({ location }: Origin): string => location.file ?? `~${location.cell?.padStart(8)}`;
  return [...written.values()]
    .sort((a, b) => place(a).localeCompare(place(b)) || (a.location.line ?? 0) - (b.location.line ?? 0))
    .map((origin) => {
      const command = oneLine(origin);
      const [name] = command.split(" ");
      const type = `TC_${Object.hasOwn(CONSTRAINT_TYPES, name) ? CONSTRAINT_TYPES[name] : name.replace(/^set_/, "").toUpperCase()}`;
      return { type, state: ignored.includes(origin) ? "Invalid" : "Activated", command };
    });
}

function runSummary(session: Session, { timing }: ReportedDesign): Field[] {
  const { device } = gowinState(session);
  const model = (side: Side): string => (device ? cornerOf(session, device, side) : session.scene.name);
  const all = 2 ** 31 - 1;
  const clocks = timing.clocks().map(({ name }) => name);
  const falling = timing.findPaths({
    ...queryFor("setup"),
    groupCount: all,
    to: pointsOf({ clocks, edge: FALL }),
  });
  const { constrained, endpoints, failing } = timing.totals(LATE);
  return [
    ["Setup Delay Model", model(LATE)],
    ["Hold Delay Model", model(EARLY)],
    ["Numbers of Endpoints Analyzed", String(endpoints)],
    ["Numbers of Unconstrained Endpoints", String(endpoints - constrained)],
    ["Numbers of Falling Endpoints", String(falling.length)],
    ["Numbers of Setup Violated Endpoints", String(failing)],
    ["Numbers of Hold Violated Endpoints", String(timing.totals(EARLY).failing)],
  ];
}

/** Our timing in the vendor's sections, shaped by the report commands that constraint files have stored. */
export function buildTimingReport(session: Session): TimingReport {
  const design = reportedDesign(session);
  const { device, netlistFile } = gowinState(session);
  const exceptions = [...session.constraints.exceptions.values()];
  const messages: (readonly [string, string | undefined])[] = [
    ["Report Title", "Timing Analysis Report"],
    ["Tool", "Edgewise"],
    ["Design File", netlistFile],
    ["Part Number", device?.part],
    ["Device", device?.name],
    ["Units", "ns"],
    ["Delays", design.timing.delaySources().join("; ")],
    ...design.timing.findings().map(({ message }) => ["Warning", message] as const),
  ];
  return {
    messages: messages.filter((field): field is Field => field[1] !== undefined),
    runSummary: runSummary(session, design),
    clocks: clockSummary(design),
    frequencies: [
      ...frequencySummary(session),
      ...requestsOf(session, "frequency").flatMap(({ modules }) =>
        modules.length > 0 ? frequencySummary(session, modules) : [],
      ),
    ],
    negativeSlack: design.timing
      .clocks()
      .flatMap((clock) => [negativeSlack(design, clock, "setup"), negativeSlack(design, clock, "hold")]),
    paths: requestsOf(session, "paths").map((request) => listPaths(design, request)),
    pulses: requestsOf(session, "pulses").map((request) => ({
      command: request.command,
      rows: listPulses(design, request),
    })),
    fanouts: requestsOf(session, "fanout").map((request) => ({
      command: request.command,
      rows: listFanouts(design, request),
    })),
    congestion: requestsOf(session, "congestion").map((request) => congestionListing(session, request)),
    exceptions: requestsOf(session, "exceptions").flatMap((request) => listExceptionPaths(design, request, exceptions)),
    constraints: constraintRows(session),
  };
}
