import type { Exception } from "../../../constraints/model.ts";
import { EARLY, LATE } from "../../../support/edges.ts";
import { plural } from "../../../support/wording.ts";
import type { TimingPath } from "../../../timing/types.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { censusOf, endpointsOf, isTimed } from "../census.ts";
import { canHold, isEnablePath } from "../enables.ts";
import { type ExceptionCoverage, writtenExceptions } from "../exceptions.ts";
import { countedClock, defaultGapOf, multiplierOf, relationshipOf, TIME_EPSILON } from "../explain/edges.ts";
import { holdPartnerCommand, pathOptionsText } from "../suggestions.ts";
import { ns } from "../wording.ts";
import { evidence, type Rule } from "./rule.ts";

/** Telling whether a register can hold walks its cone, so only this many endpoints of each exception are looked at. */
const MOST_ENDPOINTS = 500;

function multicycles(
  scene: SceneDesign,
): (ExceptionCoverage & { readonly multiplier: number; readonly isSetup: boolean })[] {
  return writtenExceptions(scene).flatMap((coverage) => {
    const multiplier = multiplierOf(coverage.exception);
    return multiplier === undefined ? [] : { ...coverage, multiplier, isSetup: coverage.exception.side !== EARLY };
  });
}

function havePeriodsAlike({ launch, capture }: TimingPath): boolean {
  return Math.abs((launch?.clock.period ?? 0) - (capture?.clock.period ?? 0)) < TIME_EPSILON;
}

/** To a clock that lags a little, a setup multicycle of 2 only picks the edge that was meant, and hold rightly follows. */
function onlyPicksTheEdge({ timing }: SceneDesign, exception: Exception, path: TimingPath): boolean {
  const { launch, capture } = path;
  if (!launch || !capture || launch.clock === capture.clock || multiplierOf(exception) !== 2 || !havePeriodsAlike(path))
    return false;
  const pair = timing.edgePair(launch.clock, launch.edge, capture.clock, capture.edge, LATE);
  return pair.capture - pair.launch < launch.clock.period / 2;
}

const mcpNoHold: Rule = {
  name: "mcp-no-hold",
  summary: "A setup multicycle of N has no hold multicycle of N − 1, or a hold multicycle stands alone.",
  *check(scene) {
    for (const { exception, multiplier } of multicycles(scene).filter(({ isSetup }) => isSetup)) {
      const paths = (censusOf(scene).matches.get(exception) ?? []).filter(
        (path) =>
          path.setupMulticycle === exception &&
          !Number.isNaN(relationshipOf(path)) &&
          isTimed(path) &&
          (multiplierOf(path.exception) ?? 0) !== multiplier - 1 &&
          !onlyPicksTheEdge(scene, exception, path),
      );
      if (paths.length === 0 || multiplier < 2) continue;
      const [first] = paths;
      const moved = relationshipOf(first) - defaultGapOf(scene, first);
      if (Math.abs(moved) < TIME_EPSILON) continue;
      const partner = first.exception
        ? `a hold multicycle of ${multiplierOf(first.exception)}, not ${multiplier - 1}`
        : "no hold multicycle";
      const effect =
        moved > 0
          ? `later too, so the data must take at least ${ns(relationshipOf(first))}`
          : "earlier than it was, which can hide a race";
      yield {
        severity: "warning",
        message: `This setup multicycle of ${multiplier} has ${partner}. The hold check has moved ${ns(Math.abs(moved))} ${effect}.`,
        origin: exception.origin,
        ...evidence(scene, paths),
        command: holdPartnerCommand(scene, exception),
      };
    }
    const isSetupMulticycle = (each: Exception): boolean => multiplierOf(each) !== undefined && each.side !== EARLY;
    for (const { exception, multiplier, decided } of multicycles(scene).filter(({ isSetup }) => !isSetup)) {
      const paths = decided.filter(
        (path) =>
          isTimed(path) && path.launch?.clock === path.capture?.clock && !path.matched().some(isSetupMulticycle),
      );
      if (paths.length === 0 || multiplier < 1) continue;
      yield {
        severity: "warning",
        message: `This hold multicycle of ${multiplier} has no setup multicycle to undo. It moves the hold check ${plural(multiplier, "cycle")} early, which hides any race.`,
        origin: exception.origin,
        ...evidence(scene, paths),
        command: `set_multicycle_path ${multiplier + 1} -setup ${pathOptionsText(scene, exception)}`,
      };
    }
  },
};

