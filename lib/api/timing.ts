import type { ColumnTable } from "arquero";
import { logicLevels } from "../analysis/explore/path-summary.ts";
import { checkName, instanceSlacks, worstEndpoints } from "../analysis/explore/timed-design.ts";
import { clockInteractions, endpointCoverage } from "../analysis/insight/coverage.ts";
import { findCrossings, isUnsafe } from "../analysis/insight/crossings.ts";
import { exceptionCoverage } from "../analysis/insight/exceptions.ts";
import { dataDelays } from "../analysis/insight/explain/budget.ts";
import { explainSearch, type PathExplanation } from "../analysis/insight/explain/explain.ts";
import { commandOf, placeOf } from "../analysis/insight/wording.ts";
import { clockLatencies } from "../analysis/reports/clock-skew.ts";
import { checkOf, latencyOf } from "../analysis/reports/path-facts.ts";
import { type FoundPath, type PathSearch, searchPaths } from "../analysis/reports/path-search.ts";
import { isPort } from "../analysis/reports/registers.ts";
import type { SceneDesign } from "../analysis/reports/scene.ts";
import { totalsOver } from "../analysis/reports/totals.ts";
import { Call } from "../commands/framework/call.ts";
import { type ObjectKind, pathPoints, type Shell } from "../commands/framework/index.ts";
import { runChecks } from "../commands/insight/check-constraints.ts";
import { showExplanation } from "../commands/insight/explain.ts";
import { compareTiming, keepSnapshot } from "../commands/insight/snapshots.ts";
import { BOUND_TYPES, type BoundType, boundChecks } from "../commands/reports/check-types.ts";
import { clockSkews, minimumPeriods } from "../commands/reports/clocks.ts";
import { provenance, sceneOf, scenesOf } from "../commands/reports/reporting.ts";
import type { PathPoints } from "../constraints/model.ts";
import { NONE } from "../design/netlist/netlist.ts";
import { EARLY, LATE, type Side } from "../support/edges.ts";
import { InputError } from "../support/errors.ts";
import { list } from "../tcl/index.ts";
import { CHECK_KINDS, type Totals } from "../timing/types.ts";
import { clockKind } from "../views/reports/clock-reports.ts";
import { edgeName } from "../views/reports/text-style.ts";
import { cellsTable, netsTable, tableOf } from "./design-tables.ts";
import { checkOptions, requireOneOf } from "./options.ts";
import type { ObjectNames } from "./plot.ts";
import { recordProvenance } from "./table-provenance.ts";
import { isTable } from "./to-view.ts";

export interface SceneOptions {
  /** By default all, and a result is the worst of them. A table about one scene takes one, by default the current. */
  readonly scenes?: readonly string[];
}

export interface CheckOptions extends SceneOptions {
  /** Default "setup". */
  readonly check?: "setup" | "hold";
}

export interface PathOptions extends CheckOptions {
  /** Names or patterns, as in Tcl. */
  readonly from?: ObjectNames;
  /** Points in order; each is a name, or an array of names of which a path passes any. */
  readonly through?: string | readonly ObjectNames[];
  readonly to?: ObjectNames;
  /** The most paths in all. */
  readonly count?: number;
  /** The most paths for each endpoint; default 1. */
  readonly perEndpoint?: number;
  readonly slackMax?: number;
  readonly slackMin?: number;
  readonly groups?: readonly string[];
  /** Also paths that are cut or have no clock. */
  readonly unconstrained?: boolean;
}

/**
 * The timing of the loaded design. Times are in ns and capacitances in pF, whatever the library's units.
 * A figure that does not exist, such as the slack of an unconstrained endpoint, is null, so that aggregates skip it.
 */
