import { asDouble, double, HostObject, TclError, toList, toText, type Value } from "../../tcl/index.ts";
import type { Control, ControlValue } from "../../views/widgets.ts";
import { arg, defineCommand } from "../framework/index.ts";
import { dropdownControl, interact, sliderControl, steps, sweep } from "./what-if.ts";

/** A control and the variable that it sets. */
class Knob extends HostObject {
  readonly variable: string;
  readonly control: Control;

  constructor(variable: string, control: Control) {
    super();
    this.variable = variable;
    this.control = control;
  }

  toString(): string {
    return `${this.control.kind} ${this.variable}`;
  }
}

const toValue = (value: ControlValue): Value =>
  typeof value === "string" || Number.isInteger(value) ? value : double(value);

const knobParts = {
  label: arg.text("What to call it; by default the variable's name"),
  variable: arg.text("The variable that gets the value").required(),
};

export const slider = defineCommand({
  name: "slider",
  summary: "Makes a slider for interact.",
  example: "slider period 2 10 -step 0.5 -value 5",
  role: "script",
  options: {
    step: arg.number("The distance between its stops", { above: 0 }),
    value: arg.number("Where it starts; by default at its least"),
    label: knobParts.label,
  },
  positionals: {
    variable: knobParts.variable,
    from: arg.number("The least value").required(),
    to: arg.number("The greatest value").required(),
  },
  run: (args) => new Knob(args.variable, sliderControl(args.label ?? args.variable, args)),
});

export const dropdown = defineCommand({
  name: "dropdown",
  summary: "Makes a drop-down list for interact.",
  example: "dropdown delay {max min}",
  role: "script",
  options: { value: arg.text("The choice that it starts at; by default the first"), label: knobParts.label },
  positionals: { variable: knobParts.variable, choices: arg.list(arg.text("The choices")).required() },
  run: ({ variable, label = variable, choices, value }) => new Knob(variable, dropdownControl(label, choices, value)),
});

export const interactCommand = defineCommand({
  name: "interact",
  summary: "Shows sliders and drop-downs, and runs a script again whenever one moves, redrawing its output in place.",
  details:
    "The script runs at global level. The constraints that it sets last only while it runs. Outside a notebook it runs once.",
  example: "interact [slider period 2 10] {create_clock -name clk -period $period clk; plot_slack}",
  role: "script",
  // The script runs again long after the file that gave it has ended.
  isPrivileged: true,
  positionals: { words: arg.value("One or more of slider and dropdown, then the script").required().repeated() },
  run({ words }, { shell, interpreter }) {
    const knobs = words.slice(0, -1).filter((word) => word instanceof Knob);
    const script = words[words.length - 1];
    if (knobs.length === 0 || knobs.length < words.length - 1 || script instanceof Knob) {
      throw new TclError("interact takes controls, then a script", {
        fix: "For example: interact [slider period 2 10] {...}",
      });
    }
    interact(
      shell,
      knobs.map(({ control }) => control),
      (values) =>
        interpreter.atGlobalLevel(() => {
          for (const [index, { variable }] of knobs.entries())
            interpreter.setVariable(variable, toValue(values[index]));
          const result = toText(interpreter.eval(script));
          if (result !== "") interpreter.output.stdout(`${result}\n`);
        }),
    );
  },
});

function toMeasure(value: Value): number {
  const number = /^-?INF$/i.test(toText(value)) ? Number(toText(value).replace(/inf/i, "Infinity")) : asDouble(value);
  if (number !== undefined) return number;
  throw new TclError(`-measure must give a number, or names and numbers, but gave "${toText(value)}"`);
}

function toMeasures(result: Value, name: string): Record<string, number> {
  const words = toList(result);
  if (words.length % 2 === 1 || words.length === 0) return { [name]: toMeasure(result) };
  return Object.fromEntries(
    words.flatMap((word, at) => (at % 2 === 0 ? [[toText(word), toMeasure(words[at + 1])]] : [])),
  );
}

export const sweepCommand = defineCommand({
  name: "sweep",
  summary: "Runs a script for each value of a variable, and plots and tabulates the slack or any other result.",
  details: "Each run starts from the same constraints, and they are as before when the sweep ends.",
  example: "sweep period -from 2 -to 10 -step 0.5 {create_clock -name clk -period $period clk}",
  role: "script",
  options: {
    from: arg.number("The first value"),
    to: arg.number("The last value"),
    step: arg.number("By default a tenth of the way"),
    values: arg.list(arg.text("The values one by one")),
    measure: arg.value("A script that gives a number, or a dict of them; by default the worst and the total slack"),
  },
  positionals: { variable: knobParts.variable, script: arg.value("What to change for each value").required() },
  anyOf: [["from", "values"]],
  exclusive: [["from", "values"]],
  needs: { from: ["to"], to: ["from"], step: ["from"] },
  run({ variable, script, from = 0, to = 0, step, values: texts, measure }, { shell, interpreter }) {
    const numbers = texts?.map((text) => asDouble(text) ?? Number.NaN) ?? steps(from, to, step);
    const values = texts && !numbers.every(Number.isFinite) ? texts : numbers;
    sweep(shell, variable, values, (value) => {
      interpreter.setVariable(variable, toValue(value));
      interpreter.eval(script);
      return measure === undefined
        ? undefined
        : toMeasures(interpreter.eval(measure), toText(measure).trim().slice(0, 40));
    });
  },
});
