import { removeWhere } from "../../constraints/clocks.ts";
import type { Derate, DeratedDelay } from "../../constraints/model.ts";
import { chosenSlots, withSlots } from "../../constraints/slots.ts";
import { TclError } from "../../tcl/index.ts";
import { arg, type Command } from "../framework/index.ts";
import { fullName } from "../objects/objects.ts";
import { defineConstraint, edgeFlags, setting } from "./shared.ts";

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

export const derateCommands: readonly Command[] = [setTimingDerate, unsetTimingDerate];