const mcpClock: Rule = {
  name: "mcp-clock",
  summary: "A multicycle between clocks of different periods counts the slower one.",
  *check(scene) {
    for (const { exception, decided, multiplier, isSetup } of multicycles(scene)) {
      const countsSlower = (path: TimingPath): boolean =>
        (countedClock(scene, exception, path)?.clock.period ?? 0) >
        Math.min(path.launch?.clock.period ?? 0, path.capture?.clock.period ?? 0) + TIME_EPSILON;
      const paths = decided.filter((path) => isTimed(path) && countsSlower(path));
      if (paths.length === 0 || multiplier === (isSetup ? 1 : 0) || exception.effect.kind !== "multicycle") continue;
      const [first] = paths;
      const slower = countedClock(scene, exception, first);
      yield {
        severity: exception.effect.countedOn ? "info" : "warning",
        message: `This multicycle counts periods of ${slower?.clock.name}, the slower clock, which makes capture − launch ${ns(relationshipOf(first))}. Between clocks of different speeds it is nearly always the faster whose cycles are meant.`,
        origin: exception.origin,
        ...evidence(scene, paths),
        command: `set_multicycle_path ${multiplier} ${isSetup ? "-setup" : "-hold"} ${slower === first.launch ? "-end" : "-start"} ${pathOptionsText(scene, exception)}`,
      };
    }
  },
};

const mcpNoEnable: Rule = {
  name: "mcp-no-enable",
  summary: "A multicycle ends at a register that captures in every cycle, or covers the enable itself.",
  *check(scene) {
    for (const { exception, decided, multiplier } of multicycles(scene).filter(
      (each) => each.isSetup && each.multiplier > 1,
    )) {
      const candidates = decided.filter(
        (path) => isTimed(path) && havePeriodsAlike(path) && !onlyPicksTheEdge(scene, exception, path),
      );
      const examined = new Set(endpointsOf(candidates).slice(0, MOST_ENDPOINTS));
      const paths = candidates.filter(({ endpoint }) => examined.has(endpoint));
      const enables = new Set(paths.filter((path) => path.startKind === "register" && isEnablePath(scene, path)));
      const stored = paths.filter((path) => path.kind === "register" && !enables.has(path));
      const restless = new Set(endpointsOf(stored).filter((pin) => !canHold(scene, pin)));
      const narrower = `set_multicycle_path ${multiplier} -setup -from <the data registers> -to <the data pins of registers with an enable>`;
      if (restless.size > 0) {
        yield {
          severity: "warning",
          message: (names) =>
            `This multicycle ends at ${plural(names.length, "register")} with no enable, which will capture unsettled data in the cycles between. It is safe only if nothing uses those values.`,
          origin: exception.origin,
          ...evidence(
            scene,
            stored.filter(({ endpoint }) => restless.has(endpoint)),
          ),
          command: narrower,
        };
      }
      if (enables.size === 0) continue;
      yield {
        severity: "warning",
        message: (names) =>
          `This multicycle also covers the enable of ${plural(names.length, "register")}. An enable that picks one cycle must itself arrive within one.`,
        origin: exception.origin,
        ...evidence(scene, [...enables]),
        command: narrower,
      };
    }
  },
};

export const multicycleRules = [mcpNoHold, mcpClock, mcpNoEnable];
