import type { Layout } from "../../design/layout.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { type SupplyNet, type SupplyPins, supplyPinsOf } from "../../design/supply-pins.ts";
import { layoutSlot } from "../../session/placement.ts";
import type { Scene, Session } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { didYouMean } from "../../support/suggest.ts";
import { scenePower, supplyVoltages } from "../power/scene-power.ts";
import { inOrder } from "../power/settings.ts";
import { Circuit } from "./circuit.ts";
import { middleX, middleY } from "./extraction/box-index.ts";
import { type Extraction, extractGrid, type Probe } from "./extraction/extract.ts";
import { type ExtractionOptions, LayerStack } from "./extraction/layers.ts";
import { NetMetal } from "./extraction/metal.ts";
import { describeNode, formatPoint, type Grid } from "./grid.ts";
import { RailLoads } from "./loads.ts";
import { type RailState, railState } from "./state.ts";
import { type Tap, tapFault } from "./taps.ts";

interface Derived {
  readonly options: ExtractionOptions;
  readonly metal: NetMetal;
  extraction?: { readonly key: string; readonly value: Extraction };
  circuit?: { readonly key: string; readonly value: Circuit };
}

/** The last geometry, grid and factor of each net, so that a change of load costs only a back-substitution. */
const derived = new WeakMap<SupplyNet, Derived>();

export interface TapVoltage {
  readonly volts: number;
  readonly source: "set_supply_voltage" | "set_voltage" | "ground" | "lowest of its cells" | "DEF";
}

/** The supply nets of a session's DEF under its present taps, voltages and loads. */
export class SupplyNetwork {
  readonly session: Session;
  readonly scene: Scene;
  readonly layout: Layout;
  readonly supplies: SupplyPins;
  readonly stack: LayerStack;
  readonly state: RailState;
  private readonly voltages = new Map<SupplyNet, TapVoltage | undefined>();

  constructor(session: Session, scene: Scene = session.scene) {
    const layout = session.get(layoutSlot);
    if (!layout)
      throw new InputError("The design has no supply grid", {
        fix: "Read one with read_lef and read_def, or with read_supply_parasitics -spice.",
      });
    this.session = session;
    this.scene = scene;
    this.layout = layout;
    this.supplies = supplyPinsOf(layout);
    this.state = railState(session);
    this.stack = new LayerStack(layout.technology, this.state.extraction);
  }

  /** Those named, else all. */
  nets(names?: readonly string[]): readonly SupplyNet[] {
    const { nets } = this.supplies;
    if (nets.length === 0)
      throw new InputError("The DEF has no supply nets", {
        fix: "They belong in its SPECIALNETS, with USE POWER or GROUND.",
      });
    return chooseByName(nets, ({ name }) => name, names);
  }

  tapsOf({ name }: SupplyNet): Tap[] {
    return this.state.taps.filter(({ net }) => net === name);
  }

  metalOf(net: SupplyNet): NetMetal {
    return this.derivedOf(net).metal;
  }

  /** With the net's taps for its probes. */
  extractionOf(net: SupplyNet): Extraction {
    const known = this.derivedOf(net);
    const probes = this.tapsOf(net).map(({ layer, x, y }): Probe => ({ layer: this.stack.find(layer), x, y }));
    const key = JSON.stringify(probes);
    if (known.extraction?.key !== key) {
      known.extraction = { key, value: extractGrid(known.metal, probes, this.session.monitor) };
      known.circuit = undefined;
    }
    return known.extraction.value;
  }

  /** Fails, saying where one could go, if no tap is on the net's metal. */
  tappedExtraction(net: SupplyNet): Extraction {
    const extraction = this.extractionOf(net);
    const { metal, probeNodes } = extraction;
    const faults = this.tapsOf(net).flatMap((tap, at) =>
      probeNodes[at] === NONE ? `${tap.name} at ${tapFault(metal, tap)}` : [],
    );
    if (faults.length === probeNodes.length) {
      const cause = faults.length > 0 ? `: ${faults[0]}` : "";
      throw new InputError(`Net ${net.name} has no valid tap (RAIL-333)${cause}`, { fix: tapAdvice(metal) });
    }
    for (const fault of faults) this.session.monitor.warn({ message: `Tap ${fault}. It is left out.` });
    return extraction;
  }

  circuitOf(net: SupplyNet): Circuit {
    const { grid, probeNodes } = this.tappedExtraction(net);
    const known = this.derivedOf(net);
    const volts = this.requireVoltage(net);
    warnOfDoubledVias(known.metal, this.session.monitor);
    const sources = this.tapsOf(net).flatMap(({ name, ohms }, at) =>
      probeNodes[at] === NONE ? [] : [{ name, node: probeNodes[at], volts, ohms }],
    );
    const key = JSON.stringify(sources);
    if (known.circuit?.key !== key)
      known.circuit = { key, value: new Circuit(requireResistances(grid), sources, this.session.monitor) };
    return known.circuit.value;
  }

