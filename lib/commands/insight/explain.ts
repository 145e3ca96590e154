import { explainPath, explainSearch, type PathExplanation } from "../../analysis/insight/explain/explain.ts";
import type { SceneDesign } from "../../analysis/reports/scene.ts";
import { explanationView } from "../../views/insight/explanation.ts";
import { pathWaveformView } from "../../views/insight/path-waveform.ts";
import { withNotesAbove } from "../../views/table.ts";
import { arg, defineCommand, type Shell } from "../framework/index.ts";
import { pathSearch, SEARCH_EXCLUSIVE, searchOptions } from "../reports/path-query.ts";
import { formatOptions, pathObjects } from "../reports/paths.ts";
import { provenance, scenesOf } from "../reports/reporting.ts";

export function showExplanation(
  shell: Shell,
  explanation: PathExplanation,
  scenes: readonly SceneDesign[],
  digits?: number,
): void {
  const { waveform, scene } = explanation;
  const source = provenance(scenes.filter(({ name }) => name === scene));
  const followsChart = waveform !== undefined && shell.isDrawing;
  if (followsChart) shell.show(pathWaveformView(explanation, waveform, source));
  const ends = [explanation.startpoint, explanation.endpoint].filter((name) => name !== undefined);
  shell.show(withNotesAbove(explanationView(explanation, { provenance: source, digits, followsChart }), ends));
}

const NO_LAYOUT = "it lays out the text of report_checks";

export const explainPathCommand = defineCommand({
  name: "explain_path",
  summary: "Says in sentences, beside a waveform, why a path has its slack, or why it is not timed.",
  details:
    "It gives the reason for the two clock edges, where the time goes, each constraint that touches the path with its place, " +
    "the exceptions that match and which wins, and what would help most. It takes the options of report_checks, " +
    "but explains only the worst path unless -group_path_count asks for more.",
  example: "explain_path -to sum/D",
  options: {
    ...searchOptions,
    digits: formatOptions.digits,
    format: formatOptions.format.noEffect(NO_LAYOUT),
    fields: formatOptions.fields.noEffect(NO_LAYOUT),
    no_line_splits: formatOptions.no_line_splits.noEffect(NO_LAYOUT),
  },
  positionals: { paths: arg.value("Paths from find_timing_paths, in place of a search") },
  exclusive: [...SEARCH_EXCLUSIVE, ...["from", "through", "to", "path_delay"].map((option) => [option, "paths"])],
  run(args, call) {
    const scenes = scenesOf(args, call);
    const search = pathSearch(args, scenes, call);
    const explanations =
      args.paths === undefined
        ? explainSearch(scenes, { ...search, totalCount: search.groupCount })
        : pathObjects(args.paths).map(({ found }) => explainPath(found.scene, found.path));
    if (explanations.length === 0)
      call.warn("the list of paths is empty", "Give it -from, -through or -to to learn why.");
    for (const explanation of explanations) showExplanation(call.shell, explanation, scenes, args.digits);
  },
});
