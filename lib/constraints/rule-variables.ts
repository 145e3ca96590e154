import type { TimingRules } from "./model.ts";

/** The Tcl variable that sets each switch of the analysis. Those of OpenSTA keep its names. */
export const RULE_VARIABLES = {
  removePessimism: "sta_crpr_enabled",
  strictChecks: "edgewise_strict_checks",
  pessimismMode: "sta_crpr_mode",
  presetClearArcs: "sta_preset_clear_arcs_enabled",
  recoveryRemovalChecks: "sta_recovery_removal_checks_enabled",
  gatingChecks: "sta_gated_clock_checks_enabled",
  conditionalDefaultArcs: "sta_cond_default_arcs_enabled",
  clockThroughTristate: "sta_clock_through_tristate_enabled",
  propagateAllClocks: "sta_propagate_all_clocks",
  inputsTimedFromZero: "sta_input_port_default_clock",
  generatedClockLatency: "edgewise_generated_clock_latency",
  invertShifts: "edgewise_invert_shifts",
  holdCountedOn: "edgewise_hold_counted_on",
  setupMovesHold: "edgewise_setup_moves_hold",
  cutUnrelatedClocks: "edgewise_cut_unrelated_clocks",
  uncertaintyWithinClock: "edgewise_uncertainty_within_clock",
  uncertaintyBetweenClocks: "edgewise_uncertainty_between_clocks",
} as const satisfies { readonly [Rule in keyof TimingRules]?: string };

export type VariableRule = keyof typeof RULE_VARIABLES;

/** As its variable holds it: times are a hold and a setup figure in units of `timeUnit`. */
export function ruleText(value: TimingRules[VariableRule], timeUnit: number): string {
  if (typeof value === "boolean") return value ? "1" : "0";
  return typeof value === "string" ? value : value.map((time) => Number((time / timeUnit).toPrecision(12))).join(" ");
}
