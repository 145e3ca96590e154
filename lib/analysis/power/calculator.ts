import { TOP } from "../../design/netlist/netlist.ts";
import { EDGES, type Edge, FALL, LATE, RISE } from "../../support/edges.ts";
import type { Activity } from "./activity.ts";
import { type CellCosts, cellInCorner, costsOf, type PortCosts } from "./cell-costs.ts";
import { Variables } from "./propagation.ts";
import type { SupplyVoltages } from "./voltages.ts";

/** pJ per ns, in W. */
const WATTS = 1e-3;

/** One addend of an instance's power. */
export interface PowerTerm {
  readonly kind: "internal" | "switching" | "leakage";
  readonly pin?: string;
  readonly relatedPin?: string;
  readonly when?: string;
  readonly supply?: string;
  /** Toggles per ns, the input slew in ns and the load in pF. */
  readonly rate?: number;
  readonly slew?: number;
  readonly load?: number;
  /** Of one toggle, in pJ. */
  readonly energy?: number;
  /** The share of the toggles, or of the time, to which it applies. */
  readonly share: number;
  readonly watts: number;
}

/** Works out one instance at a time into its three fields, allocating nothing unless terms are asked for. */
export class PowerCalculator {
  internal = 0;
  switching = 0;
  leakage = 0;
  /** Names of cells whose libraries state no voltage, so that their switching power is unknown. */
  readonly lackingVoltage = new Set<string>();
  private readonly activity: Activity;
  private readonly variables: Variables;
  private readonly voltages: SupplyVoltages;
  private readonly costs: CellCosts[] = [];
  /** By port of the current instance. */
  private readonly loads: number[] = [];
  private readonly slews: number[] = [];
  private terms: PowerTerm[] | undefined;

  constructor(activity: Activity, voltages: SupplyVoltages) {
    this.activity = activity;
    this.variables = new Variables(activity);
    this.voltages = voltages;
  }

  costsOf(instance: number): CellCosts {
    const { netlist, corner } = this.activity.scene;
    const id = netlist.instanceCell[instance];
    this.costs[id] ??= costsOf(cellInCorner(netlist.cells[id], corner.libraries[LATE]));
    return this.costs[id];
  }

  /** Those of the cells worked out so far. */
  get usedCosts(): CellCosts[] {
    return this.costs.filter(Boolean);
  }

  termsOf(instance: number): PowerTerm[] {
    const terms: PowerTerm[] = [];
    this.terms = terms;
    this.calculate(instance);
    this.terms = undefined;
    return terms;
  }

  calculate(instance: number): void {
    const { signals, scene } = this.activity;
    const { variables, loads, slews } = this;
    this.internal = this.switching = this.leakage = 0;
    const behaviour = instance === TOP ? undefined : signals.behaviourOf(instance);
    if (!behaviour) return;
    const costs = this.costsOf(instance);
    const first = scene.netlist.instanceFirstPin[instance];
    variables.load(instance, behaviour);
    const probabilities = costs.decisions.evaluate(variables.probability);
    for (let port = 0; port < behaviour.portCount; port++) {
      loads[port] = 0;
      slews[port * 2] = Number.NaN;
    }
    for (const { port } of behaviour.outputs) {
      const rise = scene.timing.loading(first + port, RISE, LATE);
      const fall = scene.timing.loading(first + port, FALL, LATE);
      loads[port] = Math.max(rise.pinCapacitance + rise.wireCapacitance, fall.pinCapacitance + fall.wireCapacitance);
      this.addSwitching(instance, costs, port);
    }
    const mainLoad = loads[behaviour.outputs[0]?.port] ?? 0;
    for (const port of costs.ports) this.addInternal(instance, costs, port, probabilities, mainLoad);
    this.addLeakage(instance, costs, probabilities);
  }

  /** The voltage in force over that of the library's figures. */
  private voltageRatio(instance: number, supply: string | undefined): number {
    const { voltages } = this;
    const own = voltages.isNominal ? undefined : voltages.ofLibrary(instance, supply);
    return own ? (voltages.inForce(instance, supply) ?? own) / own : 1;
  }

