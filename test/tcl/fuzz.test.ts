import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { Interrupted } from "../../lib/support/errors.ts";
import { silentMonitor } from "../../lib/support/monitor.ts";
import { commandHelp, contextAt, TclError, toText } from "../../lib/tcl/index.ts";
import { defined } from "../support/defined.ts";
import { testInterpreter } from "./support.ts";

const settings = { seed: Number(process.env.FUZZ_SEED ?? 86), numRuns: Number(process.env.FUZZ_RUNS ?? 1000) };

/** Every script must end in a result or in an error with a place. It runs restricted, and endless loops are interrupted. */
function survivor() {
  let polls = 0;
  let runs = 0;
  let { interpreter } = testInterpreter();
  const poll = () => {
    if (++polls > 30) throw new Interrupted();
  };
  return (script: string) => {
    polls = 0;
    if (runs++ % 50 === 0) ({ interpreter } = testInterpreter({ monitor: { ...silentMonitor, poll } }));
    try {
      toText(interpreter.restricted("Fuzzing.", () => interpreter.eval(script, { origin: { file: "fuzz.tcl" } })));
    } catch (error) {
      if (error instanceof Interrupted) return;
      if (!(error instanceof TclError)) throw error;
      expect(error.describe()).toMatch(/\n {2}at fuzz\.tcl:\d+:\d+\n/);
    }
  };
}

it("survives truncated and mutated scripts", () => {
  const scripts = readFileSync(new URL("cases.txt", import.meta.url), "utf8")
    .split("\n")
    .slice(1);
  const edit = fc.tuple(
    fc.nat(300),
    fc.nat(6),
    fc.constantFrom("", ...'{}[]"$\\() \n;#*-09\0\ud800', "::", "{*}", "end"),
  );
  const survives = survivor();
  const property = fc.property(
    fc.constantFrom(...scripts),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    (original, edits) => {
      let script = original.replaceAll("⏎", "\n");
      for (const [place, removed, inserted] of edits) {
        const at = place % (script.length + 1);
        script = script.slice(0, at) + inserted + (removed === 6 ? "" : script.slice(at + removed));
      }
      survives(script);
      expect(contextAt(script, script.length).start).toBeLessThanOrEqual(script.length);
    },
  );
  fc.assert(property, { ...settings, endOnFailure: true });
});

it("survives any command with awkward arguments", () => {
  const { interpreter } = testInterpreter();
  const commands = interpreter
    .commandNames()
    .flatMap((name) => [name, ...defined(commandHelp(interpreter, name)).subcommands.map((sub) => `${name} ${sub}`)]);
  const words =
    "{} 0 1 -1 2.5 1e400 NaN 99999999999999999999 end a a(b) ::x::y {a\\ b} {a\\ 1\\ b\\ 2} \\{ * % %s -- -all -index -start stdout constructor __proto__ \\0";
  const survives = survivor();
  const argument = fc.constantFrom(...words.split(/(?<!\\) /).map((word) => word.replaceAll("\\ ", " ")));
  const property = fc.property(fc.constantFrom(...commands), fc.array(argument, { maxLength: 4 }), (command, args) =>
    survives([command, ...args].join(" ")),
  );
  fc.assert(property, { ...settings, numRuns: settings.numRuns * 3, endOnFailure: true });
});