export interface TimingTables {
  /** Worst first: pin, slack, arrival, required, clock, launchClock, check, kind, scene. */
  endpoints(options?: CheckOptions): ColumnTable;
  /** The worst 100 by default: startpoint, endpoint, slack, arrival, required, clock, launchClock, group, check, levels, cellDelay, wireDelay, skew, scene. */
  paths(options?: PathOptions): ColumnTable;
  /** The pins of the worst path, or of `count` paths: path, pin, cell, via, edge, delay, arrival, slew, load, fanout. */
  points(options?: PathOptions): ColumnTable;
  /** name, cell, module, area, isRegister, slack, x, y. */
  cells(options?: CheckOptions): ColumnTable;
  /** name, driver, fanout, pinCapacitance, wireCapacitance, slew, slack, isClock. */
  nets(options?: CheckOptions): ColumnTable;
  /** name, period, frequency (MHz), rise, fall, kind, master, isPropagated, sources. */
  clocks(options?: SceneOptions): ColumnTable;
  /** `worstSlack` is +Infinity if nothing is constrained. */
  totals(options?: CheckOptions): Totals;
  /** As `report_clock_min_period`: clock, period, minPeriod, fmax (MHz), startpoint, endpoint. */
  fmax(options?: SceneOptions & { readonly includePorts?: boolean }): ColumnTable;
  /** As `report_clock_skew`: clock, skew, launch, capture, launchLatency, captureLatency. */
  skew(options?: CheckOptions): ColumnTable;
  /** As `report_clock_latency`: clock, edge, registers, earliest, latest. */
  latency(options?: SceneOptions): ColumnTable;
  /** As `report_check_types`, by default the violations of every type: type, pin, detail, limit, actual, slack. */
  limits(options?: SceneOptions & { readonly types?: readonly BoundType[]; readonly count?: number }): ColumnTable;
  /** As `explain_path`, which it also shows unless `show` is false. */
  explain(options?: Omit<PathOptions, "count" | "perEndpoint"> & { readonly show?: boolean }): PathExplanation;
  /** As `check_constraints`, waived findings included: rule, severity, message, location, objects, witness, fix, waived. */
  checkConstraints(
    options?: SceneOptions & { readonly rules?: readonly string[]; readonly stage?: "pre_cts" | "post_cts" },
  ): ColumnTable;
  /** As `report_exceptions`: command, text, location, status, endpoints, overriddenEndpoints, worstSlack. */
  exceptions(options?: SceneOptions): ColumnTable;
  /** As `report_coverage`, a row for each endpoint: pin, state. */
  coverage(options?: CheckOptions): ColumnTable;
  /** As `report_clock_matrix`: launchClock, clock, status, reason, timedEndpoints, cutEndpoints, worstSlack. */
  clockMatrix(options?: SceneOptions): ColumnTable;
  /** As `report_cdc`: launchClock, clock, startpoint, endpoint, scheme, stages, constraint, isUnsafe. */
  crossings(options?: SceneOptions): ColumnTable;
  snapshot(name: string, options?: SceneOptions): void;
  /** As `compare_timing`; `after` is by default the present: pin, before, after, change. */
  compare(
    before: string,
    options?: CheckOptions & { readonly after?: string; readonly threshold?: number },
  ): ColumnTable;
}

const DEFAULT_PATH_COUNT = 100;
const END_KINDS: readonly ObjectKind[] = ["clock", "port", "cell", "pin"];
const THROUGH_KINDS: readonly ObjectKind[] = ["port", "pin", "cell", "net"];
const PATH_KEYS = ["check", "from", "through", "to", "slackMax", "slackMin", "groups", "unconstrained"];

function requireCount(name: string, count: number | undefined): void {
  if (count !== undefined && !(count >= 1 && Math.floor(count) === count))
    throw new InputError(`${name} must be a whole number of at least 1`);
}

function sideOf({ check = "setup" }: CheckOptions): Side {
  requireOneOf("check", check, ["setup", "hold"]);
  return check === "hold" ? EARLY : LATE;
}

