import { chosenSides, withSlots } from "../../constraints/slots.ts";
import type { Library } from "../../design/library/library.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { EARLY, LATE } from "../../support/edges.ts";
import { didYouMean } from "../../support/suggest.ts";
import { TclError } from "../../tcl/index.ts";
import { arg, type Call, type Command } from "../framework/index.ts";
import { namePattern } from "../objects/pattern.ts";
import { boundFlags, defineConstraint, setting, warnIfNothingRemoved } from "./shared.ts";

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

export const environmentCommands: readonly Command[] = [
  setOperatingConditions,
  setWireLoadModel,
  unsetWireLoadModel,
  setWireLoadMode,
];
