import { vendorDefaults } from "../../constraints/gowin/defaults.ts";
import { addImpliedClocks } from "../../constraints/gowin/implied-clocks.ts";
import { applyVendorReadings } from "../../constraints/gowin/readings.ts";
import { reviewCommand } from "../../constraints/gowin/review.ts";
import type { Origin } from "../../constraints/model.ts";
import type { Device } from "../../design/gowin/device.ts";
import { gowinToTcl } from "../../formats/gowin/sdc-syntax.ts";
import type { Dialect } from "../../session/dialect.ts";
import type { Mode, Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import { applyConditions } from "./conditions.ts";
import { gowinState } from "./state.ts";

/** What the last completion warned of: a finding is said when it arises, and not again while it lasts. */
const saidSlot = defineSlot("design", () => new Map<string, ReadonlySet<string>>());

function complete(session: Session, mode: Mode): void {
  const { device, openUncertainties } = gowinState(session);
  if (device) addDefaults(session, mode, device);
  applyVendorReadings(mode.constraints, openUncertainties);
}

function addDefaults(session: Session, mode: Mode, device: Device): void {
  const { toolVersion, defaultPeriod, reportedLatencies } = gowinState(session);
  const { withinClock, betweenClocks, ...sources } = vendorDefaults(device.family, toolVersion);
  const origin: Origin = { location: {}, text: "the vendor's default uncertainty", implied: "default" };
  const { ruleSettings } = mode.constraints;
  ruleSettings.set("uncertaintyWithinClock", { value: withinClock, origin });
  ruleSettings.set("uncertaintyBetweenClocks", { value: betweenClocks, origin });
  applyConditions(session, mode, device);

  const findings = addImpliedClocks(session.netlist, mode.constraints, {
    ...sources,
    defaultPeriod: defaultPeriod ?? sources.defaultPeriod,
    device,
    annotations: session.scene.corner.annotations,
    reportedLatencies,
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