function searchOf(shell: Shell, options: PathOptions, count: number): PathSearch {
  const call = new Call(shell, { name: "timing" });
  const points = (names: ObjectNames, kinds: readonly ObjectKind[]): PathPoints =>
    pathPoints(call.select(list([names].flat()), kinds));
  const { from, through = [], to } = options;
  requireCount("count", count);
  requireCount("perEndpoint", options.perEndpoint);
  return {
    sides: [sideOf(options)],
    from: from === undefined ? undefined : points(from, END_KINDS),
    throughs: (typeof through === "string" ? [through] : through).map((names) => points(names, THROUGH_KINDS)),
    to: to === undefined ? undefined : points(to, END_KINDS),
    groupCount: count,
    totalCount: count,
    endpointCount: options.perEndpoint,
    minSlack: options.slackMin,
    maxSlack: options.slackMax,
    groups: options.groups,
    includeUntimed: options.unconstrained,
    sortsBySlack: true,
  };
}

function endpointsTable(scenes: readonly SceneDesign[], side: Side): ColumnTable {
  const { netlist } = scenes[0];
  const worst = worstEndpoints({ netlist, scenes, side });
  const lists = scenes.map(({ timing }) => timing.endpoints(side));
  const rowsOfPins = lists.map(({ pin, count }) => {
    const rows = new Int32Array(netlist.pinCount);
    for (let row = 0; row < count; row++) rows[pin[row]] = row;
    return rows;
  });
  const own = (row: number, column: "arrival" | "kind" | "launchClock" | "captureClock"): number =>
    lists[worst.scene[row]][column][rowsOfPins[worst.scene[row]][worst.pin[row]]];
  const clocks = scenes.map(({ timing }) => timing.clocks());
  const clockName = (row: number, index: number): string | undefined =>
    index === NONE ? undefined : clocks[worst.scene[row]][index].name;
  const order = Array.from(worst.pin.keys()).sort((a, b) => worst.slack[a] - worst.slack[b] || a - b);
  return tableOf(order, {
    pin: (row) => netlist.pinName(worst.pin[row]),
    slack: (row) => worst.slack[row],
    arrival: (row) => (worst.slack[row] < Infinity ? own(row, "arrival") : undefined),
    required: (row) => own(row, "arrival") + (side === LATE ? 1 : -1) * worst.slack[row],
    clock: (row) => clockName(row, own(row, "captureClock")),
    launchClock: (row) => clockName(row, own(row, "launchClock")),
    check: () => checkName(side),
    kind: (row) => CHECK_KINDS[own(row, "kind")],
    scene: (row) => scenes[worst.scene[row]].name,
  });
}

function pathsTable(found: readonly FoundPath[]): ColumnTable {
  const rows = found.map((each) => ({ ...each, delays: dataDelays(each.path.points()) }));
  return tableOf(rows, {
    startpoint: ({ scene, path }) => scene.netlist.pinName(path.startpoint),
    endpoint: ({ scene, path }) => scene.netlist.pinName(path.endpoint),
    slack: ({ path }) => path.slack,
    arrival: ({ path }) => path.arrival,
    required: ({ path }) => path.required,
    clock: ({ path }) => path.capture?.clock.name,
    launchClock: ({ path }) => path.launch?.clock.name,
    group: ({ path }) => path.group,
    check: ({ path }) => checkOf(path),
    levels: ({ path }) => logicLevels(path),
    cellDelay: ({ delays }) => delays.launch + delays.logic,
    wireDelay: ({ delays }) => delays.wire,
    skew: ({ path: { launch, capture } }) => launch && capture && latencyOf(capture) - latencyOf(launch),
    scene: ({ scene }) => scene.name,
  });
}

function pointsTable(found: readonly FoundPath[]): ColumnTable {
  const rows = found.flatMap(({ scene: { netlist }, path }, index) =>
    path.points().map((point) => ({ ...point, netlist, index })),
  );
  return tableOf(rows, {
    path: ({ index }) => index,
    pin: ({ netlist, pin }) => netlist.pinName(pin),
    cell: ({ netlist, pin }) => (isPort(netlist, pin) ? undefined : netlist.cellOf(netlist.pinInstance[pin]).name),
    via: ({ via }) => via,
    edge: ({ edge }) => edgeName(edge),
    delay: ({ delay }) => delay,
    arrival: ({ time }) => time,
    slew: ({ slew }) => slew,
    load: ({ load }) => load,
    fanout: ({ fanout }) => fanout,
  });
}

