import { type PathSummary, summarizePath } from "../../analysis/explore/path-summary.ts";
import { whyNoPaths } from "../../analysis/insight/no-path.ts";
import { type FoundPath, searchPaths, worstFirst } from "../../analysis/reports/path-search.ts";
import type { SceneDesign } from "../../analysis/reports/scene.ts";
import { list, TclError, toList, type Value } from "../../tcl/index.ts";
import { PATH_FIELDS, type PathField } from "../../views/reports/path-lines.ts";
import { endpointLines, jsonLines, slackOnlyLines, summaryLines } from "../../views/reports/path-lists.ts";
import { MAX_PATH_ROWS, pathTableView } from "../../views/reports/path-table.ts";
import { fullPathLines } from "../../views/reports/path-text.ts";
import { cappedText, withFoldedText } from "../../views/reports/report-view.ts";
import { tableView } from "../../views/table.ts";
import type { View } from "../../views/view.ts";
import { arg, type Call, defineCommand, type Parsed } from "../framework/index.ts";
import { PathObject } from "./path-objects.ts";
import { groupNames, pathSearch, SEARCH_EXCLUSIVE, searchOptions } from "./path-query.ts";
import { digitsOption, expandChoice, pathTextContext, provenance, report, scenesOf, textStyle } from "./reporting.ts";

const FORMATS = ["full", "full_clock", "full_clock_expanded", "short", "end", "slack_only", "summary", "json"] as const;

export const formatOptions = {
  format: arg.choice(FORMATS, "The layout of the text").default("full").alias("path_type"),
  fields: arg.list(arg.text(`More columns and lines in the text: ${PATH_FIELDS.join(", ")}`)),
  input_pins: arg.flag("As -fields input_pins"),
  nets: arg.flag("As -fields {nets fanout}"),
  transition_time: arg.flag("As -fields slew"),
  capacitance: arg.flag("As -fields capacitance"),
  no_line_splits: arg.flag("Keep each startpoint and endpoint on one line").alias("nosplit"),
  ...digitsOption,
};

export type PathFormat = Partial<Parsed<typeof formatOptions>> & { readonly format: (typeof FORMATS)[number] };

function fieldsOf(args: PathFormat): PathField[] {
  const named = (args.fields ?? []).map((word) =>
    "transition_time".startsWith(word) ? "slew" : expandChoice(word, PATH_FIELDS, "field"),
  );
  const flagged = [
    args.input_pins && "input_pins",
    args.nets && "nets",
    args.nets && "fanout",
    args.transition_time && "slew",
    args.capacitance && "capacitance",
  ] as const;
  return [...named, ...flagged.filter((field) => typeof field === "string")];
}

export function* pathLines(found: readonly FoundPath[], args: PathFormat, call: Call): Iterable<string> {
  const { format } = args;
  const context = pathTextContext(call);
  const style = { ...textStyle(args, call), fields: fieldsOf(args), splitsLines: !args.no_line_splits };
  const paths = found.map(({ path }) => path);
  if (format === "json") yield* jsonLines(context, paths);
  else if (format === "end") yield* endpointLines(context, paths, style);
  else if (format === "summary") yield* summaryLines(context, paths, style);
  else if (format === "slack_only") yield* slackOnlyLines(paths, style);
  else {
    for (const { scene, path } of found)
      yield* fullPathLines(context, path, { ...style, format }, sceneLines(scene.name, call));
  }
}

/** They name the mode and the scene only where there is a choice. */
function sceneLines(name: string, { session }: Call): string[] {
  if (session.scenes.length < 2) return [];
  const { modeName } = session.findScene(name);
  const hasModes = session.scenes.some((scene) => scene.modeName !== modeName);
  return [...(hasModes ? [`Mode: ${modeName}`] : []), `Corner: ${name}`];
}

/** Worst first, whatever the order of the text: the table may have room for only some. */
export function pathTable(
  found: readonly FoundPath[],
  scenes: readonly SceneDesign[],
  call: Call,
  digits?: number,
): View {
  const context = pathTextContext(call);
  const sorted = found.toSorted(worstFirst);
  const summarize = (some: readonly FoundPath[]): PathSummary[] =>
    some.map(({ scene, path }) => summarizePath(context, path, scenes.length > 1 ? scene.name : undefined));
  const paths = summarize(sorted.slice(0, MAX_PATH_ROWS));
  return pathTableView({
    paths,
    allPaths: () => summarize(sorted),
    pathCount: found.length,
    provenance: provenance(scenes),
    digits,
  });
}

