import type { Activity } from "../../analysis/power/activity.ts";
import { activePins, drivenNets, isAnnotated, netActivity, tallyNets } from "../../analysis/power/annotation-census.ts";
import { ORIGINS } from "../../analysis/power/origins.ts";
import { activitySlot, sceneActivity } from "../../analysis/power/scene-power.ts";
import {
  type ActivitySetting,
  type ActivityTarget,
  NET_TYPES,
  type ToggleRate,
} from "../../analysis/power/settings.ts";
import { InputError } from "../../support/errors.ts";
import { plural, someNames } from "../../support/wording.ts";
import { double, toText } from "../../tcl/index.ts";
import { netActivityTable, tallyTable } from "../../views/power/activity-report.ts";
import { scientific } from "../../views/power/quantities.ts";
import {
  arg,
  type Call,
  defineCommand,
  defineProperty,
  type Parsed,
  type Property,
  type Selection,
  sceneOptions,
  selectScene,
} from "../framework/index.ts";

function addSetting(entry: ActivitySetting, { session }: Call): void {
  void session.netlist;
  session.set(activitySlot, { entry, earlier: session.get(activitySlot) });
}

function oneClock(selection: Selection | undefined): string | undefined {
  if (selection && selection.clocks.length !== 1)
    throw new InputError("The rate must be counted in cycles of one clock");
  return selection?.clocks[0];
}

/** A cell stands for its outputs. */
function objectTarget(objects: Selection, { netlist }: Call): ActivityTarget {
  const outputs = objects.instances
    .flatMap((instance) => netlist.pinsOf(instance))
    .filter((pin) => netlist.portOf(pin).direction !== "input");
  return { nets: objects.nets, pins: [...objects.portsAndPins, ...outputs] };
}

const activityObjects = arg.objects(
  ["port", "net", "pin", "cell"],
  "Nets, or the ports, pins or cells that drive them",
);

const setSwitchingActivity = defineCommand({
  name: "set_switching_activity",
  summary: "States how often nets toggle, and how much of the time they are high.",
  details:
    "The rate counts rises and falls, in each -period, in each cycle of -base_clock, or else in each unit of time. With -type, the objects are the cells within which to choose. The latest word on a net wins, be it a command or a file.",
  example: "set_switching_activity -toggle_rate 0.25 -base_clock clk -type registers",
  role: "change",
  options: {
    static_probability: arg.number("The share of the time spent high; default 0.5", { min: 0, max: 1 }),
    toggle_rate: arg.number("How many toggles", { min: 0, max: 1e15 }).alias("toggle_count"),
    glitch_rate: arg.number("How many glitches; reported, but not counted in power", { min: 0 }).alias("glitch_count"),
    period: arg.time("The time in which they happen", { above: 0 }),
    base_clock: arg.value("The clock in one cycle of which they happen; * for each net's fastest", ["clock"]),
    clock_domains: arg.objects(["clock"], "Only the nets of these clocks"),
    type: arg.list(arg.choice(NET_TYPES, "Every net of these kinds")),
  },
  positionals: { objects: activityObjects },
  exclusive: [["period", "base_clock"]],
  anyOf: [
    ["toggle_rate", "static_probability"],
    ["objects", "type", "clock_domains"],
  ],
  run(args, call) {
    const { objects, base_clock: base, clock_domains: domains } = args;
    const clock = base === undefined ? undefined : toText(base) === "*" ? "*" : oneClock(call.select(base, ["clock"]));
    const rateOf = (count: number | undefined): ToggleRate | undefined => {
      if (count === undefined) return undefined;
      return clock ? { perCycle: count, clock } : { perNanosecond: count / (args.period ?? call.units.time) };
    };
    const isByType = args.type !== undefined || domains !== undefined;
    if (isByType && objects?.kinds.some((kind) => kind !== "cell"))
      throw new InputError("With -type or -clock_domains, the objects must be cells", { fix: "Use get_cells." });
    const target =
      objects && !isByType
        ? objectTarget(objects, call)
        : { types: args.type ?? (["nets"] as const), clocks: domains?.clocks, within: objects?.instances };
    const [rate, glitchRate] = [rateOf(args.toggle_rate), rateOf(args.glitch_rate)];
    addSetting({ target, rate, glitchRate, probability: args.static_probability }, call);
  },
});