/** Columns that are a row's own fields. */
function fields<Row>(...names: (keyof Row & string)[]): Record<string, (row: Row) => unknown> {
  return Object.fromEntries(names.map((name) => [name, (row: Row) => row[name]]));
}

export function timingTables(shell: Shell): TimingTables {
  const all = (options: SceneOptions): SceneDesign[] => scenesOf(options, { shell });
  const one = (options: SceneOptions): SceneDesign => sceneOf(options, { shell });
  const over =
    (scenes: typeof all) =>
    <Options extends SceneOptions, Result>(keys: readonly string[], run: (options: Options) => Result) =>
    (options = {} as Options): Result => {
      checkOptions(options, ["scenes", ...keys]);
      const result = run(options);
      // Asked for afterwards: some of the timer's findings arise only as a result is worked out.
      const source = provenance(scenes(options), "ns and pF");
      if (isTable(result)) recordProvenance(result, source);
      return result;
    };
  const [accepting, ofOneScene] = [over(all), over((options) => [one(options)])];
  const name = (pin: number | undefined): string | undefined =>
    pin === undefined ? undefined : shell.session.netlist.pinName(pin);
  const find = (options: PathOptions, count: number): FoundPath[] =>
    searchPaths(all(options), searchOf(shell, options, options.count ?? count));
  return {
    endpoints: accepting(["check"], (options) => endpointsTable(all(options), sideOf(options))),
    paths: accepting([...PATH_KEYS, "count", "perEndpoint"], (options) =>
      pathsTable(find(options, DEFAULT_PATH_COUNT)),
    ),
    points: accepting([...PATH_KEYS, "count", "perEndpoint"], (options) => pointsTable(find(options, 1))),
    cells: accepting(["check"], (options) =>
      cellsTable(
        shell.session,
        instanceSlacks({ netlist: shell.session.netlist, scenes: all(options), side: sideOf(options) }),
      ),
    ),
    nets: ofOneScene(["check"], (options) => netsTable(one(options), sideOf(options))),
    clocks: ofOneScene([], (options) =>
      tableOf(one(options).timing.clocks(), {
        name: (clock) => clock.name,
        period: ({ period }) => period,
        frequency: ({ period }) => 1000 / period,
        rise: ({ waveform }) => waveform[0],
        fall: ({ waveform }) => waveform[1],
        kind: clockKind,
        master: ({ master }) => master?.name,
        isPropagated: ({ isPropagated }) => isPropagated,
        sources: ({ definition }) => definition.pins.map(name).join(" "),
      }),
    ),
    totals: accepting(["check"], (options) => ({ ...totalsOver(all(options), sideOf(options)) })),
    fmax: accepting(["includePorts"], (options) =>
      tableOf(minimumPeriods(all(options), undefined, options.includePorts), {
        clock: ({ clock }) => clock.name,
        period: ({ clock }) => clock.period,
        minPeriod: ({ path, minPeriod }) => path && minPeriod,
        fmax: ({ fmax }) => fmax,
        startpoint: ({ path }) => name(path?.startpoint),
        endpoint: ({ path }) => name(path?.endpoint),
      }),
    ),
    skew: accepting(["check"], (options) =>
      tableOf(clockSkews(all(options), sideOf(options)), {
        clock: ({ clock }) => clock.name,
        skew: ({ skew }) => skew?.skew,
        launch: ({ skew }) => name(skew?.launch.pin),
        capture: ({ skew }) => name(skew?.capture.pin),
        launchLatency: ({ skew }) => skew && latencyOf(skew.launch),
        captureLatency: ({ skew }) => skew && latencyOf(skew.capture),
      }),
    ),
    latency: ofOneScene([], (options) => {
      const scene = one(options);
      return tableOf(
        scene.timing.clocks().flatMap((clock) => clockLatencies(scene, clock)),
        {
          clock: ({ latest }) => latest.clock.name,
          edge: ({ edge }) => edgeName(edge),
          registers: ({ registers }) => registers,
          earliest: ({ earliest }) => latencyOf(earliest),
          latest: ({ latest }) => latencyOf(latest),
        },
      );
    }),
    limits: accepting(["types", "count"], (options) => {
      const { count, types = Object.keys(BOUND_TYPES) as BoundType[] } = options;
      requireCount("count", count);
      for (const type of types) requireOneOf("type of check", type, Object.keys(BOUND_TYPES));
      const rows = types.flatMap((type) =>
        boundChecks(all(options), type, { count, violatorsOnly: count === undefined }).map((check) => ({
          ...check,
          type,
          pin: name(check.pin),
          limit: check.bound,
        })),
      );
      return tableOf(rows, fields("type", "pin", "detail", "limit", "actual", "slack"));
    }),
    explain: accepting([...PATH_KEYS, "show"], (options) => {
      const scenes = all(options);
      const [explanation] = explainSearch(scenes, searchOf(shell, options, 1));
      if (options.show !== false) showExplanation(shell, explanation, scenes);
      return explanation;
    }),
    checkConstraints: accepting(["rules", "stage"], (options) => {
      if (options.stage !== undefined) requireOneOf("stage", options.stage, ["pre_cts", "post_cts"]);
      const { findings, waived } = runChecks(shell.session, options);
      return tableOf(
        [...findings, ...waived],
        fields("rule", "severity", "message", "location", "objects", "witness", "fix", "waived"),
      );
    }),
    exceptions: ofOneScene([], (options) =>
      tableOf(exceptionCoverage(one(options)), {
        command: ({ exception }) => commandOf(exception),
        text: ({ exception }) => exception.origin.text,
        location: ({ exception }) => placeOf(exception.origin),
        status: ({ status }) => status,
        endpoints: ({ endpoints }) => endpoints.length,
        overriddenEndpoints: ({ overriddenEndpoints }) => overriddenEndpoints.length,
        worstSlack: ({ worstSlack }) => worstSlack,
      }),
    ),
    coverage: ofOneScene(["check"], (options) => {
      const { states } = endpointCoverage(one(options), sideOf(options));
      return tableOf(
        states.flatMap(({ state, pins }) => pins.map((pin) => ({ pin: name(pin), state }))),
        fields("pin", "state"),
      );
    }),
    clockMatrix: ofOneScene([], (options) => {
      const rows = clockInteractions(one(options)).map((pair) => ({
        ...pair,
        launchClock: pair.launch.name,
        clock: pair.capture.name,
      }));
      return tableOf(
        rows,
        fields("launchClock", "clock", "status", "reason", "timedEndpoints", "cutEndpoints", "worstSlack"),
      );
    }),
    crossings: ofOneScene([], (options) =>
      tableOf(findCrossings(one(options)), {
        launchClock: ({ launch }) => launch.name,
        clock: ({ capture }) => capture.name,
        startpoint: ({ path }) => name(path.startpoint),
        endpoint: ({ path }) => name(path.endpoint),
        scheme: ({ scheme }) => scheme,
        stages: ({ stages }) => stages,
        constraint: ({ constraint }) => constraint,
        isUnsafe,
      }),
    ),
    snapshot: (snapshotName, given) =>
      accepting([], ({ scenes }: SceneOptions) => void keepSnapshot(shell, snapshotName, scenes))(given),
    compare: (before, given = {}) =>
      accepting(["check", "after", "threshold"], (options: typeof given) =>
        tableOf(
          compareTiming(shell, { ...options, before }, sideOf(options)).changes,
          fields("pin", "before", "after", "change"),
        ),
      )(given),
  };
}
