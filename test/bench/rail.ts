// npm run bench -- rail [SIDE]: solves ibmpg1 and a generated mesh of SIDE × SIDE nodes from SPICE decks, and extracts
// and solves a generated layout of about as many cells.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeOutput } from "../../lib/formats/input/write.ts";
import { sharedPath } from "../support/requirements.ts";
import { EDGEWISE, measure, printRow } from "./support/measure.ts";

const side = Number(process.argv[2] ?? 1000);
const PAD_PITCH = 100;

/** Resistances and loads vary from place to place, and the two directions differ tenfold. */
function* mesh(): Iterable<string> {
  yield "* A mesh with a pad behind 0.25 ohm at every hundredth node\n";
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x++) {
      const [id, noise] = [`${x}_${y}`, 1 + ((x * 7919 + y * 104729) % 97) / 97];
      if (x > 0) yield `Rh${id} n_${x - 1}_${y} n_${id} ${noise.toFixed(3)}\n`;
      if (y > 0) yield `Rv${id} n_${x}_${y - 1} n_${id} ${(noise / 10).toFixed(4)}\n`;
      yield `I${id} n_${id} 0 ${noise.toFixed(2)}u\n`;
      if (x % PAD_PITCH === 0 && y % PAD_PITCH === 0) yield `Rp${id} n_${id} p_${id} 0.25\nV${id} p_${id} 0 1\n`;
    }
  }
}

/** Rows of gates on M1 rails, under M2 stripes and M3 straps. */
function* layout(): Iterable<string> {
  const [width, height] = [side * 1000, side * 2000];
  yield `VERSION 5.8 ;\nDESIGN rows ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( ${width} ${height} ) ;\nVIAS 2 ;\n`;
  for (const [name, layers] of Object.entries({ v1: "M1 V1 M2", v2: "M2 V2 M3" }))
    yield `- ${name} + VIARULE r + CUTSIZE 100 100 + LAYERS ${layers} + CUTSPACING 80 80 + ENCLOSURE 20 20 20 20 + ROWCOL 1 3 ;\n`;
  yield `END VIAS\nCOMPONENTS ${side * side} ;\n`;
  for (let at = 0; at < side * side; at++) {
    const row = Math.floor(at / side);
    yield `- u${at} NAND2 + PLACED ( ${(at % side) * 1000} ${row * 2000} ) ${row % 2 ? "FS" : "N"} ;\n`;
  }
  yield "END COMPONENTS\nSPECIALNETS 2 ;\n";
  for (const [index, name] of ["VSS", "VDD"].entries()) {
    yield `- ${name} ( * ${name} ) + USE ${index ? "POWER" : "GROUND"} + ROUTED M1 0 ( 0 0 ) ( 0 0 )\n`;
    const every = (first: number, step: number, end: number): number[] =>
      Array.from({ length: Math.floor((end - first) / step) + 1 }, (_, at) => first + at * step);
    const [rails, stripes, straps] = [
      every(index * 2000, 4000, height),
      every(2000 + index * 2000, 20000, width),
      every(5000 + index * 2000, 50000, height),
    ];
    for (const y of rails) yield `NEW M1 200 ( 0 ${y} ) ( ${width} ${y} )\n`;
    for (const y of straps) yield `NEW M3 1000 ( 0 ${y} ) ( ${width} ${y} )\n`;
    for (const x of stripes) {
      yield `NEW M2 500 ( ${x} 0 ) ( ${x} ${height} )\n`;
      for (const y of rails) yield `NEW M1 0 ( ${x} ${y} ) v1\n`;
      for (const y of straps) yield `NEW M2 0 ( ${x} ${y} ) v2\n`;
    }
    yield ";\n";
  }
  yield "END SPECIALNETS\nNETS 0 ;\nEND NETS\nEND DESIGN\n";
}

const folder = mkdtempSync(join(tmpdir(), "edgewise-rail-"));
const cells = join(process.cwd(), "notebooks", "designs", "lanes");
writeOutput(join(folder, "mesh.sp"), mesh());
writeOutput(join(folder, "rows.def"), layout());
const JOBS = {
  ibmpg1: `read_supply_parasitics -spice {${sharedPath("corpus", "rail", "ibmpg1", "ibmpg1.spice.gz")}}`,
  [`Mesh of ${side * side} nodes`]: "read_supply_parasitics -spice mesh.sp",
  [`Layout of ${side * side} cells`]: `read_liberty {${cells}/cells_1v0.lib}; read_lef {${cells}/cells.lef}; read_def rows.def
    create_taps -supply_net VDD -layer M3 -point {10 7}; create_taps -supply_net VSS -layer M3 -point {10 5}`,
};
printRow("Grid", "calculate_rail_voltage", "Whole run", "Peak memory");
for (const [name, setUp] of Object.entries(JOBS)) {
  writeOutput(join(folder, "run.tcl"), `${setUp}\nputs "took [time {calculate_rail_voltage -static}]"\n`);
  const { seconds, megabytes, output } = measure(EDGEWISE, folder, "run.tcl");
  const solving = Number(/took (\d+)/.exec(output)?.[1]) / 1e6;
  printRow(name, `${solving.toFixed(2)} s`, `${seconds.toFixed(1)} s`, `${megabytes.toFixed(0)} MB`);
}
rmSync(folder, { recursive: true });
