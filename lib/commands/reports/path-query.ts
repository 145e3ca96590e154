import type { PathSearch } from "../../analysis/reports/path-search.ts";
import type { SceneDesign } from "../../analysis/reports/scene.ts";
import { EARLY, FALL, LATE, RISE } from "../../support/edges.ts";
import { didYouMean } from "../../support/suggest.ts";
import {
  arg,
  type Call,
  PATH_EXCLUSIVE,
  type Parsed,
  pathOptions,
  pathSpecification,
  sceneOptions,
} from "../framework/index.ts";

const PATH_DELAYS = ["max", "max_rise", "max_fall", "min", "min_rise", "min_fall", "min_max"] as const;

/** Which paths: the options that `report_checks`, `find_timing_paths` and `explain_path` share. */
export const searchOptions = {
  ...pathOptions,
  path_delay: arg
    .choice(PATH_DELAYS, "max for setup, min for hold; _rise and _fall choose the edge at the endpoint")
    .default("max")
    .alias("delay_type"),
  group_path_count: arg.integer("The most paths for each path group", { min: 1 }).alias("group_count", "max_paths"),
  endpoint_path_count: arg
    .integer("The most paths for each endpoint", { min: 1 })
    .default(1)
    .alias("endpoint_count", "nworst"),
  unique_paths_to_endpoint: arg
    .flag("Only the worst of the paths through the same pins")
    .alias("unique_pins", "unique"),
  unique_edges_to_endpoint: arg.flag("Only the worst of the paths through the same pins with the same edges"),
  unconstrained: arg.flag("Also paths that are cut or have no clock or check"),
  slack_max: arg.time("Only paths with at most this slack").alias("slack_lesser_than"),
  slack_min: arg.time("Only paths with at least this slack").alias("slack_greater_than"),
  path_group: arg.list(arg.text("Only these path groups")).alias("group"),
  sort_by_slack: arg.flag("One list, worst first, and not group by group"),
  ...sceneOptions,
};

export const SEARCH_EXCLUSIVE = [...PATH_EXCLUSIVE, ["unique_paths_to_endpoint", "unique_edges_to_endpoint"]];

const OLD_GROUP_NAMES = new Map([
  ["**async_default**", "asynchronous"],
  ["**clock_gating_default**", "gated clock"],
  ["**default**", "path delay"],
  ["(none)", "unconstrained"],
]);

export function groupNames(scenes: readonly SceneDesign[]): string[] {
  const names = scenes.flatMap(({ timing, constraints }) => [
    ...[...constraints.exceptions.values()].flatMap(({ effect }) => (effect.kind === "group" && effect.name) || []),
    ...timing.clocks().map(({ name }) => name),
  ]);
  return [...new Set([...names, ...OLD_GROUP_NAMES.values()])];
}

function chosenGroups(words: readonly string[], scenes: readonly SceneDesign[], call: Call): string[] {
  const known = groupNames(scenes);
  // "gated clock" is one name, but a list of two words.
  const names = known.includes(words.join(" ")) ? [words.join(" ")] : words;
  const groups = names.map((name) => OLD_GROUP_NAMES.get(name) ?? name);
  for (const name of groups.filter((group) => !known.includes(group))) {
    call.warn(`there is no path group "${name}"`, didYouMean(name, known) ?? `Known: ${known.join(", ")}.`);
  }
  return groups;
}

export function pathSearch(args: Parsed<typeof searchOptions>, scenes: readonly SceneDesign[], call: Call): PathSearch {
  const { path_delay: delay } = args;
  return {
    ...pathSpecification(call),
    endEdge: delay.endsWith("rise") ? RISE : delay.endsWith("fall") ? FALL : undefined,
    sides: delay === "min_max" ? [EARLY, LATE] : [delay.startsWith("min") ? EARLY : LATE],
    groupCount: args.group_path_count ?? args.endpoint_path_count,
    endpointCount: args.endpoint_path_count,
    unique: args.unique_paths_to_endpoint ? "pins" : args.unique_edges_to_endpoint ? "edges" : undefined,
    minSlack: args.slack_min,
    maxSlack: args.slack_max,
    groups: args.path_group && chosenGroups(args.path_group, scenes, call),
    includeUntimed: args.unconstrained,
    sortsBySlack: args.sort_by_slack,
  };
}
