import { NONE } from "../../design/netlist/netlist.ts";
import type { SupplyNet, SupplyPins } from "../../design/supply-pins.ts";
import { InputError } from "../../support/errors.ts";
import type { DesignPower } from "../power/power.ts";
import type { SupplyKind } from "./grid.ts";

/** A supply pin of an instance. */
export interface PinName {
  readonly instance: number;
  readonly pin: string;
}

/** Neither figure withdraws what was assigned before. */
export interface Amount {
  readonly watts?: number;
  readonly amperes?: number;
}

export interface Assignment extends Amount {
  /** Whole cells, or with `net` their pins on that net. */
  readonly instances: readonly number[];
  readonly net?: string;
  /** These beat whatever is said of their cells. */
  readonly pins: readonly PinName[];
}

export interface Scaling {
  /** By default every leaf. */
  readonly scaled: readonly number[] | undefined;
  readonly factor?: number;
  readonly targetWatts?: number;
  readonly sparesClocks: boolean;
  readonly sparesLeakage: boolean;
  readonly includesAssigned: boolean;
}

export type LoadEntry = Assignment | Scaling;

export interface PinDraw {
  readonly pin: string;
  readonly kind: SupplyKind;
  readonly net: SupplyNet | undefined;
  /** What it would be with nothing assigned or scaled. */
  readonly calculated: number;
  readonly watts: number;
  /** Into a power pin, or out of a ground pin. */
  readonly amperes: number;
}

type PinAmounts = Map<number, Map<string, Amount>>;

/** What each supply pin draws: assigned power beats scaled power, which beats calculated power. */
export class RailLoads {
  readonly power: DesignPower;
  readonly supplies: SupplyPins;
  /** By instance, in W; NaN where none is. */
  private readonly assigned: Float64Array;
  private readonly scaled: Float64Array;
  private readonly assignedFactors = new Map<number, number>();
  private readonly direct: PinAmounts = new Map();
  private readonly indirect: PinAmounts = new Map();
  private readonly voltageOfNet: (net: SupplyNet) => number;

  /** `voltageOfNet` serves for cells whose library gives no voltage. */
  constructor(
    power: DesignPower,
    supplies: SupplyPins,
    entries: readonly LoadEntry[],
    voltageOfNet: (net: SupplyNet) => number,
  ) {
    this.power = power;
    this.supplies = supplies;
    this.voltageOfNet = voltageOfNet;
    this.assigned = new Float64Array(power.internal.length).fill(Number.NaN);
    this.scaled = this.assigned.slice();
    for (const entry of entries) if ("pins" in entry) this.assign(entry);
    for (const entry of entries) if ("scaled" in entry) this.scale(entry);
  }

  isAssigned(instance: number): boolean {
    return !Number.isNaN(this.assigned[instance]) || this.hasPinAmounts(instance);
  }

  isChanged(instance: number): boolean {
    return this.isAssigned(instance) || !Number.isNaN(this.scaled[instance]);
  }

  wattsOf(instance: number): number {
    if (!this.hasPinAmounts(instance)) return this.cellWatts(instance);
    return this.drawsOf(instance).reduce((sum, { kind, watts }) => sum + (kind === "power" ? watts : 0), 0);
  }

  /** Power pins share the cell's power; ground pins return the sum of their currents. */
  drawsOf(instance: number): PinDraw[] {
    const { supplies, power } = this;
    const component = supplies.componentOf(instance);
    if (component === NONE || power.activity.scene.netlist.instanceCell[instance] === NONE) return [];
    const [total, calculated] = [this.cellWatts(instance), power.totalOf(instance)];
    const draws: PinDraw[] = [];
    let [watts, amperes] = [0, 0];
    for (const kind of ["power", "ground"] as const) {
      const whole = kind === "power" ? { watts: total, amperes: 0 } : { watts, amperes };
      for (const [pin, share] of this.sharesOf(instance, component, kind)) {
        const net = supplies.netOf(component, pin);
        const given = this.direct.get(instance)?.get(pin) ?? this.indirect.get(instance)?.get(pin);
        const volts =
          kind === "ground" && whole.amperes > 0
            ? whole.watts / whole.amperes
            : this.voltage(instance, kind === "power" ? pin : undefined, net);
        const own = given
          ? (given.watts ?? (given.amperes ?? 0) * volts) * (this.assignedFactors.get(instance) ?? 1)
          : whole.watts * share;
        const draw = { pin, kind, net, calculated: calculated * share, watts: own, amperes: own && own / volts };
        draws.push(draw);
        watts += draw.watts;
        amperes += draw.amperes;
      }
    }
    return draws;
  }

  private hasPinAmounts(instance: number): boolean {
    return Boolean(this.direct.get(instance)?.size || this.indirect.get(instance)?.size);
  }

