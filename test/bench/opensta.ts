/** Edgewise and Debian's OpenSTA in turn on the same files. Arguments choose the sizes: 100k, 1M (by default both). */
import { benchmarkDesign, EDGEWISE, measure, median, OPENSTA, printRow, type Run } from "./support/measure.ts";

const SIZES = [
  { name: "100k", copies: 6, repeats: 3 },
  { name: "1M", copies: 60, repeats: 1 },
].filter(({ name }) => process.argv.length <= 2 || process.argv.includes(name));

/** The tools' effective capacitance models differ, as do OpenSTA's own releases. */
const TOLERANCE = { netlist: { wns: 0.002, tns: 0.001 }, routed: { wns: 0.01, tns: 0.03 } };

const figure = ({ output }: Run, name: string) => Number(new RegExp(`^${name}(?: max)? (\\S+)`, "m").exec(output)?.[1]);
const cost = ({ seconds, megabytes }: Run) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;

function inTurn(folder: string, script: string, repeats: number): Run[][] {
  const pairs = Array.from({ length: repeats }, () => [EDGEWISE, OPENSTA].map((tool) => measure(tool, folder, script)));
  return [0, 1].map((tool) => pairs.map((pair) => pair[tool]));
}

printRow("Work", "Edgewise", "OpenSTA", "Ratio", "WNS, TNS (OpenSTA's)");
printRow(..."-----");
for (const { name, copies, repeats } of SIZES) {
  const folder = benchmarkDesign(copies);
  for (const [script, tolerance] of Object.entries(TOLERANCE)) {
    const [ours, theirs] = inTurn(folder, `${script}.tcl`, repeats).map(median);
    const [wns, tns] = ["wns", "tns"].map((total) => [figure(ours, total), figure(theirs, total)]);
    const agrees = Math.abs(wns[0] - wns[1]) <= tolerance.wns && Math.abs(tns[0] / tns[1] - 1) <= tolerance.tns;
    if (!agrees) process.exitCode = 1;
    printRow(
      `${name}, ${script}`,
      cost(ours),
      cost(theirs),
      `${(theirs.seconds / ours.seconds).toFixed(1)}x`,
      `${wns[0]}, ${tns[0]} (${wns[1]}, ${tns[1]})${agrees ? "" : " DISAGREE"}`,
    );
  }
  if (name !== "100k") continue;
  const [[ours], [theirs]] = inTurn(folder, "edits.tcl", 1);
  const totals = ({ output }: Run) => [...output.matchAll(/^tns(?: max)? (\S+)/gm)].map(([, value]) => Number(value));
  const [our, their] = [totals(ours), totals(theirs)];
  const agrees =
    our.length === their.length &&
    our.every((value, at) => Math.abs(value - their[at]) <= 0.011 + Math.abs(value) * 0.001);
  if (!agrees) process.exitCode = 1;
  for (const edit of ["resize", "exception", "period", "paths"]) {
    const [mine, other] = [ours, theirs].map((run) => figure(run, `${edit}:`));
    printRow(
      `${name}, ${edit}`,
      `${mine} ms`,
      `${other} ms`,
      `${(other / mine).toFixed(1)}x`,
      agrees ? `all ${our.length} agree` : "DISAGREE",
    );
  }
}
