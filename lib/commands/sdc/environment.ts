import { removeWhere } from "../../constraints/clocks.ts";
import type { Derate, DeratedDelay } from "../../constraints/model.ts";
import { chosenSides, chosenSlots, withSlots } from "../../constraints/slots.ts";
import type { Library } from "../../design/library/library.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { EARLY, LATE } from "../../support/edges.ts";
import { didYouMean } from "../../support/suggest.ts";
import { TclError } from "../../tcl/index.ts";
import { arg, type Call, type Command, type Selection } from "../framework/index.ts";
import { fullName } from "../objects/objects.ts";
import { namePattern } from "../objects/pattern.ts";
import {
  boundFlags,
  countChanges,
  defineConstraint,
  edgeFlags,
  setting,
  slotFlags,
  sourcePins,
  unsetOnPins,
  warnIfNothingRemoved,
} from "./shared.ts";

/** All of them if no name is given. A name may be written `file.db:name`. */
export function librariesNamed(name: string | undefined, call: Call): readonly Library[] {
  const { libraries } = call.session;
  if (name === undefined) return libraries;
  const pattern = namePattern(name.replace(/^.*:/, ""));
  const found = libraries.filter((library) => pattern.test(library.name));
  if (found.length > 0) return found;
  const names = libraries.map((library) => library.name);
  throw new TclError(`${call.command.name}: there is no library "${name}"`, {
    fix: didYouMean(name, names) ?? `Read: ${names.join(", ") || "none"}.`,
  });
}

function findIn<Item>(
  libraries: readonly Library[],
  table: (library: Library) => ReadonlyMap<string, Item>,
  name: string,
  noun: string,
): Item {
  const found = libraries.map((library) => table(library).get(name)).find(Boolean);
  if (found) return found;
  const names = libraries.flatMap((library) => [...table(library).keys()]);
  throw new TclError(`no library has the ${noun} "${name}"`, {
    fix: didYouMean(name, names) ?? `There are: ${names.join(", ") || "none"}.`,
  });
}

export const setOperatingConditions = defineConstraint({
  name: "set_operating_conditions",
  since: "1.1",
  summary: "Chooses the kind of analysis and a library's operating conditions.",
  details:
    "The conditions choose the wire load's tree and the voltage. Delay tables are not scaled: read a library for each corner.",
  example: "set_operating_conditions -analysis_type on_chip_variation",
  options: {
    analysis_type: arg.choice(["single", "bc_wc", "on_chip_variation"], "Whether a check mixes early and late delays"),
    library: arg.text("Where the conditions are"),
    min: arg.text("The conditions for early delays"),
    max: arg.text("The conditions for late delays"),
    min_library: arg.text("Where -min is"),
    max_library: arg.text("Where -max is"),
    object_list: arg.objects(["cell", "port"], "Only for these").since("1.5"),
  },
  positionals: { conditions: arg.text("The conditions for both") },
  anyOf: [["analysis_type", "conditions", "min", "max"]],
  needs: { min_library: ["min"], max_library: ["max"] },
  run(args, call) {
    if (args.object_list)
      return call.warn(
        "not applied: conditions for single objects are not supported",
        "Use set_timing_derate on them.",
      );
    const { operatingConditions, ruleSettings } = call.constraints;
    if (args.analysis_type) ruleSettings.set("analysisType", setting(args.analysis_type, call));
    for (const [side, bound] of [
      [EARLY, "min"],
      [LATE, "max"],
    ] as const) {
      const name = args[bound] ?? args.conditions;
      if (name === undefined) continue;
      const libraries = librariesNamed(args[`${bound}_library`] ?? args.library, call);
      operatingConditions.set(
        side,
        setting(
          findIn(libraries, (library) => library.operatingConditions, name, "operating conditions"),
          call,
        ),
      );
    }
  },
});

const setWireLoadModel = defineConstraint({
  name: "set_wire_load_model",
  since: "1.1",
  summary: "Estimates the wires that have no parasitics from their fanout.",
  example: "set_wire_load_model -name 5K_hvratio_1_1",
  options: { name: arg.text("The library's model").required(), library: arg.text("Where it is"), ...boundFlags },
  positionals: { objects: arg.objects(["design", "cell", "port"], "Module instances; by default the whole design") },
  run({ name, library, min, max, objects }, call) {
    const { wireLoads } = call.constraints;
    const model = setting(
      findIn(librariesNamed(library, call), (each) => each.wireLoads, name, "wire load model"),
      call,
    );
    if (objects?.ports.length) call.warn("a model on a port has no effect: the design's model covers its net");
    for (const instance of objects
      ? [...objects.of("design"), ...objects.instances]
      : [call.session.context.instance]) {
      if (call.netlist.scopes.has(instance))
        wireLoads.set(instance, withSlots(wireLoads.get(instance), chosenSides(min, max), model));
      else call.warn(`"${call.netlist.instanceName(instance)}" is not a module, so it is left out`);
    }
  },
});

