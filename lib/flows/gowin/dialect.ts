import { addImpliedClocks } from "../../constraints/gowin/implied-clocks.ts";
import { applyVendorReadings } from "../../constraints/gowin/readings.ts";
import { reviewCommand } from "../../constraints/gowin/review.ts";
import type { Origin } from "../../constraints/model.ts";
import type { Annotations } from "../../design/annotations.ts";
import { type Device, delayTables, describeCorner, gradeFactor } from "../../design/gowin/device.ts";
import { regrade } from "../../design/gowin/wires.ts";
import { gowinToTcl } from "../../formats/gowin/sdc-syntax.ts";
import { clockOf, fieldOf, type TimingReport } from "../../formats/gowin/timing-report.ts";
import type { Dialect } from "../../session/dialect.ts";
import type { Mode, Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import { EARLY, LATE, SIDES, type Side } from "../../support/edges.ts";
import { gowinState } from "./state.ts";

/** What the vendor's tool assumes where the constraints are silent. It has changed between versions. */
interface Defaults {
  readonly defaultPeriod: number;
  readonly sharedName?: string;
  /** By side. */
  readonly withinClock: readonly number[];
  readonly betweenClocks: readonly number[];
}

function defaultsFor({ family }: Device, report: TimingReport | undefined): Defaults {
  const shared = report?.clocks.find(({ name }) => name === "DEFAULT_CLK");
  // Versions differ in the default period, and a report with a default clock shows which applies.
  const assumed = report?.clocks.find(
    ({ name, type, period }) =>
      type === "Base" && [10, 20].includes(period) && !report.constraints.some(({ command }) => command.includes(name)),
  );
  const isFedToLoop = report?.clocks.some(({ master }) => master === assumed?.name);
  const defaultPeriod = (isFedToLoop ? undefined : assumed?.period) ?? (family === "GW1N" ? 20 : 10);
  const sources = { defaultPeriod, sharedName: shared?.name };
  const version = fieldOf(report?.messages ?? [], /Version$/i) ?? "";
  if (/^v?1\.[0-8]\./i.test(version)) return { ...sources, withinClock: [0, 0.2], betweenClocks: [0, 0.2] };
  const between = family === "GW1N" ? 0.03 : 0.035;
  return { ...sources, withinClock: [0, 0], betweenClocks: [between, between] };
}

/** The SDF gives a PLL no delay, so a derived clock's source latency is only in the report. */
function reportedLatencies(report: TimingReport | undefined): Map<string, number[]> {
  const latencies = new Map<string, number[]>();
  for (const { check, rows } of report?.paths ?? []) {
    const side = check === "setup" || check === "recovery" ? LATE : EARLY;
    for (const { fromClock, toClock, arrivalSteps, requiredSteps } of rows) {
      for (const [clock, steps] of [
        [fromClock, arrivalSteps],
        [toClock, requiredSteps],
      ] as const) {
        const latency = steps.find(({ type }) => type === "tCL")?.delay;
        if (latency === undefined) continue;
        latencies.set(clockOf(clock), (latencies.get(clockOf(clock)) ?? [latency, latency]).with(side, latency));
      }
    }
  }
  return latencies;
}

/** The delay model that a side's checks use, as the vendor's report names it. */
export function cornerOf(session: Session, device: Device, side: Side): string {
  const chosen = gowinState(session).conditions[side];
  return describeCorner(
    device.family,
    chosen?.model ?? (side === LATE ? "slow" : "fast"),
    chosen?.grade ?? device.grade,
  );
}

/** Kept so that the timer sees the same annotations while the conditions stay the same. */
const regraded = new WeakMap<Annotations, Annotations>();

function applyConditions(session: Session, mode: Mode, device: Device): void {
  const { conditions } = gowinState(session);
  const regrading = SIDES.map((side) => {
    const { model, grade } = conditions[side] ?? {};
    const factor = gradeFactor(delayTables(device, grade)) / gradeFactor(delayTables(device));
    return { side: model === undefined ? side : model === "slow" ? LATE : EARLY, factor } as const;
  });
  if (regrading.every(({ side, factor }, at) => side === at && factor === 1)) return;
  for (const { corner, modeName } of session.scenes) {
    const original = corner.annotations;
    if (!original || modeName !== mode.name) continue;
    const scaling = regrading.some(({ factor }) => factor !== 1) ? `, scaled from ${device.grade} as an estimate` : "";
    const description = `${original.description}; setup moved to ${cornerOf(session, device, LATE)} and hold to ${cornerOf(session, device, EARLY)}${scaling}`;
    const known = regraded.get(original);
    const annotations =
      known?.description === description ? known : regrade(session.netlist, original, regrading, description);
    regraded.set(original, annotations);
    session.assign(corner, { annotations });
  }
}

/** What the last completion warned of: a finding is said when it arises, and not again while it lasts. */
const saidSlot = defineSlot("design", () => new Map<string, ReadonlySet<string>>());

function complete(session: Session, mode: Mode): void {
  const { device, vendorReport, openUncertainties } = gowinState(session);
  if (device) addDefaults(session, mode, device, vendorReport?.report);
  applyVendorReadings(mode.constraints, openUncertainties);
}

function addDefaults(session: Session, mode: Mode, device: Device, report: TimingReport | undefined): void {
  const { withinClock, betweenClocks, ...sources } = defaultsFor(device, report);
  const origin: Origin = { location: {}, text: "the vendor's default uncertainty", implied: "default" };
  const { ruleSettings } = mode.constraints;
  ruleSettings.set("uncertaintyWithinClock", { value: withinClock, origin });
  ruleSettings.set("uncertaintyBetweenClocks", { value: betweenClocks, origin });
  applyConditions(session, mode, device);

  const findings = addImpliedClocks(session.netlist, mode.constraints, {
    ...sources,
    defaultPeriod: gowinState(session).defaultPeriod ?? sources.defaultPeriod,
    tables: delayTables(device),
    annotations: session.scene.corner.annotations,
    latencies: reportedLatencies(report),
  });
  const said = session.get(saidSlot);
  for (const finding of findings) if (!said.get(mode.name)?.has(finding.message)) session.monitor.warn(finding);
  said.set(mode.name, new Set(findings.map(({ message }) => message)));
}

export const GOWIN_DIALECT: Dialect = {
  name: "gowin",
  title: "Gowin SDC",
  signature:
    /^[ \t]*(?:\/[/*]|report_timing -(?:setup|hold)\b|report_max_frequency\b|set_operating_conditions -grade\b)/m,
  preprocess(text, { place, warn }) {
    const { script, warnings } = gowinToTcl(text, place);
    for (const warning of warnings) warn(warning);
    return script;
  },
  wildcardsCrossHierarchy: true,
  escapedWildcardsMatch: true,
  rules: {
    analysisType: "bc_wc",
    removePessimism: false,
    gatingChecks: false,
    propagateAllClocks: true,
    generatedClockLatency: false,
    invertShifts: true,
    holdCountedOn: "end",
    setupMovesHold: false,
  },
  review: reviewCommand,
  complete,
};