function showPaths(found: readonly FoundPath[], scenes: readonly SceneDesign[], args: PathFormat, call: Call): void {
  const lines = (): Iterable<string> => pathLines(found, args, call);
  // The table has no place for a clock's pins or for further fields, so their text is folded under it.
  const needsText = args.format.startsWith("full_clock") || fieldsOf(args).length > 0;
  const table = (): View => pathTable(found, scenes, call, args.digits);
  if (args.format === "json" && call.isDrawing) call.show({ text: () => cappedText(lines()) });
  else report(call, lines, () => (needsText ? withFoldedText(table(), lines) : table()));
}

export function pathObjects(value: Value): PathObject[] {
  return toList(value).map((item) => {
    if (item instanceof PathObject) return item;
    throw new TclError(`expected a path but got "${item}"`, { fix: "Paths come from find_timing_paths." });
  });
}

export const pathCommands = [
  defineCommand({
    name: "report_checks",
    aliases: ["report_timing"],
    summary: "Reports the worst timing paths.",
    details:
      "In a notebook this is a table whose rows open into the whole path; with -fields or a format that expands the clock, " +
      "the text is folded under it. With several scenes it reports the worst of all. If no path is found, it says why.",
    example: "report_checks -path_delay min_max -group_path_count 5 -fields {slew capacitance}",
    options: { ...searchOptions, ...formatOptions },
    exclusive: SEARCH_EXCLUSIVE,
    validate: (args) => void fieldsOf(args),
    run(args, call) {
      const scenes = scenesOf(args, call);
      const search = pathSearch(args, scenes, call);
      const found = searchPaths(scenes, search);
      if (found.length > 0 || args.format === "json") return showPaths(found, scenes, args, call);
      const reasons = whyNoPaths(scenes[0], search);
      if (call.isDrawing) {
        call.show(
          tableView({
            title: "No paths found.",
            provenance: provenance(scenes),
            columns: [],
            rows: [],
            notes: reasons,
          }),
        );
        return;
      }
      call.print("No paths found.");
      call.frontEnd.note({ message: reasons.join(" "), location: call.location });
    },
  }),
  defineCommand({
    name: "find_timing_paths",
    aliases: ["get_timing_paths"],
    summary: "Returns the worst timing paths as objects.",
    details:
      "get_property reads a path's slack, arrival, required, startpoint, endpoint, their _clock and _clock_pin, " +
      "path_group, logic_levels and points, and each point's pin, arrival, required, slack, delay and slew. " +
      "The methods of OpenSTA's paths ($path slack, $path pin) give times in seconds.",
    example: "get_property [lindex [find_timing_paths -sort_by_slack] 0] slack",
    options: searchOptions,
    exclusive: SEARCH_EXCLUSIVE,
    run(args, call) {
      const scenes = scenesOf(args, call);
      const found = searchPaths(scenes, pathSearch(args, scenes, call));
      const revisions = new Map(scenes.map((scene) => [scene, scene.timing.revision]));
      return list(found.map((each) => new PathObject(each, revisions.get(each.scene) ?? 0)));
    },
  }),
  defineCommand({
    name: "report_path_ends",
    aliases: ["report_path_end"],
    summary: "Reports paths that find_timing_paths returned.",
    example: "report_path_ends [find_timing_paths -group_path_count 3]",
    options: formatOptions,
    positionals: { paths: arg.value("The paths").required() },
    run(args, call) {
      const found = pathObjects(args.paths).map((object) => object.found);
      if (found.length === 0) call.print("No paths found.");
      else showPaths(found, [...new Set(found.map(({ scene }) => scene))], args, call);
    },
  }),
  defineCommand({
    name: "get_path_groups",
    aliases: ["path_group_names"],
    summary: "Returns the names of the path groups.",
    example: "foreach group [get_path_groups] { report_checks -path_group [list $group] }",
    run: (_, call) => list(groupNames(scenesOf({}, call))),
  }),
];
