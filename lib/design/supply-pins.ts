import type { SpecialNet } from "../formats/def/model.ts";
import { isSupply } from "../formats/def/reader.ts";
import type { Macro, MacroPin } from "../formats/lef/model.ts";
import type { Layout } from "./layout.ts";
import { NONE } from "./netlist/netlist.ts";

export interface SupplyNet {
  readonly name: string;
  readonly kind: "power" | "ground";
  readonly wiring: SpecialNet;
}

const GROUND_NAME = /vss|gnd/i;
const known = new WeakMap<Layout, SupplyPins>();

export function supplyPinsOf(layout: Layout): SupplyPins {
  const pins = known.get(layout) ?? new SupplyPins(layout);
  known.set(layout, pins);
  return pins;
}

/** The supply nets of a DEF, and which of them each supply pin of each component is on. */
export class SupplyPins {
  readonly layout: Layout;
  readonly nets: readonly SupplyNet[];
  /** By pin name and then by component, an index into `nets`, or NONE. */
  private readonly netOfPin = new Map<string, Int16Array>();
  private readonly pinsOfMacro = new Map<Macro | undefined, readonly MacroPin[]>();
  private rowOfInstance: Int32Array | undefined;
  private rowOfSymbol: Int32Array | undefined;

  constructor(layout: Layout) {
    const pins = [...layout.macros.values()].flatMap((macro) => [...(macro?.pins.values() ?? [])]);
    const useOfPin = new Map(pins.filter(({ use }) => isSupply(use)).map(({ name, use }) => [name, use]));
    this.layout = layout;
    this.nets = [...layout.def.specialNets.values()].flatMap((wiring): SupplyNet[] => {
      const { name, connections } = wiring;
      const guess = GROUND_NAME.test(name) ? "ground" : /vdd|vcc|pwr/i.test(name) ? "power" : undefined;
      const kind = wiring.use ?? useOfPin.get(connections.find(({ pin }) => useOfPin.has(pin))?.pin ?? name) ?? guess;
      return kind === "power" || kind === "ground" ? [{ name, kind, wiring }] : [];
    });
    // From the least specific to the most: a net that lists no pins, patterns, single components.
    for (const [pin, use] of useOfPin) {
      const alike = this.nets.filter(({ kind }) => kind === use);
      const net = alike.find(({ name }) => name === pin) ?? (alike.length === 1 ? alike[0] : undefined);
      if (net?.wiring.connections.every(({ component }) => component === "PIN"))
        this.connect("*", pin, this.nets.indexOf(net));
    }
    const rank = (component: string): number => (component === "*" ? 0 : component.includes("*") ? 1 : 2);
    for (const wanted of [0, 1, 2])
      this.nets.forEach(({ wiring }, net) => {
        for (const { component, pin } of wiring.connections)
          if (component !== "PIN" && rank(component) === wanted) this.connect(component, pin, net);
      });
  }

  macroOf(component: number): Macro | undefined {
    return this.layout.macros.get(this.layout.def.components.macro[component]);
  }

  componentName(component: number): string {
    return this.layout.def.names.text(this.layout.def.components.name[component]);
  }

  /** The component's pins of use POWER or GROUND. */
  pinsOf(component: number): readonly MacroPin[] {
    const macro = this.macroOf(component);
    const pins = this.pinsOfMacro.get(macro) ?? [...(macro?.pins.values() ?? [])].filter(({ use }) => isSupply(use));
    this.pinsOfMacro.set(macro, pins);
    return pins;
  }

  netOf(component: number, pin: string): SupplyNet | undefined {
    return this.nets[this.netOfPin.get(pin)?.[component] ?? NONE];
  }

  /** NONE for an instance that the DEF lacks. */
  componentOf(instance: number): number {
    const { instanceOf, placement } = this.layout;
    this.rowOfInstance ??= rowsBy(instanceOf, placement.x.length);
    return this.rowOfInstance[instance] ?? NONE;
  }

  findComponent(name: string): number {
    const { names, components } = this.layout.def;
    this.rowOfSymbol ??= rowsBy(components.name.subarray(0, components.count), names.count);
    return this.rowOfSymbol[names.find(name)] ?? NONE;
  }

  private connect(component: string, pin: string, net: number): void {
    const { count } = this.layout.def.components;
    const column = this.netOfPin.get(pin) ?? new Int16Array(count).fill(NONE);
    this.netOfPin.set(pin, column);
    if (component === "*") column.fill(net);
    else if (component.includes("*")) {
      const pattern = component.split("*");
      for (let row = 0; row < count; row++) if (fits(this.componentName(row), pattern)) column[row] = net;
    } else if (this.findComponent(component) !== NONE) column[this.findComponent(component)] = net;
  }
}

/** `parts` are what lies between the stars of a pattern. */
function fits(name: string, parts: readonly string[]): boolean {
  let at = name.startsWith(parts[0]) ? parts[0].length : -1;
  for (const part of parts.slice(1, -1))
    at = at < 0 || !name.includes(part, at) ? -1 : name.indexOf(part, at) + part.length;
  return at >= 0 && name.slice(at).endsWith(parts[parts.length - 1]);
}

function rowsBy(keys: Int32Array, size: number): Int32Array {
  const rows = new Int32Array(size).fill(NONE);
  keys.forEach((key, row) => {
    if (key !== NONE) rows[key] = row;
  });
  return rows;
}
