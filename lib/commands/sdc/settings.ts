import { recordSlip } from "../../constraints/slips.ts";
import {
  RULE_VARIABLES,
  ruleText,
  STANDARD_RULES,
  type TimingRules,
  type VariableRule,
} from "../../constraints/timing-rules.ts";
import type { Units } from "../../design/library/library.ts";
import { parseUnit, UNIT_KINDS, unitName } from "../../support/units.ts";
import { TclError, toBoolean, toText, type Value } from "../../tcl/index.ts";
import { Call } from "../framework/call.ts";
import { arg, type Command, defineCommand, SDC_VERSIONS, type Shell } from "../framework/index.ts";
import { CONTINUE_VARIABLE } from "../framework/script-file.ts";

const unitOptions = Object.fromEntries(
  UNIT_KINDS.map((kind) => [
    kind,
    arg.text(`Such as ${unitName(kind, kind === "power" || kind === "current" ? 1e-3 : 1)}`),
  ]),
) as Record<keyof Units, ReturnType<typeof arg.text>>;

function givenUnits(args: Partial<Record<keyof Units, string>>): Partial<Record<keyof Units, number>> {
  return Object.fromEntries(
    UNIT_KINDS.flatMap((kind) => (args[kind] === undefined ? [] : [[kind, parseUnit(kind, args[kind])]])),
  );
}

const setUnits = defineCommand({
  name: "set_units",
  since: "1.7",
  role: "script",
  summary: "States the units that the constraints assume, and warns if they are not those in force.",
  details: "It rescales nothing: the first library's units apply, or those of set_cmd_units.",
  example: "set_units -time ns -capacitance pF",
  options: unitOptions,
  validate: (args) => void givenUnits(args),
  run(args, call) {
    for (const [kind, size] of Object.entries(givenUnits(args)) as [keyof Units, number][]) {
      if (Math.abs(size / call.units[kind] - 1) < 1e-6) continue;
      const [stated, actual] = [unitName(kind, size), unitName(kind, call.units[kind])];
      call.warn(
        `the ${kind} unit in force is ${actual}, not ${stated}, and figures are not rescaled`,
        `If they are in ${stated}, put set_cmd_units -${kind} ${stated} before them.`,
      );
      const { session, origin } = call;
      const slip = { kind: "units", quantity: kind, stated, actual, origin } as const;
      if (session.isLinked)
        session.journal.change({ apply: () => recordSlip(session.constraints, session.journal, { ...slip }) });
    }
  },
});

const setCommandUnits = defineCommand({
  name: "set_cmd_units",
  role: "change",
  summary: "Chooses the units of later commands and reports, in place of the first library's.",
  example: "set_cmd_units -time ps -capacitance fF",
  options: {
    ...unitOptions,
    distance: arg.text("Such as um").noEffect("distances are always in um"),
    digits: arg.integer("The decimals that reports show", { min: 0, max: 20 }),
  },
  validate: (args) => void givenUnits(args),
  run(args, { session, interpreter }) {
    session.setContext({ units: { ...session.context.units, ...givenUnits(args) } });
    if (args.digits !== undefined) interpreter.setVariable("::sta_report_default_digits", args.digits);
  },
});

const CALCULATORS = ["dmp_ceff_elmore", "dmp_ceff_two_pole", "lumped_cap", "arnoldi", "ccs_ceff", "prima"] as const;

const setDelayCalculator = defineCommand({
  name: "set_delay_calculator",
  role: "change",
  summary: "Chooses how parasitics become delays.",
  details:
    "lumped_cap uses each net's total capacitance. The default is effective capacitance with the wire's own delay.",
  example: "set_delay_calculator lumped_cap",
  positionals: { name: arg.choice(CALCULATORS, "The method").required() },
  run({ name }, call) {
    if (name !== "lumped_cap" && !name.startsWith("dmp"))
      call.warn(`${name} is not available, so effective capacitance is used`);
    call.session.setRule("delayCalculator", name === "lumped_cap" ? name : "effective_capacitance", call.origin);
  },
});

export const settingCommands: readonly Command[] = [setUnits, setCommandUnits, setDelayCalculator];

const RULE_CHOICES: { readonly [Rule in VariableRule]?: readonly string[] } = {
  pessimismMode: ["same_pin", "same_transition"],
  holdCountedOn: ["start", "end"],
};

function parseRule(rule: VariableRule, value: Value, call: Call): TimingRules[VariableRule] {
  if (typeof STANDARD_RULES[rule] === "boolean") return toBoolean(value);
  const choices = RULE_CHOICES[rule];
  const parsed = (choices ? arg.choice(choices, "") : arg.list(arg.time(""))).convert(value, call);
  if (Array.isArray(parsed) && parsed.length !== 2) throw new TclError("expected two times, for hold and for setup");
  return parsed as TimingRules[VariableRule];
}

/** OpenSTA's switches that are fixed here, each with the value that it has. */
const FIXED_VARIABLES = {
  link_make_black_boxes: true,
  sta_bidirect_instance_paths_enabled: false,
  sta_bidirect_net_paths_enabled: false,
  sta_dynamic_loop_breaking: false,
  sta_internal_bidirect_instance_paths_enabled: false,
  sta_pocv_enabled: false,
  sta_propagate_gated_clock_enable: true,
};

/** Setting a rule's variable is a change of the running cell, and the variable follows when that is withdrawn. */
export function installVariables(shell: Shell): void {
  const { interpreter, session } = shell;
  const rules = Object.entries(RULE_VARIABLES) as [VariableRule, string][];
  let isShowing = false;
  const show = (): void => {
    isShowing = true;
    const current = session.constraints.rules;
    for (const [rule, name] of rules) interpreter.setVariable(`::${name}`, ruleText(current[rule], session.units.time));
    isShowing = false;
  };
  show();
  shell.afterCell.push(show);
  for (const [rule, name] of rules) {
    interpreter.watchVariable(`::${name}`, (text) => {
      if (isShowing) return;
      const call = new Call(shell, { name });
      const [value, origin] = [parseRule(rule, text, call), call.origin];
      session.journal.change({ apply: () => session.setRule(rule, value, origin) });
    });
  }
  for (const [name, fixed] of Object.entries(FIXED_VARIABLES)) {
    interpreter.setVariable(`::${name}`, Number(fixed));
    interpreter.watchVariable(`::${name}`, (value) => {
      if (toBoolean(value) !== fixed)
        new Call(shell, { name }).warn(`setting it has no effect: it is always ${Number(fixed)} here`);
    });
  }
  interpreter.setVariable(CONTINUE_VARIABLE, 0);
  interpreter.setVariable("::sta_pocv_mode", "scalar");
  interpreter.watchVariable("::sta_pocv_mode", (value) => {
    if (toText(value) !== "scalar")
      new Call(shell, { name: "sta_pocv_mode" }).warn("setting it has no effect: there is no statistical timing");
  });
  interpreter.watchVariable("::sdc_version", (value) => {
    const version = SDC_VERSIONS.find((each) => Number(each) === Number(toText(value)));
    if (!version)
      new Call(shell, { name: "sdc_version" }).warn(
        `"${toText(value)}" is not known`,
        `The versions are ${SDC_VERSIONS.join(", ")}.`,
      );
    else if (shell.constraintFile) shell.constraintFile.version ??= version;
  });
}
