import type { ColumnTable } from "arquero";
import { instanceSlacks } from "../analysis/explore/timed-design.ts";
import { clockInteractions, endpointCoverage } from "../analysis/insight/coverage.ts";
import { findCrossings, isUnsafe } from "../analysis/insight/crossings.ts";
import { exceptionCoverage } from "../analysis/insight/exceptions.ts";
import { explainSearch, type PathExplanation } from "../analysis/insight/explain/explain.ts";
import { commandOf, placeOf } from "../analysis/insight/wording.ts";
import { clockLatencies } from "../analysis/reports/clock-skew.ts";
import { latencyOf } from "../analysis/reports/path-facts.ts";
import { type FoundPath, searchPaths } from "../analysis/reports/path-search.ts";
import type { SceneDesign } from "../analysis/reports/scene.ts";
import { totalsOver } from "../analysis/reports/totals.ts";
import type { Shell } from "../commands/framework/index.ts";
import { runChecks } from "../commands/insight/check-constraints.ts";
import { showExplanation } from "../commands/insight/explain.ts";
import { compareTiming, keepSnapshot } from "../commands/insight/snapshots.ts";
import { BOUND_TYPES, type BoundType, boundChecks } from "../commands/reports/check-types.ts";
import { clockSkews, minimumPeriods } from "../commands/reports/clocks.ts";
import { provenance, sceneOf, scenesOf } from "../commands/reports/reporting.ts";
import { edgeName } from "../support/edges.ts";
import type { Totals } from "../timing/types.ts";
import { clockKind } from "../views/reports/clock-reports.ts";
import { cellsTable, netsTable } from "./design-tables.ts";
import { type CheckOptions, checkOptions, requireCount, requireOneOf, type SceneOptions, sideOf } from "./options.ts";
import { endpointsTable, type PathOptions, pathsTable, pointsTable, searchOf } from "./path-tables.ts";
import { recordProvenance } from "./table-provenance.ts";
import { tableByKeys, tableOf } from "./tables.ts";
import { isTable } from "./to-view.ts";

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
    options?: CheckOptions & { readonly after?: string; readonly tolerance?: number },
  ): ColumnTable;
}

const DEFAULT_PATH_COUNT = 100;
const PATH_KEYS = ["check", "from", "through", "to", "slackMax", "slackMin", "groups", "unconstrained"];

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
      return tableByKeys(rows, ["type", "pin", "detail", "limit", "actual", "slack"]);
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
      return tableByKeys(
        [...findings, ...waived],
        ["rule", "severity", "message", "location", "objects", "witness", "fix", "waived"],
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
      return tableByKeys(
        states.flatMap(({ state, pins }) => pins.map((pin) => ({ pin: name(pin), state }))),
        ["pin", "state"],
      );
    }),
    clockMatrix: ofOneScene([], (options) => {
      const rows = clockInteractions(one(options)).map((pair) => ({
        ...pair,
        launchClock: pair.launch.name,
        clock: pair.capture.name,
      }));
      return tableByKeys(rows, [
        "launchClock",
        "clock",
        "status",
        "reason",
        "timedEndpoints",
        "cutEndpoints",
        "worstSlack",
      ]);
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
      accepting(["check", "after", "tolerance"], (options: typeof given) =>
        tableByKeys(compareTiming(shell, { ...options, before }, sideOf(options)).changes, [
          "pin",
          "before",
          "after",
          "change",
        ]),
      )(given),
  };
}
