import { directionOf } from "../../../analysis/rail/results.ts";
import { railState } from "../../../analysis/rail/state.ts";
import { SupplyNetwork } from "../../../analysis/rail/supply-network.ts";
import { lowerBound } from "../../../support/columns.ts";
import { double, type Value } from "../../../tcl/index.ts";
import { type Call, PropertyHolder } from "../../framework/index.ts";

/** A supply pin in Tcl. Its text is its full name, which is all that commands need of it. */
export class SupplyPinObject extends PropertyHolder {
  readonly propertyNames = ["name", "full_name", "supply_net", "static_voltage", "static_current"];
  private readonly fullName: string;
  private readonly component: number;
  private readonly pin: string;

  constructor(fullName: string, component: number, pin: string) {
    super();
    this.fullName = fullName;
    this.component = component;
    this.pin = pin;
  }

  toString(): string {
    return this.fullName;
  }

  property(name: string, call: Call): Value | undefined {
    if (name === "name" || name === "full_name") return name === "name" ? this.pin : this.fullName;
    if (name === "supply_net")
      return new SupplyNetwork(call.session).supplies.netOf(this.component, this.pin)?.name ?? "";
    if (!this.propertyNames.includes(name)) return undefined;
    const { volts, amperes } = this.figures(call);
    const figure = name === "static_voltage" ? volts / call.units.voltage : amperes / call.units.current;
    return Number.isNaN(figure) ? "UNINIT" : double(Number(figure.toPrecision(6)));
  }

  /** In the current result: the signed departure from the taps' voltage, and the current. */
  private figures({ session }: Call): { readonly volts: number; readonly amperes: number } {
    const { results, current = "" } = railState(session).rail;
    for (const { circuit, solution } of results.get(current)?.nets ?? []) {
      const { owners } = circuit.grid.pins;
      if (!owners || !solution) continue;
      for (let at = lowerBound(owners.component, this.component); owners.component[at] === this.component; at++)
        if (owners.pinName(at) === this.pin)
          return { volts: directionOf(circuit) * solution.pinDrops[at], amperes: solution.pinAmperes[at] };
    }
    return { volts: Number.NaN, amperes: Number.NaN };
  }
}
