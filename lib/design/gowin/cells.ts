import { SIDES } from "../../support/edges.ts";
import type { Annotations } from "../annotations.ts";
import type { Cell, Direction } from "../library/library.ts";
import type { CellRequest, CellResolver } from "../netlist/cell-choice.ts";
import { type Netlist, NONE, TOP } from "../netlist/netlist.ts";
import { groupOf, modelPrimitive, portLookup, UNMODELLED } from "./catalogue.ts";
import { type DelayTables, type Device, delayTables } from "./device.ts";
import type { Parameters, PortDeclaration, PrimitiveModel } from "./primitives/builder.ts";
import { inputSense } from "./primitives/logic.ts";

const RADIX_PREFIXES: Readonly<Record<string, string>> = { b: "0b", o: "0o", d: "", h: "0x" };

/** Reads `4'h6` as a number; anything else stays text. */
export function parametersFrom(values: ReadonlyMap<string, string>): Parameters {
  return (name) => {
    const value = values.get(name);
    const [, radix, digits] = /^\d*'s?([bodh])(\w+)$/.exec(value?.toLowerCase() ?? "") ?? [];
    const number = radix
      ? Number(RADIX_PREFIXES[radix] + digits.replaceAll("_", "").replace(/[xz]/g, "0"))
      : Number.NaN;
    return Number.isFinite(number) ? BigInt(number) : value;
  };
}

/** The parameters that decide which arcs a primitive has, or their delays. */
const SHAPING_PARAMETER = /REG\d?$|MODE\d?$|_DLY$/;

function variantOf(type: string, values: ReadonlyMap<string, string>): string {
  const inputs = Number(/^LUT([1-4])$/.exec(type)?.[1] ?? 0);
  if (type === "ALU") return "";
  if (inputs === 0) return [...values].filter(([name]) => SHAPING_PARAMETER.test(name)).join();
  const truthTable = Number(parametersFrom(values)("INIT") ?? 0);
  return Array.from({ length: inputs }, (_, input) => inputSense(truthTable, inputs, input)).join();
}

const LOOKS_LIKE_OUTPUT = /^(D[OF][AB]?|Q|O|LOCK|\w*OUT[A-Z]?)\d*$/;

/** nextpnr spells a bus bit by bit, as `DO3`, and adds pins of its own; so do revisions of a primitive. */
function withConnected(
  known: readonly PortDeclaration[],
  connected: ReadonlyMap<string, number>,
): readonly PortDeclaration[] {
  const added = [...connected].filter(
    ([name]) => !known.some((port) => (port.bus ?? port.name) === name || port.name === name),
  );
  if (added.length === 0) return known;
  const split = new Set(added.map(([name]) => name.replace(/\d+$/, "")));
  const further = added.flatMap(([name, width]): PortDeclaration[] => {
    const bus = known.find((port) => port.bus === name.replace(/\d+$/, ""));
    const direction: Direction = bus?.direction ?? (LOOKS_LIKE_OUTPUT.test(name) ? "output" : "input");
    if (width === 1) return [{ name, direction }];
    return Array.from({ length: width }, (_, bit) => ({ name: `${name}[${bit}]`, bus: name, direction }));
  });
  return [...known.filter(({ bus }) => bus === undefined || connected.has(bus) || !split.has(bus)), ...further];
}

/** A device's primitives as cells, one for each set of parameters that gives different arcs. */
export class DeviceCells {
  readonly device: Device;
  readonly tables: DelayTables;
  private readonly portsOf: (type: string) => PortDeclaration[] | undefined;
  private readonly cells = new Map<string, Cell | undefined>();
  private readonly models = new Map<Cell, PrimitiveModel>();

  constructor(device: Device) {
    this.device = device;
    this.tables = delayTables(device);
    this.portsOf = portLookup(device.family);
  }

  readonly resolve: CellResolver = (request) => {
    const key = `${request.type} ${variantOf(request.type, request.parameters())} ${[...request.connectedPorts().keys()].sort()}`;
    if (!this.cells.has(key)) this.cells.set(key, this.build(request));
    return this.cells.get(key);
  };

  /** Gives every instance's arcs and checks the fast figure as early and the slow one as late. */
  annotate(netlist: Netlist, { arcs, checks }: Annotations): void {
    for (const instance of leafInstances(netlist)) {
      const model = this.models.get(netlist.cellOf(instance));
      if (!model) continue;
      const share = isFoldedInverter(netlist, instance) ? 0 : 1;
      for (const [values, figures] of [
        [arcs, model.arcDelays],
        [checks, model.checkMargins],
      ] as const) {
        const count = figures.length / 2;
        for (let index = 0; index < count; index++) {
          for (const side of SIDES) values.set(instance, count, index, side, share * figures[index * 2 + side]);
        }
      }
    }
  }

  private build({ type, parameters, connectedPorts }: CellRequest): Cell | undefined {
    const known = this.portsOf(type);
    if (!known && !groupOf(type)) return undefined;
    const ports = withConnected(known ?? [], connectedPorts());
    const model = modelPrimitive(type, ports, parametersFrom(parameters()), this.tables);
    this.models.set(model.cell, model);
    return model.cell;
  }
}

export function* leafInstances(netlist: Netlist): Generator<number> {
  for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
    if (netlist.instanceCell[instance] !== NONE && netlist.cellOf(instance).kind !== "module") yield instance;
  }
}

/** Clock, enable and reset pins can invert by themselves, at no delay. Any other inverter becomes a LUT. */
export function isFoldedInverter(netlist: Netlist, instance: number): boolean {
  if (netlist.cellOf(instance).name !== "INV") return false;
  const ports = endsOfWire(netlist, netlist.pinNet[netlist.pinOf(instance, "O")]).loads.map((pin) =>
    netlist.portOf(pin),
  );
  return (
    ports.some(({ isClock }) => isClock) || ports.every(({ name }) => /^(CE|SET|RESET|PRESET|CLEAR|WRE)/.test(name))
  );
}

/** The instances through which no path is timed: encrypted modules, and primitives with no timing data. */
export function untimedBlocks(netlist: Netlist): number[] {
  const isUntimed = netlist.cells.map(({ kind, estimate }) => kind === "black_box" || estimate === UNMODELLED);
  return [...leafInstances(netlist)].filter((instance) => isUntimed[netlist.instanceCell[instance]]);
}

/** The pins that drive a wire and those that it drives; an inout is both. */
export function endsOfWire(netlist: Netlist, net: number): { drivers: number[]; loads: number[] } {
  const pins = net === NONE ? [] : netlist.pinsOnWire(net);
  const isNot = (pin: number, direction: Direction): boolean =>
    netlist.portOf(pin).direction !==
    (netlist.pinInstance[pin] === TOP ? (direction === "input" ? "output" : "input") : direction);
  return { drivers: pins.filter((pin) => isNot(pin, "input")), loads: pins.filter((pin) => isNot(pin, "output")) };
}

export function forEachWire(netlist: Netlist, visit: (driver: number, load: number, fanout: number) => void): void {
  for (let net = 0; net < netlist.netCount; net++) {
    if (netlist.netRoot[net] !== net) continue;
    const { drivers, loads } = endsOfWire(netlist, net);
    for (const driver of drivers) for (const load of loads) if (load !== driver) visit(driver, load, loads.length);
  }
}
