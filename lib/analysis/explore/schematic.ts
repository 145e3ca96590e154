import type { Cell } from "../../design/library/library.ts";
import { registerPorts } from "../../design/library/register-ports.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import { FALL } from "../../support/edges.ts";
import { valueUnder } from "../../timing/graph/logic.ts";
import type { Timing, TimingPath } from "../../timing/types.ts";
import { foldPath } from "./schematic-chains.ts";

export type PartSymbol = "and" | "or" | "xor" | "buffer" | "mux" | "box" | "input" | "output";

export interface PartPin {
  readonly name: string;
  readonly isClock: boolean;
  /** A clock pin that acts on the falling edge, or opens a latch when low. */
  readonly isActiveLow?: boolean;
  readonly constant?: 0 | 1;
  /** An input that may change, but from which every arc is cut by a constant or disabled. */
  readonly isBlocked?: boolean;
  readonly isLit: boolean;
}

/** A cell or a port. */
export interface Part {
  readonly name: string;
  readonly cell?: string;
  readonly symbol: PartSymbol;
  readonly isInverting: boolean;
  readonly isRegister: boolean;
  /** From the top down. */
  readonly inputs: readonly PartPin[];
  readonly outputs: readonly PartPin[];
  readonly isOnPath: boolean;
  readonly isLit: boolean;
  /** The path's delay through it, and on the wire into it. */
  readonly delay?: number;
  readonly wireDelay?: number;
  /** Stands for something beyond the design's border. */
  readonly isOutside?: boolean;
  /** The further cells of a chain that it stands for. */
  readonly followers?: readonly string[];
}

export interface Terminal {
  readonly part: number;
  /** Index into the part's outputs for a driver, and into its inputs for a load. */
  readonly pin: number;
}

export interface SchematicNet {
  readonly driver: Terminal;
  readonly loads: readonly (Terminal & { readonly isOnPath: boolean })[];
  readonly isClock: boolean;
  readonly isLit: boolean;
}

export interface Schematic {
  readonly parts: readonly Part[];
  readonly nets: readonly SchematicNet[];
}

/** Objects to pick out. Nets are roots. */
export type Highlights = Readonly<Record<"pins" | "instances" | "nets", ReadonlySet<number>>>;

/** More parts than this cannot be read on one page. */
export const MAX_PARTS = 120;
/** A cell with more pins than this shows only those that lead to another part. */
const MAX_IDLE_PINS = 7;

/** Tells the symbol from the cell's truth table, since libraries name their cells as they please. */
function symbolOf(cell: Cell): { symbol: PartSymbol; isInverting: boolean; select?: number } {
  const box = { symbol: "box", isInverting: false } as const;
  const inputs = [...cell.ports.keys()].filter((port) => cell.ports[port].direction === "input");
  const outputs = cell.ports.filter(({ direction }) => direction === "output" || direction === "inout");
  const logic = outputs[0]?.function;
  if (!logic || outputs.length > 1 || cell.storage.length > 0 || inputs.length < 1 || inputs.length > 4) return box;
  const bit = (row: number, input: number): boolean => ((row >> input) & 1) === 1;
  const table = Array.from(
    { length: 1 << inputs.length },
    (_, row) =>
      valueUnder(
        logic,
        cell.ports.map((_, port) => Number(bit(row, inputs.indexOf(port)))),
      ) === 1,
  );
  const candidates: [PartSymbol, (row: number) => boolean, number?][] = [
    [inputs.length === 1 ? "buffer" : "and", (row) => row === table.length - 1],
    ["or", (row) => row > 0],
    ["xor", (row) => inputs.filter((_, input) => bit(row, input)).length % 2 === 1],
  ];
  for (let select = 0; inputs.length === 3 && select < 3; select++) {
    for (const [low, high] of [
      [1, 2],
      [2, 1],
    ]) {
      candidates.push(["mux", (row) => bit(row, (select + (bit(row, select) ? high : low)) % 3), inputs[select]]);
    }
  }
  for (const [symbol, expected, select] of candidates) {
    const isInverting = table[0] !== expected(0);
    if (table.every((value, row) => value === (expected(row) !== isInverting))) return { symbol, isInverting, select };
  }
  return box;
}

