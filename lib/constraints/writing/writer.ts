import type { Cell } from "../../design/library/library.ts";
import { type Netlist, TOP } from "../../design/netlist/netlist.ts";
import type { Constraints, PathPoints, Quad, Scope, Setting } from "../model.ts";
import { isUnset } from "../slots.ts";
import { type Operand, type Option, objects, type Reference, type Statement } from "./statement.ts";

/** The flags that choose each of a table's slots, for each way in which it divides; the first is the most significant. */
export type Axes = readonly (readonly [string, string])[];

export const BOUNDS: Axes = [["min", "max"]];
export const CHECKS: Axes = [["hold", "setup"]];
export const BOUNDS_AND_EDGES: Axes = [...BOUNDS, ["rise", "fall"]];

/** Turns one part of a set of constraints into statements. */
export class Writer {
  readonly netlist: Netlist;
  readonly constraints: Constraints;
  /** One statement for each slot, even where they are equal. */
  private readonly isExpanded: boolean;

  constructor(netlist: Netlist, constraints: Constraints, isExpanded: boolean) {
    this.netlist = netlist;
    this.constraints = constraints;
    this.isExpanded = isExpanded;
  }

  pinReference(pin: number): Reference {
    return { kind: this.netlist.pinInstance[pin] === TOP ? "port" : "pin", name: this.netlist.pinName(pin, true) };
  }

  pin(pin: number): Operand {
    return objects(this.pinReference(pin));
  }

  points({ pins = [], instances = [], nets = [], clocks = [] }: Partial<PathPoints>): Operand {
    const { netlist } = this;
    const cell = (instance: number): Reference =>
      instance === TOP ? { kind: "design", name: "" } : { kind: "cell", name: netlist.instanceName(instance, true) };
    const isLive = (instance: number): boolean => netlist.instanceCell[instance] >= 0;
    return {
      objects: [
        ...clocks.map((name): Reference => ({ kind: "clock", name })),
        ...instances.filter(isLive).map(cell),
        ...pins.filter((pin) => isLive(netlist.pinInstance[pin])).map((pin) => this.pinReference(pin)),
        ...nets
          .filter((net) => netlist.isNamedNet(net))
          .map((net): Reference => ({ kind: "net", name: netlist.netName(net, true) })),
      ],
    };
  }

  scope({ clock, instance, pin }: Scope): Operand {
    if (pin !== undefined) return this.points({ pins: [pin] });
    return this.points(clock === undefined ? { instances: [instance ?? TOP] } : { clocks: [clock] });
  }

  libraryCell(cell: Cell, port?: string): Operand {
    const name = `${cell.library?.name ?? "*"}/${cell.name}`;
    return objects(port === undefined ? { kind: "lib_cell", name } : { kind: "lib_pin", name: `${name}/${port}` });
  }

  /** As few statements as give each slot its value. `make` gets the flags that choose some equal slots. */
  *slots<Value>(
    settings: Quad<Value> | undefined,
    axes: Axes,
    make: (flags: Option[], value: Value) => Omit<Statement, "origin">,
  ): Generator<Statement> {
    if (isUnset(settings)) return;
    const count = 2 ** axes.length;
    const left = new Set(Array.from({ length: count }, (_, slot) => slot).filter((slot) => settings?.[slot]));
    const fixedAxes = (mask: number): number => mask.toString(2).replaceAll("0", "").length;
    const masks = this.isExpanded
      ? [count - 1]
      : Array.from({ length: count }, (_, at) => count - 1 - at).sort((a, b) => fixedAxes(a) - fixedAxes(b));
    for (const mask of masks) {
      for (const slot of left) {
        const { value, origin } = (settings as Quad<Value>)[slot] as Setting<Value>;
        const alike = Array.from({ length: count }, (_, other) => other).filter(
          (other) => (other & mask) === (slot & mask),
        );
        if (!alike.every((other) => left.has(other) && settings?.[other]?.value === value)) continue;
        for (const other of alike) left.delete(other);
        const flags = axes.flatMap((names, axis): Option[] => {
          const bit = count >> (axis + 1);
          return mask & bit ? [[names[slot & bit ? 1 : 0]]] : [];
        });
        yield { ...make(flags, value), origin };
      }
    }
  }

  /** For a table by two edges and a check: `rise` and `fall` of the first axes go in front of `-from` and `-to`. */
  *betweenEdges(
    command: string,
    table: readonly Quad[],
    from: Operand,
    to: Operand,
    more: readonly Option[] = [],
  ): Generator<Statement> {
    const axes: Axes = [["rise_from", "fall_from"], ["rise_to", "fall_to"], ...CHECKS];
    const settings = [0, 1, 2, 3].flatMap((edges) => [table[edges]?.[0], table[edges]?.[1]]);
    yield* this.slots(settings, axes, (flags, value) => {
      const named = (end: string): string => flags.find(([name]) => name.endsWith(end))?.[0] ?? end;
      const checks = flags.filter(([name]) => !name.includes("_"));
      return {
        command,
        options: [[named("from"), from], [named("to"), to], ...checks, ...more],
        operands: [{ amounts: [value], unit: "time" }],
      };
    });
  }
}
