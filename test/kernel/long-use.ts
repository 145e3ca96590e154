import fc from "fast-check";
import { TestKernel } from "../support/kernel.ts";
import { SMALL_DESIGN, writeSmallDesign } from "./small-design.ts";

const checkpoints = 10;
const answer =
  "list [worst_slack -max] [total_negative_slack -max] [get_property [get_cells middle] ref_name] [llength [all_clocks]]";
const liveMegabytes = `%%ts
(await import("node:v8")).setFlagsFromString("--expose-gc");
(await import("node:vm")).runInNewContext("gc")();
(process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers) / 2 ** 20`;

/** The cells of a notebook, each with the forms that a user edits it into. */
const editable: Readonly<Record<string, (n: number) => string>> = {
  clock: (n) => `create_clock -period ${0.5 + n / 1000} clk`,
  margin: (n) => (n % 4 === 0 ? "# none" : `set_clock_uncertainty ${n / 5000} clk`),
  cycles: (n) => (n % 2 === 0 ? "# none" : "set_multicycle_path 2 -to capture/D"),
  derate: (n) => `%%ts\nconst derate = ${1 + n / 2000}; tcl\`set_timing_derate -late \${derate}\`;`,
};

export interface LongUse {
  /** The session's live memory after each tenth of the cells. */
  readonly megabytes: number[];
  /** Checkpoints at which a new kernel, given the notebook as it then stood, answered otherwise. */
  readonly disagreements: { readonly long: unknown; readonly fresh: unknown }[];
}

/** Edits, deletes, interrupts, resizes and reloads at random in one kernel. */
export async function useForLong(cellCount: number, comparisons = checkpoints): Promise<LongUse> {
  const kernel = await TestKernel.start();
  writeSmallDesign(kernel.scratch);
  const notebook = new Map([
    ["load", SMALL_DESIGN.load],
    ...Object.entries(editable).map(([id, form]) => [id, form(1)] as const),
  ]);
  let buffer = "SLOW";
  const runAll = async (target: TestKernel): Promise<void> => {
    for (const [cellId, code] of notebook) await target.evaluate(code, { cellId });
    await target.evaluate(`replace_cell middle ${buffer}`, { cellId: "resize" });
  };

  async function step(kind: number, n: number): Promise<void> {
    if (kind < 50) {
      const [cellId, form] = Object.entries(editable)[kind % 4];
      notebook.set(cellId, form(n));
      await kernel.evaluate(form(n), { cellId });
    } else if (kind < 60) {
      buffer = n % 2 === 0 ? "SLOW" : "FAST";
      await kernel.evaluate(`replace_cell middle ${buffer}`, { cellId: "resize" });
    } else if (kind < 66) {
      await kernel.evaluate("set_false_path -to capture/D", { cellId: `brief-${n}` });
      await kernel.evaluate(answer, { deletedCells: [`brief-${n}`] });
    } else if (kind < 70) await kernel.execute("set_false_path -from launch/CK; error oops", { cellId: "margin" });
    else if (kind < 74) {
      const { exchange, done } = kernel.begin("set_false_path -from launch/CK; while 1 {worst_slack}", {
        cellId: "cycles",
      });
      while (exchange.published.length === 0) await new Promise((resolve) => setTimeout(resolve, 1));
      await Promise.all([kernel.interrupt(), done]);
    } else if (kind < 76) await runAll(kernel);
    else await kernel.evaluate(kind < 88 ? "report_checks" : answer, { cellId: `look-${n}` });
  }

  const result: LongUse = { megabytes: [], disagreements: [] };
  try {
    await runAll(kernel);
    const steps = fc.sample(fc.noBias(fc.tuple(fc.nat(99), fc.nat(999))), { seed: 7, numRuns: cellCount });
    for (let checkpoint = 1; checkpoint <= checkpoints; checkpoint++) {
      for (const [kind, n] of steps.splice(0, cellCount / checkpoints)) await step(kind, n);
      result.megabytes.push(Number(await kernel.evaluate(liveMegabytes)));
      if (checkpoint <= checkpoints - comparisons) continue;
      const other = await TestKernel.start(kernel.scratch.folder);
      await runAll(other);
      const [long, fresh] = [await kernel.evaluate(answer), await other.evaluate(answer)];
      await other.stop();
      if (long !== fresh) result.disagreements.push({ long, fresh });
    }
  } finally {
    await kernel.stop();
  }
  return result;
}
