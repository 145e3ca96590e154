import { removeWhere } from "../../constraints/clocks.ts";
import { type ClockGroups, type Setting, scopeKey } from "../../constraints/model.ts";
import { chosenEdges, chosenSides, isUnset, withSlots } from "../../constraints/slots.ts";
import { TclError } from "../../tcl/index.ts";
import { arg, type Call, type Command, type Parsed } from "../framework/index.ts";
import {
  checkFlags,
  commentOption,
  countChanges,
  defineConstraint,
  scopesOf,
  setting,
  warnIfNothingRemoved,
} from "./shared.ts";

const uncertaintyOptions = {
  ...checkFlags,
  from: arg.objects(["clock"], "The launching clocks"),
  rise_from: arg.objects(["clock"], "As -from, for the rising edge").since("1.5"),
  fall_from: arg.objects(["clock"], "As -from, for the falling edge").since("1.5"),
  to: arg.objects(["clock"], "The capturing clocks"),
  rise_to: arg.objects(["clock"], "As -to, for the rising edge").since("1.5"),
  fall_to: arg.objects(["clock"], "As -to, for the falling edge").since("1.5"),
  rise: arg.flag("The older form of -rise_to"),
  fall: arg.flag("The older form of -fall_to"),
};
const uncertaintyObjects = {
  objects: arg.objects(["clock", "port", "pin"], "Capturing clocks, or pins of their networks"),
};
type UncertaintyArguments = Parsed<typeof uncertaintyOptions & typeof uncertaintyObjects>;

const FROM = ["from", "rise_from", "fall_from"];
const TO = ["to", "rise_to", "fall_to"];
const uncertaintyRules = {
  exclusive: [
    [...FROM, "objects"],
    [...TO, "objects"],
  ],
  anyOf: [
    [...FROM, "objects"],
    [...TO, "objects"],
  ],
};

function changeUncertainty(args: UncertaintyArguments, value: Setting | undefined, call: Call): void {
  const { uncertainties, interClockUncertainties } = call.constraints;
  const sides = chosenSides(args.hold, args.setup);
  if (args.objects) {
    if (args.rise !== args.fall) call.warn("-rise and -fall have no effect without -from and -to");
    for (const scope of scopesOf(args.objects)) {
      const pair = withSlots(uncertainties.get(scopeKey(scope))?.value, sides, value);
      uncertainties.set(scopeKey(scope), isUnset(pair) ? undefined : { scope, value: pair });
    }
    return;
  }
  const launchEdges = chosenEdges({ rise: !!args.rise_from, fall: !!args.fall_from });
  const captureEdges = chosenEdges(args.to ? args : { rise: !!args.rise_to, fall: !!args.fall_to });
  const chosen = launchEdges.flatMap((launch) => captureEdges.map((capture) => launch * 2 + capture));
  for (const from of (args.from ?? args.rise_from ?? args.fall_from)?.clocks ?? []) {
    for (const to of (args.to ?? args.rise_to ?? args.fall_to)?.clocks ?? []) {
      const key = JSON.stringify([from, to]);
      const old = interClockUncertainties.get(key)?.values ?? [[], [], [], []];
      const values = old.map((pair, edges) => (chosen.includes(edges) ? withSlots(pair, sides, value) : pair));
      interClockUncertainties.set(key, values.every(isUnset) ? undefined : { from, to, values });
    }
  }
}

export const setClockUncertainty = defineConstraint({
  name: "set_clock_uncertainty",
  since: "1.1",
  summary: "Sets a margin for skew and jitter, on a capturing clock or between two clocks.",
  details: "-from and -to apply one way, and replace the capturing clock's own figure even if they are smaller.",
  example: "set_clock_uncertainty -setup 0.1 [get_clocks core]",
  options: uncertaintyOptions,
  positionals: { uncertainty: arg.time("The margin").required(), ...uncertaintyObjects },
  ...uncertaintyRules,
  run: (args, call) => changeUncertainty(args, setting(args.uncertainty, call), call),
});

const unsetClockUncertainty = defineConstraint({
  name: "unset_clock_uncertainty",
  aliases: ["remove_clock_uncertainty"],
  summary: "Removes a clock uncertainty.",
  example: "unset_clock_uncertainty -from core -to bus",
  options: uncertaintyOptions,
  positionals: uncertaintyObjects,
  ...uncertaintyRules,
  run(args, call) {
    const stores = [call.constraints.uncertainties, call.constraints.interClockUncertainties];
    warnIfNothingRemoved(
      countChanges(stores, () => changeUncertainty(args, undefined, call)),
      call,
    );
  },
});

