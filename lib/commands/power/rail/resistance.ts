import { circuitsOf } from "../../../analysis/rail/calculate.ts";
import { Circuit } from "../../../analysis/rail/circuit.ts";
import { extractGrid } from "../../../analysis/rail/extraction/extract.ts";
import { formatPoint } from "../../../analysis/rail/grid.ts";
import {
  effectiveResistances,
  type LeastPaths,
  leastPaths,
  pinResistances,
  routeOf,
} from "../../../analysis/rail/resistance.ts";
import { chosenNets, type NetResult } from "../../../analysis/rail/results.ts";
import { requireResistances, SupplyNetwork } from "../../../analysis/rail/supply-network.ts";
import { NONE } from "../../../design/netlist/netlist.ts";
import { writeOutput } from "../../../formats/input/write.ts";
import { type LayerPoint, type ResistanceLine, readResistanceFile } from "../../../formats/rail/tables.ts";
import type { Session } from "../../../session/session.ts";
import { InputError } from "../../../support/errors.ts";
import { describeResult } from "../../../views/rail/context.ts";
import { type PinResistance, resistanceTable, routeTable } from "../../../views/rail/resistances.ts";
import { arg, type Call, defineCommand } from "../../framework/index.ts";
import { checkedResult, matcher, noExpandOption, resultOption, supplyNets } from "./shared.ts";
import { storeResult, storingOptions } from "./voltage.ts";

const SHOWN_PINS = 10;

/** Those of the result, or else found now. */
export function pathsOf({ paths, circuit }: NetResult, { monitor }: Session): LeastPaths {
  return paths ?? leastPaths(circuit, monitor);
}

function largestFirst(rows: PinResistance[]): PinResistance[] {
  const rank = ({ ohms }: PinResistance): number => (Number.isNaN(ohms) ? -1 : ohms);
  return rows.sort((a, b) => rank(b) - rank(a));
}

const calculateMinimumPaths = defineCommand({
  name: "calculate_minimum_path_resistances",
  summary: "Finds the least resistive single route from each supply pin to a tap.",
  details: "It needs no loads. A pin that stands out from its neighbours has a weak connection, such as a missing via.",
  example: "calculate_minimum_path_resistances VDD -result paths",
  options: { ...storingOptions, result: storingOptions.result.default("resistance_result"), ...noExpandOption },
  positionals: { nets: supplyNets },
  run({ result: name, nets, replace }, call) {
    const { session } = call;
    const result = storeResult(
      { name, nets, scene: session.scene, wantsVoltages: false, wantsPaths: true },
      replace,
      call,
    );
    const rows = result.nets.flatMap((net) => {
      const { grid } = net.circuit;
      return Array.from(pinResistances(grid, pathsOf(net, session).ohms), (ohms, pin) => ({
        name: grid.pins.nameOf(pin),
        net: grid.net,
        ohms,
      }));
    });
    call.show(resistanceTable("minimum path resistance", largestFirst(rows), SHOWN_PINS, [describeResult(result)]));
  },
});

function pinsMatching({ grid: { pins } }: Circuit, patterns: readonly string[]): number[] {
  const matches = matcher(patterns);
  return Array.from({ length: pins.count }, (_, pin) => pin).filter((pin) => matches(pins.nameOf(pin)));
}

function noSuchPin(pattern: string, location?: ResistanceLine["location"]): InputError {
  return new InputError(`No supply pin of these nets matches "${pattern}".`, {
    location,
    fix: "Name it like u1/VDD; get_pg_pins lists them.",
  });
}

const reportMinimumPath = defineCommand({
  name: "report_minimum_path",
  summary: "Shows the least resistive route from a supply pin to a tap, layer by layer.",
  example: "report_minimum_path u1/VDD",
  options: resultOption,
  positionals: { pins: arg.list(arg.text("Supply pins, such as u1/VDD")).required() },
  run({ result, pins }, call) {
    const nets = chosenNets(checkedResult(call.session, result));
    for (const pattern of pins)
      if (nets.every(({ circuit }) => pinsMatching(circuit, [pattern]).length === 0)) throw noSuchPin(pattern);
    for (const net of nets) {
      const [{ grid }, found] = [net.circuit, pinsMatching(net.circuit, pins)];
      const paths = found.length > 0 ? pathsOf(net, call.session) : undefined;
      if (paths) for (const pin of found) call.show(routeTable(grid.pins.nameOf(pin), routeOf(grid, paths, pin)));
    }
  },
});

function resistancesOf(circuit: Circuit, pins: readonly number[]): PinResistance[] {
  const { net, pins: all } = circuit.grid;
  return effectiveResistances(circuit, pins).map((ohms, at) => ({ name: all.nameOf(pins[at]), net, ohms }));
}

