// npm run bench -- reports [COPIES]: times reports and checks, each from a freshly linked design that has not been timed.
import { testWorkspace } from "../support/workspace.ts";
import { benchmarkDesign, printRow } from "./support/measure.ts";

const RUNS = 3;
const EXCEPTIONS = `set_propagated_clock [all_clocks]
set_false_path -to [lrange [all_outputs] 0 9]
set_multicycle_path 2 -from [lrange [all_registers] 0 299]`;

const JOBS = [
  ["report_wns", ""],
  ["check_constraints", ""],
  ["check_constraints", EXCEPTIONS],
  ["explain_path", ""],
  ["report_check_types -violators", ""],
  ["report_clock_skew", EXCEPTIONS],
  ["report_clock_min_period", EXCEPTIONS],
];

process.chdir(benchmarkDesign(Number(process.argv[2] ?? 6)));
const { tcl } = testWorkspace();
tcl("read_liberty cells.lib; read_verilog top.v");
printRow("Command", "Constraints", "CPU time", "Wall time");
for (const [command, constraints] of JOBS) {
  const runs = Array.from({ length: RUNS }, () => {
    tcl(`link_design top; read_sdc top.sdc\n${constraints}`);
    const [usage, start] = [process.cpuUsage(), performance.now()];
    tcl(command);
    const { user, system } = process.cpuUsage(usage);
    return { cpu: (user + system) / 1e6, wall: (performance.now() - start) / 1e3 };
  });
  const { cpu, wall } = runs.sort((a, b) => a.cpu - b.cpu)[RUNS >> 1];
  printRow(command, constraints ? "with exceptions" : "plain", `${cpu.toFixed(1)} s`, `${wall.toFixed(1)} s`);
}
