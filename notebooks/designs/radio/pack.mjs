// Keeps the results of build.tcl: the netlist and the delays compressed, and nextpnr's own figures for comparison.
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

for (const name of ["radio.json", "radio.sdf"]) {
  writeFileSync(`${name}.gz`, gzipSync(readFileSync(`impl/edgewise/${name}`), { level: 9 }));
}
const { fmax } = JSON.parse(readFileSync("impl/edgewise/nextpnr/report.json", "utf8"));
writeFileSync("radio.report.json", `${JSON.stringify({ fmax }, undefined, 2)}\n`);