const resetSwitchingActivity = defineCommand({
  name: "reset_switching_activity",
  summary: "Forgets the activity that commands and files gave some nets, or all of it.",
  example: "reset_switching_activity",
  role: "change",
  positionals: { objects: activityObjects },
  run({ objects }, call) {
    if (objects) addSetting({ target: objectTarget(objects, call) }, call);
    else call.session.set(activitySlot, undefined);
  },
});

const powerTargetOptions = {
  global: arg.flag("Every net outside the clock networks, whatever else was said of it"),
  input: arg.flag("Every input port that has no activity of its own"),
  input_ports: arg.objects(["port"], "These input ports"),
  pins: arg.objects(["pin"], "These pins"),
};
const POWER_TARGETS = Object.keys(powerTargetOptions);

function powerTargets(args: Parsed<typeof powerTargetOptions>, call: Call): ActivityTarget[] {
  const { netlist, session } = call;
  const sources = new Set([...session.constraints.clocks.values()].flatMap(({ pins }) => pins));
  const [ports, pins] = [args.input_ports?.ports ?? [], args.pins?.pins ?? []];
  const isData = (port: number): boolean => !sources.has(port) && netlist.portOf(port).direction !== "output";
  const others = ports.filter((port) => !isData(port));
  if (others.length > 0)
    call.warn(`clock ports and outputs are left out: ${someNames(others, (port) => netlist.pinName(port), 4)}`);
  // A module's pin has no load of its own, so it stands for its net.
  const isOfModule = (pin: number): boolean => netlist.scopes.has(netlist.pinInstance[pin]);
  return [
    ...(args.global ? [{ fallback: "all" } as const] : []),
    ...(args.input ? [{ fallback: "inputs" } as const] : []),
    { pins: [...ports.filter(isData), ...pins.filter(isOfModule)], lonePins: pins.filter((pin) => !isOfModule(pin)) },
  ];
}

const setPowerActivity = defineCommand({
  name: "set_power_activity",
  summary: "States the activity of the inputs, of pins or of the whole design, as OpenSTA does.",
  details:
    "Inputs that have no activity toggle 0.1 times in each cycle of the fastest clock, and are high half of the time.",
  example: "set_power_activity -input -activity 0.2",
  role: "change",
  options: {
    ...powerTargetOptions,
    activity: arg.number("Toggles in each clock cycle", { min: 0, max: 1e15 }),
    density: arg.number("Toggles in each unit of time", { min: 0, max: 1e15 }),
    duty: arg.number("The share of the time spent high", { min: 0, max: 1 }).default(0.5),
    clock: arg.objects(["clock"], "The clock of -activity; by default the fastest"),
  },
  exclusive: [["activity", "density"]],
  anyOf: [POWER_TARGETS],
  needs: { clock: ["activity"] },
  run(args, call) {
    const { activity, density, duty } = args;
    const rate: ToggleRate =
      activity === undefined
        ? { perNanosecond: (density ?? 0) / call.units.time }
        : { perCycle: activity, clock: oneClock(args.clock) };
    if (activity === undefined && density === undefined && duty > 0 && duty < 1)
      call.warn("with neither -activity nor -density, these signals never toggle");
    for (const target of powerTargets(args, call)) addSetting({ target, rate, probability: duty }, call);
  },
});

const unsetPowerActivity = defineCommand({
  name: "unset_power_activity",
  summary: "Withdraws set_power_activity.",
  example: "unset_power_activity -input",
  role: "change",
  options: powerTargetOptions,
  anyOf: [POWER_TARGETS],
  run(args, call) {
    for (const target of powerTargets(args, call)) addSetting({ target }, call);
  },
});

