import { groupFailures } from "../../analysis/explore/failure-groups.ts";
import { surveyDepths } from "../../analysis/explore/logic-depth.ts";
import { slackByModule } from "../../analysis/explore/modules.ts";
import { distributeSlacks } from "../../analysis/explore/slack-distribution.ts";
import { provenanceOf, type TimedDesign, worstEndpoints } from "../../analysis/explore/timed-design.ts";
import { checkName } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import type { Provenance } from "../../views/format.ts";
import { failureGroupsView } from "../../views/plots/failure-groups.ts";
import { logicDepthView } from "../../views/plots/logic-depth.ts";
import { slackHistogramView } from "../../views/plots/slack-histogram.ts";
import { treemapView } from "../../views/plots/treemap.ts";
import { noteFlags, noteLookup, notesSlot } from "../explore/notes.ts";
import { arg, defineCommand } from "../framework/index.ts";
import { pictureOptions, timedDesign } from "./options.ts";

function captionOf(design: TimedDesign): { check: string; provenance: Provenance } {
  return { check: checkName(design.side), provenance: provenanceOf(design) };
}

export const plotSlack = defineCommand({
  name: "plot_slack",
  summary: "Draws a histogram of the endpoints' slacks, stacked by the clock that captures them.",
  example: "plot_slack -path_delay min",
  options: {
    ...pictureOptions,
    bins: arg.integer("About how many bars at most", { min: 1, max: 500 }).default(50),
    slack_max: arg.time("Leave out the endpoints with more slack; the totals still count them"),
  },
  run(args, call) {
    const design = timedDesign(args, call);
    const endpoints = worstEndpoints(design);
    const slacks = { slack: endpoints.slack, group: endpoints.clock, groupNames: endpoints.clockNames };
    const distribution = distributeSlacks(slacks, { bins: args.bins, maxSlack: args.slack_max });
    call.show(slackHistogramView(distribution, { ...captionOf(design), flags: noteFlags(call.session, design) }));
  },
});

export const plotModules = defineCommand({
  name: "plot_modules",
  aliases: ["plot_treemap"],
  summary: "Draws slack by module as a treemap: area is the number of endpoints, and colour their worst slack.",
  details:
    "The modules of a flattened design are read from its names. The last level is the register, with its bits as one.",
  example: "plot_modules -levels 2 core",
  options: { ...pictureOptions, levels: arg.integer("How many levels to open", { min: 1, max: 8 }).default(3) },
  positionals: { module: arg.text("Only what is inside this instance") },
  run(args, call) {
    const design = timedDesign(args, call);
    const lookUp = call.session.get(notesSlot).length > 0 ? noteLookup(call.session) : undefined;
    const notesOn = lookUp && ((pin: number) => lookUp([design.netlist.pinName(pin)]));
    const top = slackByModule(design.netlist, worstEndpoints(design), {
      root: args.module,
      depth: args.levels,
      notesOn,
    });
    if (args.module && top.endpoints === 0) {
      throw new InputError(`No constrained endpoint is inside "${args.module}"`, {
        fix: "plot_modules alone shows the names.",
      });
    }
    call.show(treemapView(top, captionOf(design)));
  },
});

export const plotDepth = defineCommand({
  name: "plot_depth",
  summary: "Draws each endpoint's slack against the levels of logic on its worst path.",
  details: "Deep paths that fail need less logic; shallow ones point to wires, fanout, skew or a constraint.",
  example: "plot_depth",
  options: {
    ...pictureOptions,
    max_paths: arg.integer("Of more endpoints, the worst and a sample are drawn", { min: 2, max: 4000 }).default(1500),
  },
  run(args, call) {
    const design = timedDesign(args, call);
    call.show(logicDepthView(surveyDepths(design, args.max_paths, call.frontEnd), captionOf(design)));
  },
});

export const reportCauses = defineCommand({
  name: "report_causes",
  summary: "Groups the failing paths by what they share: a clock crossing, a cell, a register or the ports.",
  example: "report_causes -max_groups 5",
  options: {
    ...pictureOptions,
    max_paths: arg.integer("How many of the worst endpoints to examine", { min: 1 }).default(5000),
    max_groups: arg.integer("How many groups to show", { min: 1 }).default(12),
  },
  run(args, call) {
    const design = timedDesign(args, call);
    const groups = groupFailures(design, args.max_paths, call.frontEnd);
    call.show(failureGroupsView(groups, { ...captionOf(design), maxGroups: args.max_groups }));
  },
});