const setSystemJitter = defineConstraint({
  name: "set_system_jitter",
  summary: "Sets the jitter that all clocks have from the supply, as in XDC.",
  example: "set_system_jitter 0.05",
  positionals: { jitter: arg.time("Peak to peak", { min: 0 }).required() },
  run: ({ jitter }, call) => call.constraints.jitters.set(scopeKey({}), { scope: {}, value: setting(jitter, call) }),
});

const setInputJitter = defineConstraint({
  name: "set_input_jitter",
  summary: "Sets the jitter that a clock has at its source, as in XDC.",
  example: "set_input_jitter [get_clocks core] 0.1",
  positionals: {
    clocks: arg.objects(["clock"], "Which").required(),
    jitter: arg.time("Peak to peak", { min: 0 }).required(),
  },
  run({ clocks, jitter }, call) {
    for (const scope of scopesOf(clocks))
      call.constraints.jitters.set(scopeKey(scope), { scope, value: setting(jitter, call) });
  },
});

const kindFlags = {
  asynchronous: arg.flag("The groups have no fixed phase"),
  logically_exclusive: arg.flag("Only one group is selected at a time").alias("exclusive"),
  physically_exclusive: arg.flag("Only one group exists at a time"),
};
const KINDS = ["asynchronous", "logically_exclusive", "physically_exclusive"] as const;

export const setClockGroups = defineConstraint(
  {
    name: "set_clock_groups",
    since: "1.7",
    summary: "Stops timing the paths between groups of clocks, in both directions.",
    details: "A lone group is cut from every other clock. Generated clocks do not inherit their master's group.",
    example: "set_clock_groups -asynchronous -group {core half} -group bus",
    options: {
      ...kindFlags,
      group: arg.objects(["clock"], "Clocks that are still timed against each other").required().repeated(),
      name: arg.text("Replaces the groups of this name"),
      allow_paths: arg.flag("Keeps the paths timed"),
      ...commentOption,
    },
    exclusive: [KINDS],
    anyOf: [KINDS],
    needs: { allow_paths: ["asynchronous"] },
    run(args, call) {
      const { clockGroups } = call.constraints;
      const groups = args.group.map((group) => group.clocks).filter((clocks) => clocks.length > 0);
      if (groups.length < Math.min(2, args.group.length)) {
        return call.warn("not applied, because too few of its groups have clocks");
      }
      const members = groups.flat().sort();
      const twice = members.find((clock, index) => clock === members[index + 1]);
      if (twice !== undefined) call.warn(`the clock "${twice}" is in two groups`, "Put each clock in one group.");
      let number = clockGroups.size + 1;
      while (clockGroups.has(`group${number}`)) number++;
      const { name = `group${number}`, allow_paths: allowPaths, comment } = args;
      const kind = KINDS.find((each) => args[each]) as ClockGroups["kind"];
      clockGroups.set(name, { name, kind, groups, allowPaths, comment, origin: call.origin });
    },
  },
  ["group"],
);

const unsetClockGroups = defineConstraint({
  name: "unset_clock_groups",
  aliases: ["remove_clock_groups"],
  summary: "Removes clock groups.",
  example: "unset_clock_groups -asynchronous -all",
  options: {
    ...kindFlags,
    name: arg.list(arg.text("Those of these names")),
    all: arg.flag("All of that kind, or of any"),
  },
  exclusive: [KINDS],
  validate({ name, all }) {
    if (!name === !all) throw new TclError("unset_clock_groups: give either -name or -all");
  },
  run(args, call) {
    const kind = KINDS.find((each) => args[each]);
    const isChosen = (set: ClockGroups): boolean =>
      (kind ?? set.kind) === set.kind && (args.name?.includes(set.name) ?? true);
    warnIfNothingRemoved(removeWhere(call.constraints.clockGroups, isChosen), call);
  },
});

export const clockRelationCommands: readonly Command[] = [
  setClockUncertainty,
  unsetClockUncertainty,
  setSystemJitter,
  setInputJitter,
  setClockGroups,
  unsetClockGroups,
];