export function activityNote(activity: Activity): string {
  return `Activity: ${activity.describe().join("; ") || "clocks and constants only"}.`;
}

const reportSwitchingActivity = defineCommand({
  name: "report_switching_activity",
  summary: "Counts the nets by the kind of their driver and by where their activity came from.",
  example: "report_switching_activity -list_not_annotated",
  options: {
    ...sceneOptions,
    list_not_annotated: arg.flag("Also lists the nets that no file or command gave an activity"),
    list_annotated: arg.flag("Also lists the nets that one did"),
  },
  run(args, call) {
    const activity = sceneActivity(call.session, selectScene(args, call));
    call.show(tallyTable(tallyNets(activity), [activityNote(activity)]));
    for (const wanted of [true, false]) {
      if (!(wanted ? args.list_annotated : args.list_not_annotated)) continue;
      const nets = drivenNets(activity).filter((net) => isAnnotated(activity, net) === wanted);
      const title = `${plural(nets.length, "net")} ${wanted ? "" : "not "}annotated`;
      call.show(
        netActivityTable(
          title,
          Array.from(nets, (net) => netActivity(activity, net)),
        ),
      );
    }
  },
});

const reportActivityAnnotation = defineCommand({
  name: "report_activity_annotation",
  summary: "Counts the pins by the file or command that gave their activity.",
  example: "report_activity_annotation -report_unannotated",
  options: {
    ...sceneOptions,
    report_annotated: arg.flag("Also lists the pins that have one"),
    report_unannotated: arg.flag("Also lists the pins that have none"),
  },
  run(args, call) {
    const activity = sceneActivity(call.session, selectScene(args, call));
    const originOf = (pin: number): string => {
      const signal = activity.signalOf("pin", pin);
      return isAnnotated(activity, signal) ? ORIGINS[activity.origin[signal]] : "unannotated";
    };
    const pins = activePins(activity);
    for (const origin of ["vcd", "saif", "user", "unannotated"]) {
      const { length } = pins.filter((pin) => originOf(pin) === origin);
      if (length > 0 || origin === "unannotated") call.print(`${origin.padEnd(11)} ${String(length).padStart(5)}`);
    }
    for (const wanted of [true, false]) {
      if (!(wanted ? args.report_annotated : args.report_unannotated)) continue;
      call.print(wanted ? "Annotated pins:" : "Unannotated pins:");
      for (const pin of pins.filter((each) => (originOf(each) !== "unannotated") === wanted))
        call.print(`${wanted ? originOf(pin).padStart(5) : ""} ${call.netlist.pinName(pin)}`);
    }
  },
});

export const activityCommands = [
  setSwitchingActivity,
  resetSwitchingActivity,
  setPowerActivity,
  unsetPowerActivity,
  reportSwitchingActivity,
  reportActivityAnnotation,
];

export const activityProperties: Property[] = (["net", "pin", "port"] as const).flatMap((kind) => {
  const property = (name: string, get: (activity: Activity, signal: number, call: Call) => number | string): Property =>
    defineProperty([kind], name, (id, call) => {
      const activity = sceneActivity(call.session);
      const value = get(activity, activity.signalOf(kind, id), call);
      return typeof value === "number" ? double(Number(value.toPrecision(6))) : value;
    });
  return [
    property("toggle_rate", ({ rate }, signal, { units }) => rate[signal] * units.time),
    property("glitch_rate", ({ glitchRate }, signal, { units }) => glitchRate[signal] * units.time),
    property(
      "toggle_count",
      ({ rate, recordings }, signal, { units }) => rate[signal] * (recordings.at(-1)?.duration ?? units.time),
    ),
    property("static_probability", ({ probability }, signal) => probability[signal]),
    // OpenSTA's form: toggles per second, probability, origin.
    property(
      "activity",
      ({ rate, probability, origin }, signal) =>
        `${scientific(rate[signal] * 1e9, 5)} ${probability[signal].toFixed(3)} ${ORIGINS[origin[signal]]}`,
    ),
  ];
});
