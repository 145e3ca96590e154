import type { KeptCommand } from "../../constraints/model.ts";
import type { Layout } from "../../design/layout.ts";
import { cellPower } from "../../design/library/liberty-power.ts";
import type { Cell, Library } from "../../design/library/library.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import { supplyPinsOf } from "../../design/supply-pins.ts";
import { LATE } from "../../support/edges.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { cellInCorner } from "./cell-costs.ts";

function wordOf({ words }: KeptCommand, option: string | undefined): KeptCommand["words"][number]["value"] {
  return words.find((word) => word.option === option)?.value;
}

/** The supply of each cell in the slow case: `set_voltage` on a pin, then on a net, then the operating conditions, then the library. */
export class SupplyVoltages {
  /** From `set_voltage`. */
  readonly ofNet = new Map<string, number>();
  /** By instance, then by pin; the empty name stands for the main supply. */
  private readonly ofPin = new Map<number, Map<string, number>>();
  private readonly netlist: Netlist;
  private readonly layout: Layout | undefined;
  private readonly libraries: readonly Library[];
  private readonly conditions: number | undefined;
  private readonly cells: Cell[] = [];

  constructor({ netlist, constraints, corner }: SceneDesign, layout: Layout | undefined) {
    this.libraries = corner.libraries[LATE];
    this.conditions = constraints.operatingConditions.get(LATE)?.value.voltage;
    this.netlist = netlist;
    this.layout = layout;
    for (const command of constraints.keptCommands.values()) {
      const [volts, nets, cells, pin] = [undefined, "object_list", "cell", "pg_pin_name"].map((option) =>
        wordOf(command, option),
      );
      if (command.name !== "set_voltage" || typeof volts !== "object" || !("quantity" in volts)) continue;
      for (const net of typeof nets === "string" ? (nets.match(/[^\s{}]+/g) ?? []) : [])
        this.ofNet.set(net, volts.quantity);
      const instances = typeof cells === "object" && "objects" in cells ? cells.objects.instances : undefined;
      for (const instance of instances ?? (nets === undefined ? [TOP] : []))
        this.ofPin.set(
          instance,
          (this.ofPin.get(instance) ?? new Map()).set(typeof pin === "string" ? pin : "", volts.quantity),
        );
    }
  }

  /** True if every cell has the voltage of its library. */
  get isNominal(): boolean {
    return this.ofNet.size + this.ofPin.size === 0 && this.conditions === undefined;
  }

  /** That at which the cell was characterized. No pin means its main supply. */
  ofLibrary(instance: number, supply: string | undefined): number | undefined {
    const id = this.netlist.instanceCell[instance];
    if (id === NONE) return undefined;
    const cell = (this.cells[id] ??= cellInCorner(this.netlist.cells[id], this.libraries));
    const { supplies } = cellPower(cell);
    const named = supplies.find(({ name, kind }) => name === supply && kind === "power");
    const pin = named ?? supplies.find(({ kind, isPrimary }) => kind === "power" && isPrimary);
    return pin?.voltage ?? cell.library?.defaultConditions?.voltage ?? cell.library?.nominal?.voltage;
  }

  inForce(instance: number, supply: string | undefined): number | undefined {
    const own = this.ofLibrary(instance, supply);
    if (this.isNominal) return own;
    const isMain = own === this.ofLibrary(instance, undefined);
    return this.assigned(instance, supply) ?? (isMain ? this.conditions : undefined) ?? own;
  }

  /** The names by which `set_voltage` can reach a cell: the DEF's supply nets, or else the libraries' supply pins. */
  supplyNames(): string[] {
    const nets = this.layout ? supplyPinsOf(this.layout).nets : [];
    if (nets.length > 0) return nets.map(({ name }) => name);
    const names = this.netlist.cells.flatMap((cell) => {
      const { supplies } = cellPower(cell);
      return supplies.length > 0 ? supplies.map(({ name }) => name) : cell.library ? ["VDD", "VSS"] : [];
    });
    return [...new Set(names)];
  }

  /** That which was given to the cell's main ground; else 0. */
  ground(instance: number): number {
    const { supplies } = cellPower(this.netlist.cellOf(instance));
    const pin = supplies.find(({ kind, isPrimary }) => kind === "ground" && isPrimary)?.name ?? "VSS";
    return this.ofPin.get(instance)?.get(pin) ?? this.ofNet.get(this.netOf(instance, pin, "ground")) ?? 0;
  }

  private assigned(instance: number, supply: string | undefined): number | undefined {
    const main = this.mainSupply(instance);
    const pin = supply ?? main;
    const given = (scope: number): number | undefined =>
      this.ofPin.get(scope)?.get(pin ?? "") ?? (pin === main ? this.ofPin.get(scope)?.get("") : undefined);
    for (let scope = instance; scope !== TOP && this.ofPin.size > 0; scope = this.netlist.instanceParent[scope])
      if (given(scope) !== undefined) return given(scope);
    return this.ofNet.get(this.netOf(instance, pin)) ?? given(TOP);
  }

  private mainSupply(instance: number): string | undefined {
    return cellPower(this.netlist.cellOf(instance)).supplies.find(
      ({ kind, isPrimary }) => kind === "power" && isPrimary,
    )?.name;
  }

  /** With no DEF to say how they are connected, a pin is on the net of its own name. */
  private netOf(instance: number, pin: string | undefined, kind = "power"): string {
    const supplies = this.layout && supplyPinsOf(this.layout);
    const component = supplies?.componentOf(instance) ?? NONE;
    if (!supplies || component === NONE) return pin ?? "VDD";
    const pins = supplies.pinsOf(component);
    const own = pins.find(({ name }) => name === pin) ?? pins.find(({ use }) => use === kind);
    return supplies.netOf(component, own?.name ?? "")?.name ?? pin ?? "VDD";
  }
}
