import { type Scope, type Setting, scopeKey } from "../../constraints/model.ts";
import { chosenEdges, chosenSides, chosenSlots, isUnset, withSlots } from "../../constraints/slots.ts";
import { TclError } from "../../tcl/index.ts";
import { type Argument, arg, type Call, type Command, type Parsed, type Selection } from "../framework/index.ts";
import {
  checkFlags,
  countChanges,
  defineConstraint,
  edgeFlags,
  only,
  scopesOf,
  setting,
  timedPins,
  warnIfNothingRemoved,
} from "./shared.ts";

const CHECK_KINDS = ["clock", "port", "cell", "pin", "design"] as const;

/** These checks lie at the pins of cells, and do not follow a wire from a port or a module's pin. */
function checkScopes(objects: Selection | undefined, call: Call): Scope[] {
  const { netlist } = call;
  return scopesOf(objects).filter(({ pin }) => {
    if (pin === undefined || netlist.cellOf(netlist.pinInstance[pin]).kind !== "module") return true;
    call.warn(
      `"${netlist.pinName(pin)}" has no such check, so it is left out`,
      "Name the clock, the cells or their pins.",
    );
    return false;
  });
}

const setClockGatingCheck = defineConstraint({
  name: "set_clock_gating_check",
  since: "1.2",
  summary: "Sets the margins with which the enable of a clock gate must be steady.",
  example: "set_clock_gating_check -setup 0.1 -hold 0.05 [get_clocks core]",
  options: {
    setup: arg.time("Before the clock's active level begins"),
    hold: arg.time("After it ends"),
    ...edgeFlags,
    high: arg.flag("The enable must be steady while the clock is high, as at an AND gate"),
    low: arg.flag("The enable must be steady while the clock is low, as at an OR gate"),
  },
  positionals: { objects: arg.objects(CHECK_KINDS, "Where; by default the whole design") },
  exclusive: [["high", "low"]],
  anyOf: [["setup", "hold", "high", "low"]],
  run({ setup, hold, rise, fall, high, low, objects }, call) {
    const { gatingChecks } = call.constraints;
    for (const scope of checkScopes(objects, call)) {
      if ((high || low) && (scope.instance ?? scope.pin) === undefined) {
        throw new TclError("set_clock_gating_check: -high and -low are only for cells and pins");
      }
      const old = gatingChecks.get(scopeKey(scope))?.value;
      let margins = old?.margins ?? [];
      if (setup !== undefined)
        margins = withSlots(margins, chosenSlots({ rise, fall, max: true }), setting(setup, call));
      if (hold !== undefined) margins = withSlots(margins, chosenSlots({ rise, fall, min: true }), setting(hold, call));
      gatingChecks.set(scopeKey(scope), {
        scope,
        value: { margins, activeLevel: high ? 1 : low ? 0 : old?.activeLevel },
      });
    }
  },
});

const setDisableGating = defineConstraint({
  name: "set_disable_inferred_clock_gating",
  aliases: ["set_disable_clock_gating_check"],
  summary: "Stops the clock gating checks that are inferred at gates.",
  example: "set_disable_inferred_clock_gating [get_cells gate]",
  positionals: { objects: arg.objects(["cell", "pin"], "Where").required() },
  run({ objects }, call) {
    for (const scope of checkScopes(objects, call))
      call.constraints.disabledGatingChecks.set(scopeKey(scope), { scope, value: call.origin });
  },
});

const setMaxTimeBorrow = defineConstraint({
  name: "set_max_time_borrow",
  since: "1.1",
  summary: "Limits the time that latches may borrow.",
  example: "set_max_time_borrow 0.2 [get_clocks core]",
  positionals: {
    limit: arg.time("The most", { min: 0 }).required(),
    objects: arg.objects(CHECK_KINDS, "Where").required(),
  },
  run({ limit, objects }, call) {
    for (const scope of checkScopes(objects, call))
      call.constraints.maxBorrows.set(scopeKey(scope), { scope, value: setting(limit, call) });
  },
});

const setMinPulseWidth = defineConstraint({
  name: "set_min_pulse_width",
  since: "2.0",
  summary: "Demands a least width of clock pulses, in place of the library's.",
  example: "set_min_pulse_width -high 0.4 [get_clocks core]",
  options: { low: arg.flag("Only low pulses"), high: arg.flag("Only high pulses") },
  positionals: {
    width: arg.time("The least", { min: 0 }).required(),
    objects: arg.objects(CHECK_KINDS, "Where; by default the whole design"),
  },
  run({ low, high, width, objects }, call) {
    const { minPulseWidths } = call.constraints;
    for (const scope of checkScopes(objects, call)) {
      const value = withSlots(
        minPulseWidths.get(scopeKey(scope))?.value,
        chosenEdges({ rise: high, fall: low }),
        setting(width, call),
      );
      minPulseWidths.set(scopeKey(scope), { scope, value });
    }
  },
});