/** A line with points of its own needs the grid cut at them. */
function measure(
  { target, taps, location }: ResistanceLine,
  names: readonly string[] | undefined,
  { session }: Call,
): PinResistance[] {
  const network = new SupplyNetwork(session);
  const point = typeof target === "string" ? undefined : target;
  const rows = network.nets(point ? [point.net] : names).flatMap((net) => {
    const matches = matcher(typeof target === "string" ? [target] : []);
    const { pins } = network.extractionOf(net).grid;
    const found = Array.from({ length: point ? 0 : pins.count }, (_, pin) => pin).filter((pin) =>
      matches(pins.nameOf(pin)),
    );
    if (!point && found.length === 0) return [];
    if (taps.length === 0) network.tappedExtraction(net);
    const ends: readonly (LayerPoint & { readonly ohms?: number })[] = taps.length > 0 ? taps : network.tapsOf(net);
    const places = [...ends, ...(point ? [point] : [])];
    const probes = places.map(({ layer, x, y }) => ({ layer: network.stack.find(layer, "routing"), x, y }));
    const { grid, probeNodes } = extractGrid(network.metalOf(net), probes, session.monitor);
    const describe = ({ layer, x, y }: LayerPoint): string => `${layer} ${formatPoint(x, y)}`;
    const stray = places.find((place, at) => probeNodes[at] === NONE && (taps.length > 0 || place === point));
    if (stray) throw new InputError(`${describe(stray)} touches no metal of ${net.name}.`, { location });
    const sources = ends
      .map(({ ohms = 0 }, at) => ({ name: "", node: probeNodes[at], volts: 0, ohms }))
      .filter(({ node }) => node !== NONE);
    const circuit = new Circuit(requireResistances(grid), sources, session.monitor);
    return point
      ? [{ name: describe(point), net: net.name, ohms: circuit.resistanceAt(probeNodes[ends.length]) }]
      : resistancesOf(circuit, found);
  });
  if (rows.length === 0) throw noSuchPin(String(target), location);
  return rows;
}

export function effectiveResistanceRows(
  session: Session,
  nets: readonly string[] | undefined,
  patterns: readonly string[],
): PinResistance[] {
  const rows = circuitsOf(session, nets).flatMap((circuit) => resistancesOf(circuit, pinsMatching(circuit, patterns)));
  const names = new Set(rows.map(({ name }) => name));
  const unmatched = patterns.find((pattern) => !names.has(pattern) && ![...names].some(matcher([pattern])));
  if (unmatched !== undefined) throw noSuchPin(unmatched);
  return largestFirst(rows);
}

const calculateEffectiveResistance = defineCommand({
  name: "calculate_effective_resistance",
  summary: "Finds the resistance between supply pins and the taps, over all routes together.",
  details: "It is never more than the minimum path resistance, and equals it on a tree with one tap.",
  example: "calculate_effective_resistance VDD -all",
  options: {
    all: arg.flag("Of every pin; the default"),
    pg_pins: arg.list(arg.text("Of these pins, such as u1/VDD")),
    pin_list_file: arg.file("Of the pins that a file lists"),
    import: arg.file(
      "A file with a pin or (net layer x y) on each line, then perhaps points (layer x y) to measure to",
    ),
    output_file_name: arg.file("Also writes every figure to this file"),
  },
  positionals: { nets: supplyNets },
  exclusive: [["all", "pg_pins", "pin_list_file", "import"]],
  run(args, call) {
    const { session } = call;
    const file = args.import ?? args.pin_list_file;
    const lines = file === undefined ? undefined : readResistanceFile(file, session.files);
    const patterns = lines?.flatMap(({ target, taps }) =>
      typeof target === "string" && taps.length === 0 ? target : [],
    ) ??
      args.pg_pins ?? ["*"];
    const rows = largestFirst([
      ...(patterns.length > 0 ? effectiveResistanceRows(session, args.nets, patterns) : []),
      ...(lines ?? []).flatMap((line) =>
        typeof line.target === "string" && line.taps.length === 0 ? [] : measure(line, args.nets, call),
      ),
    ]);
    if (args.output_file_name !== undefined) {
      call.interpreter.requireUnrestricted("Writing a file");
      writeOutput(
        args.output_file_name,
        rows.map(({ name, ohms }) => `${name} ${Number.isNaN(ohms) ? "floating" : ohms.toPrecision(9)}\n`),
        session.files,
      );
    }
    call.show(resistanceTable("effective resistance", rows, lines || args.pg_pins ? 1000 : SHOWN_PINS, []));
  },
});

export const resistanceCommands = [calculateMinimumPaths, reportMinimumPath, calculateEffectiveResistance];
