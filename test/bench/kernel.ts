/** The kernel's latency, and its memory over long use: `npm run bench -- kernel [CELLS]`. */
import { setTimeout as sleep } from "node:timers/promises";
import { useForLong } from "../kernel/long-use.ts";
import { TestKernel } from "../support/kernel.ts";
import { edgewise } from "../support/programs.ts";
import { Scratch } from "../support/scratch.ts";

async function milliseconds(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

function report(what: string, samples: number[]): void {
  const sorted = samples.toSorted((a, b) => a - b);
  const [median, most] = [sorted[sorted.length >> 1], sorted[sorted.length - 1]];
  console.log(
    `${what.padEnd(44)} median ${median.toFixed(1).padStart(7)} ms, most ${most.toFixed(1).padStart(7)} ms of ${sorted.length}`,
  );
}

async function repeat(count: number, measure: () => Promise<number>): Promise<number[]> {
  const samples: number[] = [];
  while (samples.length < count) samples.push(await measure());
  return samples;
}

async function timeToFirst(ask: (kernel: TestKernel) => Promise<unknown>): Promise<number> {
  const start = performance.now();
  const kernel = await TestKernel.start();
  await ask(kernel);
  const time = performance.now() - start;
  await kernel.stop();
  return time;
}

async function timeInterrupt(kernel: TestKernel, code: string): Promise<number> {
  const { done } = kernel.begin(code);
  await sleep(300);
  return milliseconds(() => Promise.all([kernel.interrupt(), done]));
}

const scratch = new Scratch();
const empty = scratch.write("empty.tcl", "");
await edgewise(["--version"]);
report("edgewise run, an empty script", await repeat(9, () => milliseconds(() => edgewise(["run", empty]))));
scratch.remove();
report("Start to kernel_info_reply", await repeat(9, () => timeToFirst((kernel) => kernel.ask("kernel_info_request"))));
report("Start to a first cell's reply", await repeat(9, () => timeToFirst((kernel) => kernel.evaluate("set a 1"))));

const kernel = await TestKernel.start();
await kernel.evaluate("set a 1");
const timeCell = (code: string) => () => milliseconds(() => kernel.evaluate(code));
report("A trivial Tcl cell, to idle", await repeat(500, timeCell("incr a")));
report("The first TypeScript cell", await repeat(1, timeCell("%%ts\nlet b = 1")));
report("A trivial TypeScript cell", await repeat(100, timeCell("%%ts\nb++")));
report("Interrupting a Tcl loop", await repeat(5, () => timeInterrupt(kernel, "while 1 {}")));
report("Interrupting a JavaScript loop", await repeat(5, () => timeInterrupt(kernel, "%%ts\nfor (;;);")));
await kernel.stop();

const cells = Number(process.argv[2] ?? 10_000);
const { megabytes, disagreements } = await useForLong(cells);
console.log(`Live memory at each tenth of ${cells} cells, MB: ${megabytes.map((size) => size.toFixed(1)).join(" ")}`);
console.log(`Answers that differ from a fresh load's: ${disagreements.length}`);
if (disagreements.length > 0) process.exitCode = 1;