  private cellWatts(instance: number): number {
    const assigned = this.assigned[instance];
    if (!Number.isNaN(assigned)) return assigned * (this.assignedFactors.get(instance) ?? 1);
    return Number.isNaN(this.scaled[instance]) ? this.power.totalOf(instance) : this.scaled[instance];
  }

  private voltage(instance: number, pin: string | undefined, net: SupplyNet | undefined): number {
    const feeder = net?.kind === "power" ? net : this.supplies.nets.find(({ kind }) => kind === "power");
    return this.power.voltages.inForce(instance, pin) || (feeder ? this.voltageOfNet(feeder) : Number.NaN);
  }

  /** The library says which supply pays for what. Where it does not, the pins share alike. */
  private sharesOf(instance: number, component: number, kind: SupplyKind): [pin: string, share: number][] {
    const pins = this.supplies.pinsOf(component).filter(({ use }) => use === kind);
    if (pins.length === 1) return [[pins[0].name, 1]];
    const { calculator } = this.power;
    const described = calculator
      .costsOf(instance)
      .power.supplies.filter((supply) => supply.kind === kind && pins.some(({ name }) => name === supply.name));
    const primaries = described.filter(({ isPrimary }) => isPrimary);
    const payers = (primaries.length > 0 ? primaries : described.length > 0 ? described : pins).map(({ name }) => name);
    const weights = new Map(pins.map(({ name }) => [name, 0]));
    const add = (pin: string, weight: number): void => void weights.set(pin, (weights.get(pin) ?? 0) + weight);
    for (const { supply, watts } of kind === "power" && described.length > 1 ? calculator.termsOf(instance) : []) {
      if (supply !== undefined && described.some(({ name }) => name === supply)) add(supply, watts);
      else for (const pin of payers) add(pin, watts / payers.length);
    }
    const sum = [...weights.values()].reduce((total, weight) => total + weight, 0);
    return [...weights].map(([pin, weight]) => [
      pin,
      sum > 0 ? weight / sum : payers.includes(pin) ? 1 / payers.length : 0,
    ]);
  }

  private assign({ instances, net, pins, watts, amperes }: Assignment): void {
    const { supplies } = this;
    const isRemoval = watts === undefined && amperes === undefined;
    const put = (amounts: PinAmounts, instance: number, pin: string): void => {
      if (isRemoval) for (const each of [this.direct, this.indirect]) each.get(instance)?.delete(pin);
      else amounts.set(instance, (amounts.get(instance) ?? new Map()).set(pin, { watts, amperes }));
    };
    for (const { instance, pin } of pins) put(this.direct, instance, pin);
    for (const instance of instances) {
      const component = supplies.componentOf(instance);
      if (net === undefined) {
        this.assigned[instance] = watts ?? Number.NaN;
        this.indirect.delete(instance);
        if (isRemoval) this.direct.delete(instance);
      } else if (component !== NONE)
        for (const { name } of supplies.pinsOf(component))
          if (supplies.netOf(component, name)?.name === net) put(this.indirect, instance, name);
    }
  }

  /** A later scaling of a cell replaces an earlier one. */
  private scale({
    scaled,
    factor: given,
    targetWatts = 0,
    sparesClocks,
    sparesLeakage,
    includesAssigned,
  }: Scaling): void {
    const { power } = this;
    const parts: { readonly instance: number; readonly kept: number; readonly varied: number }[] = [];
    let [fixed, variable] = [0, 0];
    for (const instance of scaled ?? power.leaves) {
      const isAssigned = this.isAssigned(instance);
      if ((isAssigned && !includesAssigned) || (sparesClocks && power.groupOf(instance) === "Clock")) {
        fixed += this.wattsOf(instance);
        continue;
      }
      this.assignedFactors.delete(instance);
      this.scaled[instance] = Number.NaN;
      const kept = sparesLeakage && !isAssigned ? power.leakage[instance] : 0;
      parts.push({ instance, kept, varied: this.wattsOf(instance) - kept });
      fixed += kept;
      variable += parts[parts.length - 1].varied;
    }
    const factor = given ?? (targetWatts - fixed) / variable;
    if (!(factor >= 0 && factor < Infinity))
      throw new InputError(
        `scale_rail_power cannot reach ${targetWatts} W: ${fixed.toPrecision(3)} W is exempt from scaling, and ${variable.toPrecision(3)} W is not`,
        { fix: "Choose another target, or withdraw it with remove_rail_power." },
      );
    for (const { instance, kept, varied } of parts) {
      if (this.isAssigned(instance)) this.assignedFactors.set(instance, factor);
      if (Number.isNaN(this.assigned[instance]))
        this.scaled[instance] = this.isAssigned(instance) ? power.totalOf(instance) * factor : kept + varied * factor;
    }
  }
}
