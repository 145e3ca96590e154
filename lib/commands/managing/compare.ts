import { type Comparison, compareConstraints } from "../../analysis/managing/compare.ts";
import { comparisonView } from "../../views/managing/comparison.ts";
import { arg, type Call, defineCommand, sceneOptions, selectScene } from "../framework/index.ts";
import { dialectOption } from "../sdc/read-sdc.ts";
import { benchOf, loadSet, provenanceOf } from "./sets.ts";

export interface CompareArguments {
  /** By default the current mode. */
  readonly first?: string;
  readonly second: string;
  readonly tolerance?: number;
  readonly dialect?: string;
  readonly scenes?: readonly string[];
}

export function compareSources(args: CompareArguments, call: Call): Comparison {
  const bench = benchOf(call, selectScene(args, call));
  const sources = [args.first ?? call.session.mode.name, args.second];
  const [first, second] = sources.map((source) => loadSet(call, source, args.dialect));
  const [firstName, secondName] = first.name === second.name ? sources : [first.name, second.name];
  return compareConstraints(bench, first.constraints, second.constraints, {
    names: [firstName, secondName],
    tolerance: args.tolerance,
  });
}

export const compareCommand = defineCommand({
  name: "compare_constraints",
  summary: "Compares two sets of constraints by their effect on every path, and gives equal, tighter, looser or mixed.",
  details:
    "The answer is of the second set against the first, with a witness path for each difference. The session's own constraints do not change.",
  example: "compare_constraints golden.sdc edited.sdc",
  options: {
    tolerance: arg.time("Slacks that differ by no more are equal; by default 0.1 ps", { min: 0 }),
    quiet: arg.flag("Only gives the answer"),
    ...dialectOption,
    ...sceneOptions,
  },
  positionals: {
    first: arg.file("A constraint file or a mode; by default the current mode"),
    second: arg.file("A constraint file or a mode").required(),
  },
  run(args, call) {
    const comparison = compareSources(args, call);
    if (!args.quiet)
      call.show(comparisonView(comparison, call.units.time, provenanceOf(call, selectScene(args, call))));
    return comparison.verdict;
  },
});