function unsetScoped(
  name: string,
  store: "gatingChecks" | "disabledGatingChecks" | "maxBorrows" | "minPulseWidths",
  aliases: readonly string[] = [],
): Command {
  return defineConstraint({
    name: `unset_${name}`,
    aliases: [`remove_${name}`, ...aliases],
    summary: `Withdraws set_${name}.`,
    example: `unset_${name} [get_cells gate]`,
    positionals: { objects: arg.objects(CHECK_KINDS, "Where; by default what was set for the whole design") },
    run({ objects }, call) {
      const keys = scopesOf(objects).map(scopeKey);
      warnIfNothingRemoved(keys.filter((key) => call.constraints[store].has(key)).length, call);
      for (const key of keys) call.constraints[store].set(key, undefined);
    },
  });
}

const dataPin = (help: string): Argument<Selection | undefined> => arg.objects(["pin", "port"], help);
const dataCheckOptions = {
  from: dataPin("The related pin, which acts as the clock"),
  rise_from: dataPin("As -from, for its rising edge"),
  fall_from: dataPin("As -from, for its falling edge"),
  to: dataPin("The constrained pin"),
  rise_to: dataPin("As -to, for its rising edge"),
  fall_to: dataPin("As -to, for its falling edge"),
  ...checkFlags,
  clock: arg.objects(["clock"], "Only for data that this clock launches to the related pin"),
};
const DATA_ENDS = [
  ["from", "rise_from", "fall_from"],
  ["to", "rise_to", "fall_to"],
];

function changeDataChecks(args: Parsed<typeof dataCheckOptions>, value: Setting | undefined, call: Call): void {
  const { dataChecks } = call.constraints;
  const clock = args.clock && only(args.clock.clocks, "-clock", call);
  const toEdges = chosenEdges({ rise: !!args.rise_to, fall: !!args.fall_to });
  const chosen = chosenEdges({ rise: !!args.rise_from, fall: !!args.fall_from }).flatMap((edge) =>
    toEdges.map((to) => edge * 2 + to),
  );
  for (const from of timedPins(args.from ?? args.rise_from ?? args.fall_from, "drivers", call)) {
    for (const to of timedPins(args.to ?? args.rise_to ?? args.fall_to, "drivers", call)) {
      const key = `${from} ${to} ${clock ?? ""}`;
      const margins = (dataChecks.get(key)?.margins ?? [[], [], [], []]).map((pair, edges) =>
        chosen.includes(edges) ? withSlots(pair, chosenSides(args.hold, args.setup), value) : pair,
      );
      dataChecks.set(key, margins.every(isUnset) ? undefined : { from, to, clock, margins });
    }
  }
}

const setDataCheck = defineConstraint({
  name: "set_data_check",
  since: "1.4",
  summary: "Checks one data signal against another.",
  details: "The setup check is between signals launched by the same clock edge.",
  example: "set_data_check -from [get_pins gate/A] -to [get_pins gate/B] -setup 0.1",
  options: dataCheckOptions,
  positionals: { margin: arg.time("How long before, or for hold after, the related pin").required() },
  exclusive: DATA_ENDS,
  anyOf: DATA_ENDS,
  run: (args, call) => changeDataChecks(args, setting(args.margin, call), call),
});

const unsetDataCheck = defineConstraint({
  name: "unset_data_check",
  aliases: ["remove_data_check"],
  summary: "Removes a data check.",
  example: "unset_data_check -from [get_pins gate/A] -to [get_pins gate/B]",
  options: dataCheckOptions,
  exclusive: DATA_ENDS,
  anyOf: DATA_ENDS,
  run: (args, call) =>
    warnIfNothingRemoved(
      countChanges([call.constraints.dataChecks], () => changeDataChecks(args, undefined, call)),
      call,
    ),
});

export const checkCommands: readonly Command[] = [
  setClockGatingCheck,
  unsetScoped("clock_gating_check", "gatingChecks"),
  setDisableGating,
  unsetScoped("disable_inferred_clock_gating", "disabledGatingChecks", [
    "unset_disable_clock_gating_check",
    "remove_disable_clock_gating_check",
  ]),
  setDataCheck,
  unsetDataCheck,
  setMaxTimeBorrow,
  unsetScoped("max_time_borrow", "maxBorrows"),
  setMinPulseWidth,
  unsetScoped("min_pulse_width", "minPulseWidths"),
];
