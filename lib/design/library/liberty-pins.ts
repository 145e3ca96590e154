import { INPUT_LIMITS } from "../../formats/input/limits.ts";
import type { Group } from "../../formats/liberty/group.ts";
import type { LibertyContext } from "./liberty-context.ts";
import type { Logic } from "./library.ts";
import { parseLogic } from "./logic-syntax.ts";
import { byPortName } from "./ports.ts";

/** One bit of a cell's interface, with the groups that describe it. */
export interface PinSource {
  readonly name: string;
  readonly bus?: string;
  readonly busOffset?: number;
  /** The outermost first: a pin's own attributes override those of its bus or bundle. */
  readonly layers: Layer[];
}

/** A group that describes `width` pins at once; the pin is the one at `place` from the left. */
export interface Layer {
  readonly group: Group;
  readonly place: number;
  readonly width: number;
}

/** The pins of one cell, its buses and bundles taken apart. */
export class PinSet {
  /** Sorted by name. */
  readonly pins: PinSource[];
  readonly order: string[] = [];
  readonly supplies: string[] = [];
  /** The names that functions may use besides those of pins, each with its number of bits. */
  readonly states = new Map<string, number>();
  private readonly context: LibertyContext;
  private readonly byName = new Map<string, PinSource>();
  private readonly members = new Map<string, string[]>();
  private readonly indexOf = new Map<string, number>();

  constructor(context: LibertyContext, cell: Group) {
    this.context = context;
    for (const group of cell.groups) {
      if (group.type === "pg_pin") this.addSupply(group.name);
      else if (group.type === "bus") this.addBus(cell, group);
      else if (group.type === "bundle") this.addBundle(group);
      else if (group.type === "pin") this.addPins(group, true);
    }
    this.pins = [...this.byName.values()].sort(byPortName);
    this.pins.forEach(({ name }, index) => void this.indexOf.set(name, index));
  }

  /** The ports that a pin, a bus, a bundle or a range such as `D[3:0]` stands for, from the left. */
  find(name: string): number[] | undefined {
    const ports = this.expand(name).map((each) => this.indexOf.get(each));
    return ports.every((port) => port !== undefined) ? ports : undefined;
  }

  /** In a group of several pins, a bus or a bank of as many bits means its bit at the same place. */
  logic(text: string, { place, width }: Pick<Layer, "place" | "width">): Logic | undefined {
    return parseLogic(text, (name) => {
      const bits = this.states.get(name);
      if (bits !== undefined) return { op: "state", name: bits > 1 && bits === width ? `${name}[${place}]` : name };
      if (this.supplies.includes(name)) return { op: "state", name };
      const ports = this.find(name);
      if (ports?.length === 1 || ports?.length === width)
        return { op: "port", port: ports[ports.length === 1 ? 0 : place] };
      return ports || this.states.has(name.replace(/\[\d+\]$/, "")) ? { op: "state", name } : undefined;
    });
  }

  private expand(name: string): string[] {
    const range = /^(.*)\[(\d+):(\d+)\]$/.exec(this.bracketed(name));
    if (!range) return this.members.get(name) ?? [this.bracketed(name)];
    const [from, to] = [Number(range[2]), Number(range[3])];
    return Math.abs(from - to) < INPUT_LIMITS.libraryBusBits ? bitNames(range[1], from, to) : [name];
  }

  /** A library may spell the bits of its buses `D<3>` or `D_3`; we always use brackets. */
  private bracketed(name: string): string {
    const match = name.endsWith("]") ? undefined : /^(.+?)[<(_]?(\d+(?::\d+)?)[>)_]?$/.exec(name);
    const style = match && this.members.has(match[1]) ? this.context.file.library.text("bus_naming_style") : undefined;
    return match && style?.replace("%s", match[1]).replace("%d", match[2]) === name ? `${match[1]}[${match[2]}]` : name;
  }

  private addSupply(name: string): void {
    this.supplies.push(name);
    this.order.push(name);
  }

  private addPins(group: Group, isOwnPort: boolean): void {
    for (const listed of group.names) {
      const names = this.expand(listed);
      if (isOwnPort && group.text("direction") !== "internal")
        this.order.push(...names.filter((name) => !this.byName.has(name)));
      this.describe(names, group);
    }
  }

  private addBus(cell: Group, group: Group): void {
    const typeName = group.text("bus_type");
    const type = [cell, this.context.file.library]
      .flatMap((scope) => scope.groupsOf("type"))
      .find(({ name }) => name === typeName);
    if (!type)
      throw this.context.fault(
        `Bus ${group.name} of cell ${cell.name} has no known bus_type.`,
        group,
        `Define type (${typeName ?? "name"}).`,
      );
    const last = (this.context.number(type, "bit_width") ?? 1) - 1;
    const [given, to] = [this.context.number(type, "bit_from"), this.context.number(type, "bit_to")];
    const from = given ?? (type.isTrue("downto") ? (to ?? 0) + last : 0);
    const end = to ?? (from >= last && last > 0 ? from - last : from + last);
    if (!Number.isInteger(from) || !Number.isInteger(end) || Math.abs(from - end) >= INPUT_LIMITS.libraryBusBits) {
      throw this.context.fault(
        `Type ${type.name} is not a range of at most ${INPUT_LIMITS.libraryBusBits} bits.`,
        type,
      );
    }
    for (const bus of group.names) {
      const names = bitNames(bus, from, end);
      names.forEach(
        (name, at) => void this.byName.set(name, { name, bus, busOffset: names.length - 1 - at, layers: [] }),
      );
      this.members.set(bus, names);
      this.order.push(bus);
      this.describe(names, group);
    }
    for (const pin of group.groupsOf("pin")) this.addPins(pin, false);
  }

  private addBundle(group: Group): void {
    const names = [...(group.attribute("members")?.values ?? [])];
    this.members.set(group.name, names);
    this.order.push(...names.filter((name) => !this.byName.has(name)));
    this.describe(names, group);
    for (const pin of group.groupsOf("pin")) this.addPins(pin, false);
  }

  private describe(names: readonly string[], group: Group): void {
    if (this.byName.size + names.length > INPUT_LIMITS.pinsPerCell)
      throw this.context.fault(`The cell has more than ${INPUT_LIMITS.pinsPerCell} pins.`, group);
    names.forEach((name, place) => {
      // Some libraries list the bits of a bus as plain pins.
      const pin = this.byName.get(name) ?? { name, bus: /^(.+)\[\d+\]$/.exec(name)?.[1], layers: [] };
      this.byName.set(name, pin);
      pin.layers.push({ group, place, width: names.length });
    });
  }
}

function bitNames(bus: string, from: number, to: number): string[] {
  return Array.from({ length: Math.abs(to - from) + 1 }, (_, at) => `${bus}[${from <= to ? from + at : from - at}]`);
}

/** The innermost group that gives the attribute. */
export function layerWith({ layers }: PinSource, attribute: string): Layer | undefined {
  return layers.findLast(({ group }) => group.attribute(attribute) !== undefined);
}
