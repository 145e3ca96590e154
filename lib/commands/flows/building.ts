import { type Build, requireBuild } from "../../flows/build/build.ts";
import { summarizeBuild } from "../../flows/build/summary.ts";
import { buildOutcomeView, buildReportView } from "../../views/build-report.ts";
import type { View } from "../../views/view.ts";
import { arg, type Call, defineCommand } from "../framework/index.ts";
import { provenance, sceneOf } from "../reports/reporting.ts";

export function buildView(call: Call, build: Build, isWhole: boolean): View {
  const scene = sceneOf({}, call);
  return (isWhole ? buildReportView : buildOutcomeView)(summarizeBuild(build, scene), provenance([scene]));
}

/** Runs another command, as part of this one. */
export function runCommand(call: Call, name: string, ...words: string[]): void {
  call.interpreter.call(name, ...words);
}

export const reportSynthesis = defineCommand({
  name: "report_synthesis",
  summary: "Reports the last build: clocks and Fmax, resources by primitive and by module, and utilisation.",
  example: "report_synthesis -paths 5",
  options: { paths: arg.integer("Also reports this many of each clock's worst paths", { min: 0 }).default(0) },
  run({ paths }, call) {
    call.show(buildView(call, requireBuild(call.session), true));
    if (paths > 0) runCommand(call, "report_checks", "-group_path_count", String(paths));
  },
});
