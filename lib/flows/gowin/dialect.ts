import { vendorDefaults } from "../../constraints/gowin/defaults.ts";
import { addImpliedClocks } from "../../constraints/gowin/implied-clocks.ts";
import { applyVendorReadings } from "../../constraints/gowin/readings.ts";
import { reviewCommand } from "../../constraints/gowin/review.ts";
import type { Origin } from "../../constraints/model.ts";
import type { Device } from "../../design/gowin/device.ts";
import { gowinToTcl } from "../../formats/gowin/sdc-syntax.ts";
import type { Dialect } from "../../session/dialect.ts";
import type { Mode, Session } from "../../session/session.ts";
import type { Diagnostic } from "../../support/errors.ts";
import { applyConditions } from "./conditions.ts";
import { gowinState } from "./state.ts";

function complete(session: Session, mode: Mode): readonly Diagnostic[] {
  const { device, openUncertainties } = gowinState(session);
  const assumptions = device ? addDefaults(session, mode, device) : [];
  applyVendorReadings(mode.constraints, openUncertainties);
  return assumptions;
}

function addDefaults(session: Session, mode: Mode, device: Device): readonly Diagnostic[] {
  const { toolVersion, defaultPeriod, reportedLatencies } = gowinState(session);
  const { withinClock, betweenClocks, ...sources } = vendorDefaults(device.family, toolVersion);
  const origin: Origin = { location: {}, text: "the vendor's default uncertainty", implied: "default" };
  const { ruleSettings } = mode.constraints;
  ruleSettings.set("uncertaintyWithinClock", { value: withinClock, origin });
  ruleSettings.set("uncertaintyBetweenClocks", { value: betweenClocks, origin });
  applyConditions(session, mode, device);

  return addImpliedClocks(session.netlist, mode.constraints, {
    ...sources,
    defaultPeriod: defaultPeriod ?? sources.defaultPeriod,
    device,
    annotations: session.scene.corner.annotations,
    reportedLatencies,
  });
}

function adviseWithoutDesign(session: Session): string | undefined {
  const { device, vendorReport } = gowinState(session);
  const remedy =
    "turn on the SDF and the post-PnR simulation model in the IDE's Place & Route options and build, or build with open tools: run all.";
  if (!vendorReport) return device && `There are no results to time. To get some, ${remedy}`;
  return `Only the vendor's report is open, which report_timing, show_timing_report, plot_slack and plot_floorplan show. For a netlist, ${remedy}`;
}

export const GOWIN_DIALECT: Dialect = {
  name: "gowin",
  title: "Gowin SDC",
  isInNanoseconds: true,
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
  adviseWithoutDesign,
  review: reviewCommand,
  complete,
};
