import type { ReducedNet } from "../../design/corner.ts";
import type { Table } from "../../design/library/table.ts";
import type { DriverModel } from "./driver-model.ts";

/** The whole capacitance at the driver, and one pole for each wire. */
export class TotalCapacitance implements DriverModel {
  gateDelay = 0;
  driverSlew = 0;
  effectiveCapacitance = 0;
  wireDelay = 0;
  loadSlew = 0;

  drive(delay: Table, slew: Table, inputSlew: number, net: ReducedNet): void {
    this.effectiveCapacitance = net.nearCapacitance + net.farCapacitance;
    this.gateDelay = delay.lookup(inputSlew, this.effectiveCapacitance);
    this.driverSlew = slew.lookup(inputSlew, this.effectiveCapacitance);
  }

  driveRamp(slew: number): void {
    this.driverSlew = slew;
  }

  reach(elmore: number): void {
    this.wireDelay = elmore * Math.LN2;
    this.loadSlew = this.driverSlew;
  }
}
