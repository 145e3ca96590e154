import { expect, it } from "vitest";
import { commandRegistry } from "../../lib/commands/index.ts";
import { InputError } from "../../lib/support/errors.ts";
import { TIMED } from "../formats/samples.ts";
import { runs, SEED } from "../support/mutations.ts";
import { pick, seededRandom } from "../support/random.ts";
import { testWorkspace } from "../support/workspace.ts";

const WORDS =
  String.raw`{} 0 1 -1 2 0.5 1e-9 1e30 NaN * / . clk in[0] out r1 r1/D r2/CK r1/Q u u/a[0] q NAND top sample/DFF
  {{}} {1,2} [list\ 1\ 2\ 3] \{ \0 __proto__ constructor max rise [get_pins\ */*] [get_cells\ *] [get_nets\ *] [all_clocks] [get_libs\ *]`
    .split(/(?<!\\)\s+/)
    .map((word) => word.replaceAll("\\ ", " "));

// Restricted, so that nothing is written and no program runs.
it("meets any command with awkward words by a result or a message, never a crash", () => {
  const random = seededRandom(SEED);
  const commands = commandRegistry()
    .groups.flatMap((group) => group.commands)
    .filter(({ isPrivileged }) => !isPrivileged);
  const crashes = new Map();
  let bench = testWorkspace();
  for (let run = 0; run < runs(600); run++) {
    if (run % 30 === 0) (bench = testWorkspace({ isNotebook: run % 60 === 0 })).tcl(TIMED);
    const { name, options = {}, positionals = {} } = pick(random, commands);
    const given = Object.entries(options).filter(
      ([, option], _, all) => option.traits.isRequired || random() * all.length < 1.2,
    );
    const words = [
      ...given.flatMap(([key, option]) =>
        option.traits.type === "flag" ? `-${key}` : [`-${key}`, pick(random, WORDS)],
      ),
      ...Object.keys(positionals).flatMap(() => (random() < 0.85 ? pick(random, WORDS) : [])),
    ];
    const script = `${[name, ...words].join(" ")}; report_worst_slack`;
    try {
      bench.workspace.interpreter.restricted("Fuzzing.", () => bench.cell(`${run % 7}`, script));
      for (const view of bench.seen.views.splice(0)) [view.html?.(), view.vegaLite?.(), view.table?.()];
    } catch (error) {
      if (!(error instanceof InputError))
        crashes.set(
          String((error as Error).stack)
            .split("\n", 2)
            .join(),
          script,
        );
    }
  }
  expect([...crashes].map(([crash, script]) => `${script}: ${crash}`)).toEqual([]);
});
