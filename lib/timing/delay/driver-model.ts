import type { ReducedNet } from "../../design/corner.ts";
import type { Library } from "../../design/library/library.ts";
import type { Table } from "../../design/library/table.ts";
import type { Edge } from "../../support/edges.ts";

/** Times a gate into a resistive net. One object serves every net, so nothing is allocated on the way. */
export interface DriverModel {
  /** The results of the last `drive`. */
  readonly gateDelay: number;
  readonly driverSlew: number;
  readonly effectiveCapacitance: number;
  /** The results of the last `reach`. */
  readonly wireDelay: number;
  readonly loadSlew: number;

  /** One arc into a net. */
  drive(
    delay: Table,
    slew: Table,
    inputSlew: number,
    net: ReducedNet,
    edge: Edge,
    thresholds: Library["thresholds"],
  ): void;
  /** An ideal ramp into a net, as from an input port. */
  driveRamp(slew: number, edge: Edge, thresholds: Library["thresholds"]): void;
  /** From the waveform of the last `drive` or `driveRamp` to a load with this Elmore delay. */
  reach(elmore: number): void;
}
