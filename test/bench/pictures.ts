/**
 * Times each picture from request to last message, PNG included, through a real kernel:
 * `npm run bench -- pictures [COPIES]`. The benchmark's cells are placed in the netlist's order.
 */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readTextChunks } from "../../lib/formats/input/read.ts";
import { writeOutput } from "../../lib/formats/input/write.ts";
import { EXPLORER_CHANNEL, EXPLORER_MEDIA_TYPE, type ExplorerOutput } from "../../lib/views/explorer/protocol.ts";
import { type Exchange, TestKernel } from "../support/kernel.ts";
import { benchmarkDesign } from "./support/measure.ts";

const RUNS = 3;
const PICTURES = [
  "plot_slack",
  "report_checks -group_path_count 100",
  "plot_floorplan -paths 3",
  "plot_floorplan -color density",
  "plot_path",
  "plot_schematic",
  "plot_modules",
  "plot_depth",
  "report_causes",
];

const folder = benchmarkDesign(Number(process.argv[2] ?? 60));
const scratch = mkdtempSync(join(tmpdir(), "edgewise-"));

function writePlacement(): void {
  const cells = [...readTextChunks(join(folder, "top.v"))].flatMap((text) =>
    [...text.matchAll(/^\s*(\w+) (\w+) ?\(\./gm)].map((match) => match.slice(1)),
  );
  const side = Math.ceil(Math.sqrt(cells.length));
  const macros = [...new Set(cells.map(([type]) => type))].map(
    (type) => `MACRO ${type} SIZE 1 BY 1.4 ; PIN A END A END ${type}\n`,
  );
  writeOutput(join(scratch, "top.lef"), macros);
  writeOutput(join(scratch, "top.def"), [
    `DESIGN top ; UNITS DISTANCE MICRONS 10 ; DIEAREA ( 0 0 ) ( ${14 * side} ${14 * side} ) ; COMPONENTS ${cells.length} ;\n`,
    ...cells.map(
      ([type, name], at) => `- ${name} ${type} + PLACED ( ${14 * (at % side)} ${14 * Math.floor(at / side)} ) N ;\n`,
    ),
    "END COMPONENTS END DESIGN\n",
  ]);
}

async function measure(name: string, run: () => Promise<Exchange>, runs = RUNS): Promise<Exchange> {
  const seconds: string[] = [];
  for (;;) {
    const start = performance.now();
    const exchange = await run();
    if (exchange.traceback) throw new Error(exchange.traceback);
    if (seconds.push(((performance.now() - start) / 1000).toFixed(2)) < runs) continue;
    const bytes = Buffer.byteLength(JSON.stringify([exchange.bundles, exchange.of("comm_msg")]));
    console.log(`${name.padEnd(38)} ${`${Math.round(bytes / 1000)} kB`.padStart(7)}  ${seconds.join(", ")} s`);
    return exchange;
  }
}

writePlacement();
const kernel = await TestKernel.start(folder);
try {
  await measure(
    "load and time",
    () => kernel.execute("read_liberty cells.lib; read_verilog top.v; link_design top; read_sdc top.sdc; report_wns"),
    1,
  );
  await measure(
    "read_def",
    () => kernel.execute(`read_lef {${join(scratch, "top.lef")}}; read_def {${join(scratch, "top.def")}}`),
    1,
  );
  for (const code of PICTURES) await measure(code, () => kernel.execute(code));
  const { bundles } = await measure("explore_timing", () => kernel.execute("explore_timing"));
  const { id, state, panels: first } = Object.assign({}, ...bundles)[EXPLORER_MEDIA_TYPE] as ExplorerOutput;
  const gesture = (change: object, panels: string[]) => () =>
    kernel.ask("comm_open", {
      comm_id: crypto.randomUUID(),
      target_name: EXPLORER_CHANNEL,
      data: { id, state: { ...state, ...change }, panels, fingerprint: first.heading?.fingerprint },
    });
  await measure("explorer: brush", gesture({ range: [-0.05, 0.05] }, ["paths", "floorplan", "detail"]));
  await measure("explorer: click a path", gesture({}, ["floorplan", "detail"]));
  await measure("explorer: zoom to cells", gesture({ window: { x1: 100, y1: 100, x2: 155, y2: 155 } }, ["floorplan"]));
} finally {
  await kernel.stop();
  rmSync(scratch, { recursive: true });
}
