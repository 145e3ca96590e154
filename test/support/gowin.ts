import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import type { ReportStep, TimingReport } from "../../lib/formats/gowin/timing-report.ts";
import { Scratch } from "./scratch.ts";
import { testWorkspace } from "./workspace.ts";

function steps(...rows: [time: number, delay: number, type: string, node: string, site?: string][]): ReportStep[] {
  return rows.map(([time, delay, type, node, site = ""]) => ({
    time,
    delay,
    type,
    edges: site && "RR",
    fanout: site ? 1 : undefined,
    site,
    node,
  }));
}

const clockPath = (time: number, register: string, site: string) =>
  steps(
    [time, time, "", "active clock edge time"],
    [time, 0, "", "clk"],
    [time, 0, "tCL", "clk_ibuf/I", "IOL7[A]"],
    [time + 1, 1, "tINS", "clk_ibuf/O", "IOL7[A]"],
    [time + 3, 2, "tNET", `${register}/CLK`, site],
  );

/** A report with one failing path: 2 + 3 - 0.5 is required, and 3 + 0.5 + 1.25 arrives. */
export const SAMPLE_REPORT: TimingReport = {
  messages: [
    ["Part Number", "GW1NR-LV9QN88PC6/I5"],
    ["Created Time", "Mon Apr 7 17:53:43 2025"],
  ],
  runSummary: [["Setup Delay Model", "Slow 1.14V 85C C6/I5"]],
  clocks: [{ name: "clk", type: "Base", period: 2, rise: 0, fall: 1, source: "", master: "", objects: "clk" }],
  frequencies: [{ clock: "clk", constraint: 500, achieved: 444.444, logicLevel: 1, entity: "TOP" }],
  negativeSlack: [{ clock: "clk", check: "setup", total: -0.25, endpoints: 1 }],
  paths: [
    {
      check: "setup",
      command: "report_timing -setup",
      rows: [
        {
          slack: -0.25,
          from: "a/Q",
          to: "<b>/D",
          fromClock: "clk:[R]",
          toClock: "clk:[R]",
          relation: 2,
          skew: 0,
          dataDelay: 1.75,
          arrival: 4.75,
          required: 4.5,
          logicLevel: 1,
          arrivalSteps: [
            ...clockPath(0, "a", "R3C9[0][A]"),
            ...steps([3.5, 0.5, "tC2Q", "a/Q", "R3C9[0][A]"], [4.75, 1.25, "tNET", "<b>/D", "R5C12[1][A]"]),
          ],
          requiredSteps: [...clockPath(2, "<b>", "R5C12[1][A]"), ...steps([4.5, -0.5, "tSu", "<b>"])],
        },
      ],
    },
  ],
  pulses: [],
  fanouts: [
    { command: "report_high_fanout_nets", rows: [{ fanout: 2, name: "clk_d", worstSlack: -0.25, maxDelay: 2 }] },
  ],
  congestion: [{ command: "report_route_congestion", rows: [{ site: "R3C9", congestion: 0.125 }] }],
  exceptions: [],
  constraints: [{ type: "TC_CLOCK", state: "Activated", command: "create_clock -period 2 [get_ports {clk}]" }],
};

export const NANO_9K = "GW1NR-LV9QN88PC6/I5";

/** Writes a project into a new folder, removed when the test ends. The files are by path within it. */
export function writeProject(files: Record<string, string | Uint8Array>, part = NANO_9K): string {
  const scratch = new Scratch("edgewise gowin é ");
  const { folder } = scratch;
  onTestFinished(() => scratch.remove());
  const listed = Object.keys(files)
    .filter((path) => path.startsWith("src/"))
    .map(
      (path) => `<File path="C:\\work\\${path.replace("/", "\\")}" type="file.${path.split(".").pop()}" enable="1"/>`,
    );
  const project = `<Project><Device pn="${part}"/><FileList>${listed.join("")}</FileList></Project>`;
  for (const [path, content] of Object.entries({ "top.gprj": project, ...files })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export function openTestProject(files: Record<string, string | Uint8Array>, part?: string) {
  const folder = writeProject(files, part);
  const bench = testWorkspace();
  bench.cell("open", `open_project {${folder}}`);
  return { ...bench, folder, gowin: bench.workspace.globals.gowin };
}
