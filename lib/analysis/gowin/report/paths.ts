import { isWithin, type PathRequest } from "../../../constraints/gowin/requests.ts";
import type { Exception, PathPoints } from "../../../constraints/model.ts";
import { clockPoints } from "../../../constraints/path-points.ts";
import type {
  PathListing,
  ReportCheck,
  ReportFrequency,
  ReportNegativeSlack,
  ReportPath,
} from "../../../formats/gowin/timing-report.ts";
import { EARLY, EDGES, LATE } from "../../../support/edges.ts";
import { CHECK_KINDS, type Clock, type ClockEvent, type PathQuery, type TimingPath } from "../../../timing/types.ts";
import { captureEdgeTime, describePath, type ReportedDesign } from "./steps.ts";

const SYNCHRONOUS = CHECK_KINDS.filter((kind) => kind !== "asynchronous" && kind !== "none");
const ALL = 2 ** 31 - 1;
/** How many paths a filter that the timer cannot apply may look through. */
const SEARCH_LIMIT = 100_000;

export function queryFor(check: ReportCheck): Pick<PathQuery, "side" | "kinds"> {
  const side = check === "setup" || check === "recovery" ? LATE : EARLY;
  return { side, kinds: check === "setup" || check === "hold" ? SYNCHRONOUS : ["asynchronous"] };
}

function isOf(event: ClockEvent | undefined, points: PathPoints | undefined): boolean {
  return !points || (!!event && points.clocks.includes(event.clock.name) && (points.edge ?? event.edge) === event.edge);
}

function touches({ netlist }: ReportedDesign, path: TimingPath, modules: readonly string[] | undefined): boolean {
  if (!modules) return true;
  const ends = [netlist.pinName(path.startpoint), netlist.pinName(path.endpoint)];
  return modules.some((module) => ends.some((name) => name.startsWith(`${module}/`)));
}

/** The worst `count` paths that `keep` accepts. The search widens until it has them, or has seen every path. */
function search(
  design: ReportedDesign,
  query: PathQuery,
  count: number,
  perEndpoint: number,
  keep: (path: TimingPath) => boolean,
): { paths: TimingPath[]; note?: string } {
  for (let reach = Math.max(1, count); ; reach *= 8) {
    const found = design.timing.findPaths({ ...query, groupCount: reach, totalCount: reach, unique: "pins" });
    const seen = new Map<number, number>();
    const paths = found.filter((path) => {
      const earlier = seen.get(path.endpoint) ?? 0;
      return earlier < perEndpoint && keep(path) && seen.set(path.endpoint, earlier + 1);
    });
    if (paths.length >= count || found.length < reach) return { paths: paths.slice(0, count) };
    if (reach >= SEARCH_LIMIT) return { paths, note: `Only the ${reach} worst paths were searched.` };
  }
}

function matching(
  design: ReportedDesign,
  request: PathRequest,
  keep: (path: TimingPath) => boolean = () => true,
): { paths: TimingPath[]; note?: string } {
  const { from, to, fromClock, toClock, throughs, logicLevel, modules, count, perEndpoint } = request;
  // The worst path to an endpoint may fail a filter on the launch or the depth that a lesser path passes.
  const endpointCount = (from && fromClock) || logicLevel ? Math.max(perEndpoint, 64) : perEndpoint;
  const query = { ...queryFor(request.check), from: from ?? fromClock, to: to ?? toClock, throughs, endpointCount };
  return search(
    design,
    query,
    count,
    perEndpoint,
    (path) =>
      isOf(path.launch, fromClock) &&
      isOf(path.capture, toClock) &&
      touches(design, path, modules) &&
      keep(path) &&
      (!logicLevel || isWithin(describePath(design, path).logicLevel, logicLevel)),
  );
}

/** Too few matches are padded with the worst other paths, as the vendor's tool does; they are marked. */
export function listPaths(design: ReportedDesign, request: PathRequest & { command: string }): PathListing {
  const { check, command, count, perEndpoint } = request;
  const { paths, note } = matching(design, request);
  const rows: ReportPath[] = paths.map((path) => describePath(design, path));
  if (rows.length < count) {
    const ends = new Set(paths.map(({ endpoint }) => endpoint));
    const others = matching(
      design,
      { check, count: count - rows.length, perEndpoint },
      ({ endpoint }) => !ends.has(endpoint),
    );
    rows.push(...others.paths.map((path) => ({ ...describePath(design, path), isPadding: true })));
  }
  const padding =
    rows.length > paths.length && `Matching paths: ${paths.length}. Those marked * are the worst of the others.`;
  return { check, command, rows, note: [note, padding].filter(Boolean).join(" ") || undefined };
}

/** For each multicycle, max and min delay, the paths whose check it decides. A false path has none to show. */
export function listExceptionPaths(
  design: ReportedDesign,
  request: PathRequest & { command: string },
  exceptions: readonly Exception[],
): PathListing[] {
  const { check, command } = request;
  const listings = exceptions.flatMap((exception) => {
    if (request.count === 0 || (exception.effect.kind !== "multicycle" && exception.effect.kind !== "path_delay"))
      return [];
    const narrowed = {
      ...request,
      from: request.from ?? exception.from,
      to: request.to ?? exception.to,
      throughs: request.throughs ?? exception.throughs,
    };
    const { paths, note } = matching(design, narrowed, (path) => path.exception === exception);
    const rows = paths.map((path) => describePath(design, path));
    return rows.length === 0 ? [] : [{ check, command, constraint: exception.origin.text, rows, note }];
  });
  return listings.length > 0 ? listings : [{ check, command, rows: [] }];
}

/** The period at which the path would have no slack, if its share of the period stayed the same. */
function leastPeriod(clock: Clock, path: TimingPath): number {
  return clock.period * (1 - path.slack / (captureEdgeTime(path) - (path.launch?.time ?? 0)));
}

/** Undefined if the clock has no path to itself. `hasExceptions` says that paths of one edge pair may differ in their relation. */
export function maxFrequency(
  design: ReportedDesign,
  clock: Clock,
  hasExceptions: boolean,
  modules?: readonly string[],
): ReportFrequency | undefined {
  let worst: { path: TimingPath; period: number } | undefined;
  for (const launch of EDGES) {
    for (const capture of EDGES) {
      const query = {
        ...queryFor("setup"),
        from: clockPoints(clock.name, launch),
        to: clockPoints(clock.name, capture),
      };
      // A max delay does not scale with the period.
      const keep = (path: TimingPath): boolean =>
        path.exception?.effect.kind !== "path_delay" && touches(design, path, modules);
      for (const path of search(design, query, hasExceptions ? ALL : 1, 1, keep).paths) {
        const period = leastPeriod(clock, path);
        if (period > (worst?.period ?? 0)) worst = { path, period };
      }
    }
  }
  return (
    worst && {
      clock: clock.name,
      constraint: 1000 / clock.period,
      achieved: 1000 / worst.period,
      logicLevel: describePath(design, worst.path).logicLevel,
      entity: modules?.join(" ") ?? "TOP",
    }
  );
}

/** The vendor counts only paths within the clock, so this can be 0 while crossings fail. */
export function negativeSlack(
  { timing }: ReportedDesign,
  { name }: Clock,
  check: "setup" | "hold",
): ReportNegativeSlack {
  const slacks = timing
    .findPaths({ ...queryFor(check), from: clockPoints(name), to: clockPoints(name), maxSlack: 0, groupCount: ALL })
    .map(({ slack }) => slack)
    .filter((slack) => slack < 0);
  return { clock: name, check, total: slacks.reduce((a, b) => a + b, 0), endpoints: slacks.length };
}
