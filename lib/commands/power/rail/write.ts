import { pinResistances, routeOf } from "../../../analysis/rail/resistance.ts";
import {
  cellDrops,
  chosenNets,
  pinDrops,
  type RailResult,
  requireLayout,
  type SolvedNet,
  solvedNets,
} from "../../../analysis/rail/results.ts";
import { SupplyNetwork } from "../../../analysis/rail/supply-network.ts";
import { writeOutput } from "../../../formats/input/write.ts";
import { InputError } from "../../../support/errors.ts";
import { plural } from "../../../support/wording.ts";
import { scientific } from "../../../views/power/quantities.ts";
import { arg, type Call, defineCommand, type Parsed } from "../../framework/index.ts";
import { pathsOf } from "./resistance.ts";
import { instancesOf } from "./selection.ts";
import { checkedResult, resultOption } from "./shared.ts";

const TYPES = [
  "node_voltage",
  "instance_power",
  "pg_pin_power",
  "pg_pin_peak_current",
  "voltage_drop_or_rise",
  "effective_voltage_drop_or_rise",
  "minimum_path_resistance",
  "spice",
] as const;

const options = {
  type: arg.choice(TYPES, "What to write").required(),
  ...resultOption,
  limit: arg.integer("Only this many, the largest first; 0 for all", { min: 0 }),
  threshold: arg.number("Only figures at least this large, in W, A, V or ohms"),
  cell: arg.objects(["cell", "lib_cell"], "Only these cells; for minimum_path_resistance, with each pin's route"),
  supply_net: arg.list(arg.text("Only these nets")),
};
type Options = Parsed<typeof options>;

interface Entry {
  readonly label: string;
  readonly figure: number;
  /** The cell that it belongs to. */
  readonly cell?: string;
  further?(): string[];
}

const cellOfPin = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf("/")));

/** In the form that `set_rail_power -import` reads. */
function powerEntries({ type, supply_net: names }: Options, { session, netlist }: Call): Entry[] {
  const network = new SupplyNetwork(session);
  const [loads, nets] = [network.loads(), network.nets(names)];
  return [...loads.power.leaves].flatMap((instance): Entry[] => {
    const cell = netlist.instanceName(instance);
    const draws = loads.drawsOf(instance).filter(({ net }) => net && nets.includes(net));
    if (type === "instance_power")
      return names && draws.length === 0 ? [] : [{ cell, label: `CELL ${cell}`, figure: loads.wattsOf(instance) }];
    return draws.map(({ pin, watts }) => ({ cell, label: `PG_PIN ${cell} ${pin}`, figure: watts }));
  });
}

function* resultEntries({ type, supply_net: names, cell }: Options, result: RailResult, call: Call): Iterable<Entry> {
  if (type === "effective_voltage_drop_or_rise") {
    for (const { name, drop } of cellDrops(requireLayout(result), call.netlist, solvedNets(result, names), 0))
      yield { cell: name, label: name, figure: drop };
  } else if (type === "minimum_path_resistance") {
    for (const net of chosenNets(result, names)) {
      const [{ grid }, paths] = [net.circuit, pathsOf(net, call.session)];
      for (const [pin, figure] of pinResistances(grid, paths.ohms).entries()) {
        const further = (): string[] =>
          cell ? routeOf(grid, paths, pin).map(({ place, ohms }) => `  ${place} ${ohms.toFixed(6)}`) : [];
        yield { cell: cellOfPin(grid.pins.nameOf(pin)), label: grid.pins.nameOf(pin), figure, further };
      }
    }
  } else
    for (const net of solvedNets(result, names)) {
      if (type === "node_voltage")
        for (const [node, figure] of net.solution.volts.entries())
          yield { label: net.circuit.grid.nodeName(node), figure };
      else
        for (const { name, drop, amperes = 0 } of pinDrops(net, 0))
          yield { cell: cellOfPin(name), label: name, figure: type === "pg_pin_peak_current" ? amperes : drop };
    }
}

/** The solved nets as a deck, with their taps and loads, and without what floats. */
function* deckLines(result: RailResult, nets: readonly SolvedNet[]): Iterable<string> {
  let count = 0;
  yield `* Supply grid of rail result ${result.name}\n`;
  for (const { circuit, solution } of nets) {
    const { grid, isFed, sources } = circuit;
    const { nodeName, resistors, offsets = [] } = grid;
    const element = (kind: string, from: string, to: string, value: number): string =>
      `${kind}${++count} ${from} ${to} ${value}\n`;
    yield `* Net ${grid.net}\n`;
    for (const [at, ohms] of resistors.ohms.entries())
      if (isFed[resistors.from[at]])
        yield element(ohms > 0 ? "R" : "V", nodeName(resistors.from[at]), nodeName(resistors.to[at]), ohms);
    for (const { from, to, volts } of offsets) yield element("V", nodeName(from), nodeName(to), volts);
    const held = new Set<number>();
    for (const { node, volts, ohms } of sources) {
      const outer = ohms > 0 ? `tap_${count}` : nodeName(node);
      if (ohms > 0) yield element("R", outer, nodeName(node), ohms);
      if (ohms > 0 || held.size < held.add(node).size) yield element("V", outer, "0", volts);
    }
    for (const [node, amperes] of solution.drawn.entries())
      if (amperes !== 0) yield element("I", nodeName(node), "0", amperes);
  }
  yield ".op\n.end\n";
}

export const writeRailData = defineCommand({
  name: "write_rail_data",
  summary:
    "Writes node voltages, powers, currents, drops or resistances to a file, one on each line, or the grid as a SPICE deck.",
  details:
    "Figures are in V, W, A and ohms, the largest first; node voltages are in the grid's order. Powers are written as set_rail_power -import reads them. A static current has no peak but its average.",
  example: "write_rail_data -type node_voltage nodes.txt",
  isPrivileged: true,
  options,
  positionals: { file: arg.file("Where to").required() },
  run(args, call) {
    const { session } = call;
    const { type, file, limit = 0, threshold } = args;
    const isPower = type === "instance_power" || type === "pg_pin_power";
    const refused = [
      ...(type === "spice"
        ? (["limit", "threshold", "cell"] as const)
        : type === "node_voltage"
          ? (["cell"] as const)
          : []),
      ...(isPower ? (["result"] as const) : []),
    ].find((option) => args[option] !== undefined);
    if (refused) throw new InputError(`-${refused} does not apply to -type ${type}`);
    if (type === "spice") {
      const result = checkedResult(session, args.result);
      writeOutput(file, deckLines(result, solvedNets(result, args.supply_net)), session.files);
      return;
    }
    const cells =
      args.cell && new Set(instancesOf(args.cell, call).map((instance) => call.netlist.instanceName(instance)));
    let entries = isPower ? powerEntries(args, call) : resultEntries(args, checkedResult(session, args.result), call);
    if (type !== "node_voltage" || limit > 0)
      entries = [...entries]
        .filter(({ figure }) => Number.isFinite(figure))
        .sort((a, b) => Math.abs(b.figure) - Math.abs(a.figure));
    let count = 0;
    const writeEntries = (write: (text: string) => void): void => {
      for (const { label, figure, cell = "", further } of entries) {
        if (!Number.isFinite(figure) || Math.abs(figure) < (threshold ?? 0) || cells?.has(cell) === false) continue;
        write([`${label} ${scientific(figure, 8)}`, ...(further?.() ?? []), ""].join("\n"));
        if (++count === limit) return;
      }
    };
    writeOutput(file, writeEntries, session.files);
    call.print(`Wrote ${plural(count, "entry", "entries")} to ${file}.`);
  },
});