  /** ½·C·V² for each toggle. Drivers that share a net share its toggles. */
  private addSwitching(instance: number, costs: CellCosts, port: number): void {
    const { signals, rate: rates } = this.activity;
    const pin = signals.netlist.instanceFirstPin[instance] + port;
    const supply = costs.power.portSupplies[port];
    const voltage = this.voltages.inForce(instance, supply);
    if (voltage === undefined && costs.cell.library) this.lackingVoltage.add(costs.cell.name);
    const drivers = signals.sharedNets.size > 0 ? signals.sharedNets.get(signals.netOf(pin)) : undefined;
    const rate = drivers ? rates[signals.netOf(pin)] : this.variables.rate[port];
    const total = drivers?.reduce((sum, each) => sum + rates[signals.ofPin[each]], 0);
    const share = drivers ? (total ? this.variables.rate[port] / total : 1 / drivers.length) : 1;
    const load = this.loads[port];
    const energy = 0.5 * load * (voltage ?? 0) ** 2;
    const watts = energy * rate * share * WATTS;
    this.switching += watts;
    this.terms?.push({ kind: "switching", pin: costs.cell.ports[port].name, supply, rate, load, energy, share, watts });
  }

  /**
   * An input spends each energy on those of its toggles for which the condition holds. An output's toggles are
   * shared among the inputs that can cause them, by each one's rate times the chance that its toggles pass.
   */
  private addInternal(
    instance: number,
    cellCosts: CellCosts,
    { port, isOutput, costs, supply: stated }: PortCosts,
    probabilities: Float64Array,
    mainLoad: number,
  ): void {
    const { rate: rates } = this.variables;
    const { ports } = cellCosts.cell;
    const rate = rates[port];
    if (rate === 0 && !this.terms) return;
    const supply = stated ?? cellCosts.power.portSupplies[port];
    const scale = this.voltageRatio(instance, supply) ** 2;
    const load = ports[port].direction === "input" ? mainLoad : this.loads[port];
    let causes = 0;
    if (isOutput)
      for (const { energy, condition, weight } of costs)
        causes += rates[energy.related ?? port] * probabilities[condition] * weight;
    for (const { energy: source, condition, weight, inverts } of costs) {
      const from = source.related ?? port;
      const chance = probabilities[condition] * weight;
      const share = !isOutput ? chance : causes > 0 ? (rates[from] * chance) / causes : 1 / costs.length;
      if (share === 0 && !this.terms) continue;
      const [rise, fall] = source.tables;
      const riseSlew = this.slew(instance, from, inverts ? FALL : RISE);
      const fallSlew = this.slew(instance, from, inverts ? RISE : FALL);
      const energy = (scale * ((rise?.lookup(riseSlew, load) ?? 0) + (fall?.lookup(fallSlew, load) ?? 0))) / 2;
      const watts = energy * rate * share * WATTS;
      this.internal += watts;
      this.terms?.push({
        kind: "internal",
        pin: ports[port].name,
        relatedPin: isOutput ? ports[from].name : undefined,
        when: source.whenText,
        slew: (riseSlew + fallSlew) / 2,
        ...{ supply, rate, load, energy, share, watts },
      });
    }
  }

  /** As in OpenSTA, an ideal clock has its own slew all through its network. */
  private slew(instance: number, port: number, edge: Edge): number {
    const { slews } = this;
    if (Number.isNaN(slews[port * 2])) {
      const { scene, signals, domains } = this.activity;
      const pin = scene.netlist.instanceFirstPin[instance] + port;
      const clock = domains.isClock[signals.ofPin[pin]]
        ? domains.clocks[domains.ofSignal[signals.ofPin[pin]]]
        : undefined;
      for (const each of EDGES) {
        const slew =
          clock && !clock.isPropagated && !signals.behaviourOf(instance)?.clockPorts.includes(port)
            ? scene.constraints.clockSlews.get(clock.name)?.[LATE * 2 + each]?.value
            : scene.timing.slew(pin, each, LATE);
        slews[port * 2 + each] = Math.max(0, slew || 0);
      }
    }
    return slews[port * 2 + edge];
  }

  private addLeakage(instance: number, costs: CellCosts, probabilities: Float64Array): void {
    for (const { supply, states, otherwise } of costs.leakages) {
      const scale = this.voltageRatio(instance, supply);
      let left = 1;
      for (const { leakage, condition } of states) {
        const share = probabilities[condition];
        const watts = scale * leakage.watts * share;
        left -= share;
        this.leakage += watts;
        this.terms?.push({ kind: "leakage", when: leakage.whenText, supply, share, watts });
      }
      if (left < 1e-6 || otherwise === 0) continue;
      const when = states.length > 0 ? "otherwise" : undefined;
      this.leakage += scale * otherwise * left;
      this.terms?.push({ kind: "leakage", when, supply, share: left, watts: scale * otherwise * left });
    }
  }
}
