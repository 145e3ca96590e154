import { type Budget, type BudgetOptions, budgetBlock } from "../../analysis/managing/budget.ts";
import { type Merge, mergeModes } from "../../analysis/managing/merge.ts";
import { type Promotion, promoteBlock } from "../../analysis/managing/promote.ts";
import { TclError } from "../../tcl/index.ts";
import { budgetView, mergeView, promotionView } from "../../views/managing/rewrites.ts";
import { arg, type Call, defineCommand, sceneOptions, selectScene } from "../framework/index.ts";
import { dialectOption } from "../sdc/read-sdc.ts";
import { only } from "../sdc/shared.ts";
import { loadSet, provenanceOf } from "./sets.ts";
import { applyStatements, openBlock, saveIfAsked, sdcText, Trial } from "./trial.ts";

interface Common {
  readonly dialect?: string;
  readonly scenes?: readonly string[];
}

type WithText<Result> = Result & { readonly sdc: string };

export function mergeSources(
  sources: readonly string[],
  args: Common & { name?: string; tolerance?: number },
  call: Call,
): WithText<Merge> {
  if (sources.length < 2) throw new TclError("merge_modes: at least two modes or files are needed");
  const sets = sources.map((source) => loadSet(call, source, args.dialect));
  const target = new Trial(call, call.netlist, selectScene(args, call).corner, args.name ?? "merged");
  const merge = mergeModes(target, sets, args);
  return {
    ...merge,
    sdc: sdcText(call, merge.statements, call.netlist, `Merged from ${sets.map(({ name }) => name).join(", ")}.`),
  };
}

export function budgetInstance(instance: number, args: Common & BudgetOptions, call: Call): WithText<Budget> {
  const scene = selectScene(args, call);
  const block = openBlock(call, instance, scene, "the budget");
  const budget = budgetBlock(block, call.session.findMode(scene.modeName).constraints, args);
  return {
    ...budget,
    sdc: sdcText(call, budget.statements, block.alone.netlist, `The budget of the instance ${block.name}.`),
  };
}

export function promoteFile(instance: number, file: string, args: Common, call: Call): WithText<Promotion> {
  const block = openBlock(call, instance, selectScene(args, call), "promoted");
  const promotion = promoteBlock(block, call.constraints, block.alone.read(file, args.dialect));
  const heading = `Promoted for the instance ${block.name}. Read it after the design's own constraints.`;
  return { ...promotion, sdc: sdcText(call, promotion.statements, call.netlist, heading) };
}

const output = arg.file("Writes the result to this file");

export const mergeCommand = defineCommand({
  name: "merge_modes",
  summary: "Merges modes into one that is nowhere looser than any of them.",
  details:
    "The result is compared with each mode. If it is looser on any path, the command shows the path and fails, and makes nothing.",
  example: "merge_modes -name both -output both.sdc mission scan",
  options: {
    name: arg.text("The new mode").default("merged"),
    output,
    tolerance: arg.time("By how much a path may be looser; by default 1 ps", { min: 0 }),
    ...dialectOption,
    ...sceneOptions,
  },
  positionals: { modes: arg.file("Modes or constraint files").required().repeated() },
  run(args, call) {
    const existing = call.session.modes.find(({ name }) => name === args.name);
    if (existing?.constraints.clocks.size)
      throw new TclError(`merge_modes: there is already a mode "${args.name}"`, { fix: "Choose another with -name." });
    const merge = mergeSources(args.modes, args, call);
    call.show(mergeView(merge, call.units));
    if (!merge.isSafe) {
      throw new TclError("merge_modes: the merged mode would be looser on some paths, so it is not made", {
        fix: "Make the modes agree on the constraints that are named above, or keep them as separate scenes.",
      });
    }
    saveIfAsked(call, args.output, merge.sdc);
    // The switches' variables would set them for every mode.
    const statements = merge.statements.filter(
      ({ command }) => command !== "set" && command !== "set_delay_calculator",
    );
    const rules = [...merge.constraints.ruleSettings.entries()];
    applyStatements(call, statements, args.name, args.output ?? args.name);
    call.session.journal.change({
      apply() {
        for (const [rule, setting] of rules)
          call.session.findMode(args.name).constraints.ruleSettings.set(rule, setting);
      },
    });
  },
});

export const budgetCommand = defineCommand({
  name: "budget_constraints",
  summary: "Writes constraints for a block's module alone, which give it its share of each path's time.",
  details:
    "It has the clocks as they arrive, virtual clocks for the registers outside, port delays, slews, loads and the constraints inside.",
  example: "budget_constraints -output core.sdc [get_cells core]",
  options: {
    output,
    method: arg
      .choice(
        ["delay", "depth", "fixed"],
        "delay shares a path's slack in proportion to present delay; depth shares its time by number of cells; fixed gives the block -share of its time",
      )
      .default("delay"),
    share: arg.number("With -method fixed, the block's part of the time; by default 0.5", { above: 0, max: 1 }),
    reserve: arg.time(
      "Taken from the block's share at each port, for wires to come. A block with less slack than this fails its budget",
      { min: 0 },
    ),
    ...sceneOptions,
  },
  positionals: { instance: arg.objects(["cell"], "An instance of a module").required() },
  validate({ method, share }) {
    if (share !== undefined && method !== "fixed") throw new TclError("budget_constraints: -share needs -method fixed");
  },
  run(args, call) {
    const instance = only(args.instance.instances, "instance", call);
    const budget = budgetInstance(instance, args, call);
    saveIfAsked(call, args.output, budget.sdc);
    call.show(
      budgetView(call.netlist.instanceName(instance), budget, call.units, provenanceOf(call, selectScene(args, call))),
    );
  },
});

export const promoteCommand = defineCommand({
  name: "promote_constraints",
  summary: "Applies a block's own constraint file to its instance in the design.",
  details:
    "Each constraint gets the block's path, is rewritten, or is dropped with a reason. Comparisons check the paths inside and outside the block.",
  example: "promote_constraints [get_cells core] core.sdc",
  options: {
    output,
    dry_run: arg.flag("Shows and writes the result, but does not apply it"),
    ...dialectOption,
    ...sceneOptions,
  },
  positionals: {
    instance: arg.objects(["cell"], "An instance of a module").required(),
    file: arg.file("Its module's constraints").required(),
  },
  run(args, call) {
    const instance = only(args.instance.instances, "instance", call);
    const name = call.netlist.instanceName(instance);
    const promotion = promoteFile(instance, args.file, args, call);
    saveIfAsked(call, args.output, promotion.sdc);
    call.show(promotionView(name, promotion, call.units));
    if (!args.dry_run)
      applyStatements(call, promotion.statements, call.session.mode.name, args.output ?? `promoted for ${name}`);
  },
});
