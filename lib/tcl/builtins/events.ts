import { sleep } from "../../support/process.ts";
import { choose } from "../choices.ts";
import { TclError, wrongArguments } from "../errors.ts";
import { attempt } from "../flow.ts";
import type { Interpreter } from "../interpreter.ts";
import { asNumber, isInteger } from "../numbers.ts";
import { list, toText, type Value } from "../values.ts";
import { splitElement, type VariableTrace } from "../variables.ts";
import { scriptOf } from "./control.ts";
import type { Builtins } from "./table.ts";

interface Timer {
  readonly id: string;
  readonly script: Value;
  /** Undefined for `after idle`. */
  readonly due: number | undefined;
}

/** The scripts of `after`. As in tclsh, they run only within `update` and `vwait`. */
class Timers {
  pending: Timer[] = [];
  count = 0;
}

function runDue(interpreter: Interpreter, idleOnly: boolean): void {
  const timers = interpreter.state(Timers);
  const now = performance.now();
  const ready = timers.pending.filter(({ due }) => due === undefined || (!idleOnly && due <= now));
  for (const timer of ready.sort((a, b) => (a.due ?? now + 1) - (b.due ?? now + 1))) {
    if (!timers.pending.includes(timer)) continue;
    timers.pending = timers.pending.filter((other) => other !== timer);
    const ending = attempt(() => interpreter.atGlobalLevel(() => interpreter.execute(timer.script)));
    if (!(ending instanceof TclError)) continue;
    if (interpreter.hasCommand("::bgerror")) interpreter.call("::bgerror", ending.message);
    else interpreter.output.stderr(`${ending.errorInfo}\n`);
  }
}

function after(interpreter: Interpreter, [first, ...rest]: readonly Value[], name: string): Value {
  const timers = interpreter.state(Timers);
  const delay = asNumber(first);
  const action = isInteger(delay) ? "timer" : choose(first, ["cancel", "idle", "info"], "argument");
  if (rest.length === 0) {
    if (action === "info") return list(timers.pending.map(({ id }) => id).reverse());
    if (action !== "timer")
      throw wrongArguments(`${name} ${action} ${action === "idle" ? "script ?script ...?" : "id|command"}`);
    sleep(Number(delay), interpreter.monitor);
    return "";
  }
  const script = scriptOf(rest);
  if (action === "timer" || action === "idle") {
    interpreter.requireUnrestricted("scheduling a script");
    const id = `after#${timers.count++}`;
    timers.pending.push({
      id,
      script,
      due: action === "idle" ? undefined : performance.now() + Math.max(0, Number(delay)),
    });
    return id;
  }
  const text = toText(script);
  const timer = timers.pending.findLast(
    (each) => each.id === text || (action === "cancel" && toText(each.script) === text),
  );
  if (action === "cancel") timers.pending = timers.pending.filter((other) => other !== timer);
  else if (timer) return list([timer.script, timer.due === undefined ? "idle" : "timer"]);
  else throw new TclError(`event "${text}" doesn't exist`);
  return "";
}

function vwait(interpreter: Interpreter, [name]: readonly Value[]): Value {
  const timers = interpreter.state(Timers);
  const variable = interpreter.globalFrame.ensure(...splitElement(toText(name)), "trace");
  let changed = false;
  const watch: VariableTrace = { operations: ["write", "unset"], fire: () => (changed = true) };
  variable.traces = [watch, ...(variable.traces ?? [])];
  try {
    while (!changed) {
      if (timers.pending.length === 0)
        throw new TclError(`can't wait for variable "${toText(name)}": would wait forever`);
      interpreter.tick();
      sleep(Math.min(...timers.pending.map(({ due }) => due ?? 0)) - performance.now(), interpreter.monitor);
      runDue(interpreter, false);
    }
  } finally {
    variable.traces = variable.traces?.filter((trace) => trace !== watch);
  }
  return "";
}

export const eventCommands: Builtins = {
  "after option ?arg ...?": after,
  "vwait name": vwait,
  "update ?idletasks?": (interpreter, [option]) => {
    runDue(interpreter, option !== undefined && choose(option, ["idletasks"]) === "idletasks");
    return "";
  },
};
