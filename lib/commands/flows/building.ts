import { type Build, requireBuild } from "../../flows/build/build.ts";
import { summarizeBuild } from "../../flows/build/summary.ts";
import type { Dialect } from "../../session/dialect.ts";
import { buildOutcomeView, buildReportView } from "../../views/flows/build-report.ts";
import type { View } from "../../views/view.ts";
import { arg, type Call, defineCommand } from "../framework/index.ts";
import { provenance, sceneOf } from "../reports/reporting.ts";
import { readConstraintFile } from "../sdc/read-sdc.ts";

export function buildView(call: Call, build: Build, extent: "outcome" | "whole"): View {
  const scene = sceneOf({}, call);
  return (extent === "whole" ? buildReportView : buildOutcomeView)(summarizeBuild(build, scene), provenance([scene]));
}

/** After a long build, one constraint that fails should not cost the design: it is a warning. */
export function applyConstraintFiles(call: Call, paths: readonly string[], dialect?: Dialect): void {
  for (const path of paths) readConstraintFile(call, path, { dialect, keepGoing: true });
}

export const reportSynthesis = defineCommand({
  name: "report_synthesis",
  summary: "Reports the last build: clocks and Fmax, resources by primitive and by module, and utilisation.",
  example: "report_synthesis -paths 5",
  options: { paths: arg.integer("Also reports this many of each clock's worst paths", { min: 0 }).default(0) },
  run({ paths }, call) {
    call.show(buildView(call, requireBuild(call.session), "whole"));
    if (paths > 0) call.interpreter.call("report_checks", "-group_path_count", String(paths));
  },
});