  /** Undefined if nothing gives one. */
  voltageOf(net: SupplyNet): TapVoltage | undefined {
    if (!this.voltages.has(net)) this.voltages.set(net, this.findVoltage(net));
    return this.voltages.get(net);
  }

  loads(): RailLoads {
    const power = scenePower(this.session, this.scene);
    return new RailLoads(power, this.supplies, inOrder(this.state.loads), (net) => this.requireVoltage(net));
  }

  private requireVoltage(net: SupplyNet): number {
    const found = this.voltageOf(net);
    if (found) return found.volts;
    throw new InputError(`Nothing gives the voltage of ${net.name}`, {
      fix: `set_voltage 1.0 -object_list ${net.name}`,
    });
  }

  private findVoltage(net: SupplyNet): TapVoltage | undefined {
    const { session, scene, supplies } = this;
    const [own, assigned] = [this.state.tapVoltages.get(net.name), supplyVoltages(session, scene).ofNet.get(net.name)];
    if (own !== undefined) return { volts: own, source: "set_supply_voltage" };
    if (assigned !== undefined) return { volts: assigned, source: "set_voltage" };
    if (net.kind === "ground") return { volts: 0, source: "ground" };
    const voltages = supplyVoltages(session, scene);
    let lowest = Infinity;
    this.layout.instanceOf.forEach((instance, component) => {
      if (instance === NONE) return;
      for (const { name } of supplies.pinsOf(component))
        if (supplies.netOf(component, name) === net)
          lowest = Math.min(lowest, voltages.inForce(instance, name) || Infinity);
    });
    if (lowest < Infinity) return { volts: lowest, source: "lowest of its cells" };
    return net.wiring.voltage === undefined ? undefined : { volts: net.wiring.voltage, source: "DEF" };
  }

  private derivedOf(net: SupplyNet): Derived {
    const options = this.state.extraction;
    const known = derived.get(net);
    if (known?.options === options) return known;
    const made = { options, metal: new NetMetal(this.layout, net, options, this.session.monitor) };
    derived.set(net, made);
    return made;
  }
}

export function chooseByName<Net>(
  nets: readonly Net[],
  nameOf: (net: Net) => string,
  names: readonly string[] | undefined,
): readonly Net[] {
  if (!names) return nets;
  if (names.length === 0) throw new InputError("The list of supply nets is empty");
  const known = nets.map(nameOf);
  return [...new Set(names)].map((name) => {
    if (known.includes(name)) return nets[known.indexOf(name)];
    throw new InputError(`There is no supply net "${name}"`, {
      fix: didYouMean(name, known) ?? `There are: ${known.join(", ")}.`,
    });
  });
}

function warnOfDoubledVias({ net, doubledVias }: NetMetal, monitor: Monitor): void {
  if (doubledVias.length === 0) return;
  const [{ via, x, y }] = doubledVias;
  monitor.warn({
    message: `The DEF lists ${doubledVias.length} of the vias of ${net.name} again in the same place, such as ${via} at ${formatPoint(x, y)}. As in PDNSim each copy conducts, but the chip has only one: drops and via currents come out too low.`,
    fix: "For the chip's figures: set_extract_supply_parasitics_options -repeated_vias merge",
  });
}

function tapAdvice({ pieces, stack, net }: NetMetal): string {
  if (pieces.some(({ kind }) => kind === "terminal"))
    return `Tap its pins: create_taps -supply_net ${net.name} -top_pg`;
  const wires = pieces.filter(({ kind }) => kind === "wire");
  if (wires.length === 0) return "The DEF gives the net no wires.";
  const top = wires.reduce((highest, { layer }) => Math.max(highest, layer), 0);
  const onTop = wires.filter(({ layer }) => layer === top);
  const wire = onTop[onTop.length >> 1];
  const point = [middleX(wire), middleY(wire)].map((figure) => Number(figure.toFixed(3))).join(" ");
  return `For one on its top layer: create_taps -supply_net ${net.name} -layer ${stack.names[top]} -point {${point}}`;
}

export function requireResistances(grid: Grid): Grid {
  const { ohms, from } = grid.resistors;
  const unknown = ohms.findIndex((value) => !(value >= 0));
  if (unknown < 0) return grid;
  const layer = grid.places().layers[grid.shapes?.layer[unknown] ?? 0];
  throw new InputError(
    `The LEF gives no resistance for ${layer}, which ${grid.net} uses at ${describeNode(grid, from[unknown])}`,
    {
      fix: `State it in ohms for a square or a cut: set_extract_supply_parasitics_options -resistance {${layer} 0.1}`,
    },
  );
}