function drives(netlist: Netlist, pin: number): boolean {
  const { direction } = netlist.portOf(pin);
  return netlist.pinInstance[pin] === TOP ? direction === "input" : direction === "output";
}

function isActiveLow(cell: Cell, port: number): boolean {
  const edges = registerPorts(cell)?.clocks.filter((clock) => clock.port === port) ?? [];
  return edges.length === 1 && edges[0].edge === FALL;
}

function isBlocked(timing: Timing, pin: number): boolean {
  const arcs = timing.fanout(pin).filter(({ arc }) => arc !== undefined && arc.role !== "preset_clear");
  return arcs.length > 0 && arcs.every(({ blockage }) => blockage) && !timing.constantAt(pin);
}

/** Identifies the part that a pin belongs to, by the part's first pin. */
function partKey(netlist: Netlist, pin: number): number {
  const instance = netlist.pinInstance[pin];
  return instance === TOP ? pin : netlist.instanceFirstPin[instance];
}

export interface SchematicChoice {
  readonly path?: TimingPath;
  readonly lit?: Highlights;
  /** Leaves out the wires to pins other than those given, and those pins of a box. */
  readonly isBare?: boolean;
}

/** Draws the parts that own `pins`, with every wire between them, and picks out `path`. */
export function schematicOf(
  netlist: Netlist,
  timing: Timing,
  pins: readonly number[],
  { path, lit, isBare }: SchematicChoice = {},
): Schematic {
  const keys = new Set(pins.map((pin) => partKey(netlist, pin)));
  const named = new Set(pins);
  const points = path?.points() ?? [];
  const pathDriver = new Map(
    points.flatMap(({ pin, via }, at) => (via === "wire" && at > 0 ? [[pin, points[at - 1].pin]] : [])),
  );
  const pinsOfPart = (key: number): number[] =>
    netlist.pinInstance[key] === TOP ? [key] : netlist.pinsOf(netlist.pinInstance[key]);
  const wires = [...keys]
    .flatMap(pinsOfPart)
    .flatMap((pin) => (isBare && !named.has(pin) ? [] : timing.fanin(pin)))
    .filter(({ arc, from }) => arc === undefined && keys.has(partKey(netlist, from)));
  const [drivers, loads] = [new Set(wires.map(({ from }) => from)), new Set(wires.map(({ to }) => to))];

  const [asDriver, asLoad] = [new Map<number, Terminal>(), new Map<number, Terminal>()];

  const parts = [...keys].map((key, part): Part => {
    const instance = netlist.pinInstance[key];
    const cell = netlist.cellOf(instance);
    const all = pinsOfPart(key).filter((pin) => netlist.portOf(pin).direction !== "internal");
    const isClockPin = (pin: number): boolean =>
      instance !== TOP &&
      (netlist.portOf(pin).isClock === true ||
        cell.arcs.some(({ role, from }) => (role === "register" || role === "latch_enable") && from === pin - key));
    const shape = instance === TOP ? undefined : symbolOf(cell);
    const isUsed = (pin: number): boolean =>
      drivers.has(pin) || loads.has(pin) || named.has(pin) || lit?.pins.has(pin) === true;
    const shown = all.filter(
      (pin) =>
        isUsed(pin) ||
        shape?.symbol !== "box" ||
        ((isBare ? isClockPin(pin) : all.length <= MAX_IDLE_PINS) && netlist.pinNet[pin] !== NONE),
    );
    const rank = (pin: number): number => Number(isClockPin(pin) || pin - key === shape?.select);
    const outputs = shown.filter((pin) => drives(netlist, pin) || drivers.has(pin));
    const inputs = shown.filter((pin) => loads.has(pin) || !outputs.includes(pin)).sort((a, b) => rank(a) - rank(b));
    for (const [index, pin] of outputs.entries()) asDriver.set(pin, { part, pin: index });
    for (const [index, pin] of inputs.entries()) asLoad.set(pin, { part, pin: index });
    const describe = (pin: number): PartPin => ({
      name: netlist.portOf(pin).name,
      isClock: isClockPin(pin),
      isActiveLow: instance !== TOP && isActiveLow(cell, pin - key),
      constant: timing.constantAt(pin)?.value,
      // Listing the fanout of a driver, such as a clock's, could take long.
      isBlocked: !drives(netlist, pin) && isBlocked(timing, pin),
      isLit: lit?.pins.has(pin) === true,
    });
    const own = points.filter(({ pin }) => partKey(netlist, pin) === key);
    const through = own.filter(({ via }) => via === "cell");
    return {
      name: shape ? netlist.instanceName(instance) : netlist.pinName(key),
      cell: shape && cell.name,
      symbol: shape?.symbol ?? (outputs.length > 0 ? "input" : "output"),
      isInverting: shape?.isInverting ?? false,
      isRegister: all.some(isClockPin),
      inputs: inputs.map(describe),
      outputs: outputs.map(describe),
      isOnPath: own.length > 0,
      wireDelay: own.reduce((sum, { via, delay }) => sum + (via === "wire" ? delay : 0), 0),
      isLit: (shape ? lit?.instances.has(instance) : lit?.pins.has(key)) === true,
      delay: through.length > 0 ? through.reduce((sum, { delay }) => sum + delay, 0) : undefined,
    };
  });

  const nets = [...asDriver].flatMap(([pin, driver]): SchematicNet[] => {
    const ends = wires.flatMap(({ from, to }) => {
      const load = asLoad.get(to);
      return from === pin && load ? [{ ...load, isOnPath: pathDriver.get(to) === from }] : [];
    });
    return ends.length > 0
      ? [
          {
            driver,
            loads: ends,
            isClock: timing.clocksAt(pin).length > 0,
            isLit: lit?.nets.has(netlist.netRoot[netlist.pinNet[pin]]) === true,
          },
        ]
      : [];
  });
  return { parts, nets };
}