const unsetWireLoadModel = defineConstraint({
  name: "unset_wire_load_model",
  aliases: ["remove_wire_load_model"],
  summary: "Withdraws set_wire_load_model.",
  example: "unset_wire_load_model",
  positionals: { objects: arg.objects(["design", "cell"], "Module instances; by default the design") },
  run({ objects }, call) {
    const { wireLoads } = call.constraints;
    const instances = objects ? [...objects.of("design"), ...objects.instances] : [TOP];
    warnIfNothingRemoved(instances.filter((instance) => wireLoads.has(instance)).length, call);
    for (const instance of instances) wireLoads.set(instance, undefined);
  },
});

const setWireLoadMode = defineConstraint({
  name: "set_wire_load_mode",
  since: "1.1",
  summary: "Chooses whose wire load model a net that crosses modules gets.",
  details: "Until a module has a model of its own, every mode times a net whole, with the design's model.",
  example: "set_wire_load_mode top",
  positionals: {
    mode: arg
      .choice(["top", "enclosed", "segmented"], "The design's, the enclosing module's, or each segment's")
      .required(),
  },
  run: ({ mode }, call) => call.constraints.wireLoadMode.set("mode", setting(mode, call)),
});

const setTimingDerate = defineConstraint({
  name: "set_timing_derate",
  since: "1.5",
  summary: "Multiplies early or late delays by a factor, for variation on the chip.",
  details:
    "Each check uses both factors. Without a kind it covers cell and net delays, but not checks. A cell's own factor beats its library cell's, and that the design's.",
  example: "set_timing_derate -early 0.95\nset_timing_derate -late 1.05",
  options: {
    early: arg.flag("Only early delays"),
    late: arg.flag("Only late delays"),
    cell_delay: arg.flag("The delays of cells"),
    cell_check: arg.flag("Setup and hold margins"),
    net_delay: arg.flag("The delays of wires"),
    clock: arg.flag("Only on clock paths"),
    data: arg.flag("Only on data paths"),
    rise: edgeFlags.rise.since("1.8"),
    fall: edgeFlags.fall.since("1.8"),
    static: arg.flag("Only the delay without crosstalk, which here is all of it").since("2.1"),
    dynamic: arg.flag("Only the delay from crosstalk").since("2.1"),
    increment: arg.flag("Adds to the factor that applies otherwise").since("2.1"),
  },
  positionals: {
    factor: arg.number("The factor", { min: -100, max: 100 }).required(),
    objects: arg.objects(["cell", "lib_cell", "net", "design"], "Where; by default the whole design"),
  },
  validate({ factor, increment }) {
    if (factor < 0 && !increment) throw new TclError("set_timing_derate: the factor is negative");
  },
  run(args, call) {
    if (args.dynamic && !args.static) return call.note("-dynamic has no effect: crosstalk is not analysed");
    const { netlist } = call;
    const { derates } = call.constraints;
    const { objects, increment: isIncrement } = args;
    const slots = chosenSlots({ rise: args.rise, fall: args.fall, min: args.early, max: args.late });
    const factor = setting(args.factor, call);
    const named = (["cell_delay", "cell_check", "net_delay"] as const).filter((delay) => args[delay]);
    const apply = (
      key: string,
      target: Omit<Derate, "factors">,
      usual: readonly DeratedDelay[],
      possible = usual,
    ): void => {
      const fullKey = `${key} ${isIncrement}`;
      const factors = { ...derates.get(fullKey)?.factors };
      for (const delay of named.length > 0 ? named : usual) {
        if (!possible.includes(delay)) {
          call.warn(`-${delay} has no effect on such an object`);
          continue;
        }
        const { clock = [], data = [] } = factors[delay] ?? {};
        factors[delay] = {
          clock: args.data && !args.clock ? clock : withSlots(clock, slots, factor),
          data: args.clock && !args.data ? data : withSlots(data, slots, factor),
        };
      }
      derates.set(fullKey, { ...target, isIncrement, factors });
    };
    const ofCells = ["cell_delay", "cell_check"] as const;
    if (!objects || objects.of("design").length > 0)
      apply("design", {}, ["cell_delay", "net_delay"], [...ofCells, "net_delay"]);
    for (const instance of objects?.instances ?? []) {
      const isModule = netlist.cellOf(instance).kind === "module";
      apply(`instance ${instance}`, { instance }, ["cell_delay"], isModule ? [...ofCells, "net_delay"] : ofCells);
    }
    for (const cell of objects?.libraryCells ?? [])
      apply(`cell ${fullName("lib_cell", cell, netlist)}`, { cell }, ["cell_delay"], ofCells);
    for (const net of objects?.nets ?? [])
      apply(`net ${netlist.netRoot[net]}`, { net: netlist.netRoot[net] }, ["net_delay"]);
  },
});

