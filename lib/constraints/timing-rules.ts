/** Switches of the analysis: Tcl variables set some, and vendor dialects others. */
export interface TimingRules {
  readonly analysisType: "on_chip_variation" | "bc_wc" | "single";
  readonly delayCalculator: "effective_capacitance" | "lumped_cap";
  readonly removePessimism: boolean;
  readonly pessimismMode: "same_pin" | "same_transition";
  readonly presetClearArcs: boolean;
  readonly recoveryRemovalChecks: boolean;
  readonly gatingChecks: boolean;
  /** Whether an arc with no condition still counts beside a conditional one that holds. */
  readonly conditionalDefaultArcs: boolean;
  readonly clockThroughTristate: boolean;
  readonly propagateAllClocks: boolean;
  /** True: an input with no delay, or with one against no clock, is timed from zero against every clock. */
  readonly inputsTimedFromZero: boolean;
  /** False: a generated clock starts at its target with no delay from its master. */
  readonly generatedClockLatency: boolean;
  /** True: `-invert` shifts by half a period and keeps the duty cycle. */
  readonly invertShifts: boolean;
  /** What a hold multicycle counts without `-start` or `-end`. */
  readonly holdCountedOn: "start" | "end";
  /** False: a setup multicycle with no hold partner leaves the hold check where it was. */
  readonly setupMovesHold: boolean;
  /** True: paths between clocks with no common master are cut, unless a max or min delay covers them. */
  readonly cutUnrelatedClocks: boolean;
  /** True: the checks where OpenSTA is optimistic (docs/opensta-differences.md) are made as the circuit demands. */
  readonly strictChecks: boolean;
  /** By side; applies where no constraint gives an uncertainty. */
  readonly uncertaintyWithinClock: readonly number[];
  readonly uncertaintyBetweenClocks: readonly number[];
}

export const STANDARD_RULES: TimingRules = {
  analysisType: "on_chip_variation",
  delayCalculator: "effective_capacitance",
  removePessimism: true,
  pessimismMode: "same_pin",
  presetClearArcs: false,
  recoveryRemovalChecks: true,
  gatingChecks: true,
  conditionalDefaultArcs: true,
  clockThroughTristate: false,
  propagateAllClocks: false,
  inputsTimedFromZero: false,
  generatedClockLatency: true,
  invertShifts: false,
  holdCountedOn: "start",
  setupMovesHold: true,
  cutUnrelatedClocks: false,
  strictChecks: false,
  uncertaintyWithinClock: [0, 0],
  uncertaintyBetweenClocks: [0, 0],
};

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