/** The pins of a path, and if asked for, those of its two clock paths. */
export function pathPins(path: TimingPath, withClocks: boolean): number[] {
  const clocks = withClocks ? [...(path.launch?.points() ?? []), ...(path.capture?.points() ?? [])] : [];
  return [...path.points(), ...clocks].map(({ pin }) => pin);
}

/** A path alone, with each chain of like cells as one part. */
export function pathSchematic(
  netlist: Netlist,
  timing: Timing,
  path: TimingPath,
  pins: readonly number[],
  lit?: Highlights,
): Schematic {
  return foldPath(schematicOf(netlist, timing, pins, { path, lit, isBare: true }));
}

/** A pin of every leaf and every port, or undefined if there are more than `limit`. */
export function circuitPins(netlist: Netlist, limit: number): number[] | undefined {
  const pins = netlist.pinsOf(TOP);
  for (let instance = TOP + 1; instance < netlist.instanceCount && pins.length <= limit; instance++) {
    if (netlist.instanceCell[instance] === NONE || netlist.cellOf(instance).kind === "module") continue;
    const connected = netlist.pinsOf(instance).find((pin) => netlist.pinNet[pin] !== NONE);
    if (connected !== undefined) pins.push(connected);
  }
  return pins.length <= limit ? pins : undefined;
}

/** The logic before or after some pins, nearest first, as far as registers, ports, `levels` cells or `limit` parts. */
export function conePins(
  netlist: Netlist,
  timing: Timing,
  roots: readonly number[],
  { direction, levels, limit }: { direction: "fanin" | "fanout"; levels: number; limit: number },
): { pins: number[]; isCut: boolean } {
  const depths = new Map(roots.map((pin) => [pin, 0]));
  const parts = new Set(roots.map((pin) => partKey(netlist, pin)));
  let isCut = false;
  for (const [pin, depth] of depths) {
    for (const { from, to, arc } of timing[direction](pin)) {
      const next = direction === "fanin" ? from : to;
      const endsCone = arc !== undefined && arc.role !== "combinational" && !arc.role.startsWith("tristate");
      if (depths.has(next) || (endsCone && depth > 0) || (arc === undefined && depth >= levels)) continue;
      if (parts.size >= limit && !parts.has(partKey(netlist, next))) isCut = true;
      else {
        parts.add(partKey(netlist, next));
        depths.set(next, depth + (arc === undefined ? 1 : 0));
      }
    }
  }
  return { pins: [...depths.keys()], isCut };
}