const unsetTimingDerate = defineConstraint({
  name: "unset_timing_derate",
  aliases: ["reset_timing_derate"],
  summary: "Removes every derating factor.",
  example: "unset_timing_derate",
  run: (_, call) => void removeWhere(call.constraints.derates, () => true),
});

const idealObjects = arg.objects(["port", "pin", "net"], "Where it starts; a net stands for its driver").required();

function makeIdeal(objects: Selection, spreads: boolean, call: Call): void {
  call.note("the network gets no delay or slew; OpenSTA ignores this command, so its slacks differ");
  for (const pin of sourcePins(objects, call)) call.constraints.idealNetworks.set(pin, setting(spreads, call));
}

const setIdealNetwork = defineConstraint({
  name: "set_ideal_network",
  since: "1.7",
  summary: "Takes the delay and slew out of a network, such as a reset tree that is not built yet.",
  example: "set_ideal_network [get_ports reset_n]",
  options: { no_propagate: arg.flag("It ends at the first cells").alias("no_propagation") },
  positionals: { objects: idealObjects },
  run({ no_propagate, objects }, call) {
    makeIdeal(objects, !no_propagate, call);
  },
});

const setIdealNet = defineConstraint({
  name: "set_ideal_net",
  summary: "The older form of set_ideal_network -no_propagate.",
  example: "set_ideal_net [get_nets reset_n]",
  positionals: { nets: arg.objects(["net"], "The nets").required() },
  run: ({ nets }, call) => makeIdeal(nets, false, call),
});

const unsetIdealNetwork = defineConstraint({
  name: "unset_ideal_network",
  aliases: ["remove_ideal_network"],
  summary: "Withdraws set_ideal_network, with the ideal latency and transition of the same pins.",
  example: "unset_ideal_network [get_ports reset_n]",
  positionals: { objects: idealObjects },
  run({ objects }, call) {
    const { idealNetworks, idealLatencies, idealSlews } = call.constraints;
    const stores = [idealNetworks, idealLatencies, idealSlews];
    const remove = (): void => {
      for (const pin of sourcePins(objects, call)) for (const store of stores) store.set(pin, undefined);
    };
    warnIfNothingRemoved(countChanges(stores, remove), call);
  },
});

function setIdeal(what: string, store: "idealLatencies" | "idealSlews"): Command {
  return defineConstraint({
    name: `set_ideal_${what}`,
    since: "1.7",
    summary: `Sets the ${what} of an ideal network.`,
    example: `set_ideal_${what} 0.1 [get_ports reset_n]`,
    options: slotFlags,
    positionals: {
      value: arg.time(`The ${what}`, what === "latency" ? {} : { min: 0 }).required(),
      objects: idealObjects,
    },
    run(args, call) {
      const values = call.constraints[store];
      if (call.constraints.idealNetworks.size === 0)
        call.warn("it has no effect while no network is ideal", "Put set_ideal_network before it.");
      for (const pin of sourcePins(args.objects, call))
        values.set(pin, withSlots(values.get(pin), chosenSlots(args), setting(args.value, call)));
    },
  });
}

export const environmentCommands: readonly Command[] = [
  setOperatingConditions,
  setWireLoadModel,
  unsetWireLoadModel,
  setWireLoadMode,
  setTimingDerate,
  unsetTimingDerate,
  setIdealNetwork,
  setIdealNet,
  unsetIdealNetwork,
  setIdeal("latency", "idealLatencies"),
  setIdeal("transition", "idealSlews"),
  unsetOnPins("ideal_latency", "idealLatencies"),
  unsetOnPins("ideal_transition", "idealSlews"),
];
