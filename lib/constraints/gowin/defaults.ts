import type { Family } from "../../design/gowin/device-data.ts";
import { isVersionBefore } from "../../formats/gowin/header.ts";

/** What the vendor's tool assumes where the constraints are silent. Times are in ns. */
export interface VendorDefaults {
  readonly defaultPeriod: number;
  /** Set where all default clocks are one clock of this name. */
  readonly sharedName?: string;
  /** True where a register or a LUT that drives a clock pin gets no default clock. */
  readonly isOnPortsOnly: boolean;
  /** Uncertainties, by side. */
  readonly withinClock: readonly number[];
  readonly betweenClocks: readonly number[];
}

/** The vendor documents none of the changes: each bound is the first version whose public reports show the new rule. */
export function vendorDefaults(family: Family, version: string | undefined): VendorDefaults {
  const isBefore = (bound: string): boolean => version !== undefined && isVersionBefore(version, bound);
  const between = isBefore("1.9.6.02") ? 0.4 : family === "GW1N" ? 0.03 : 0.035;
  return {
    defaultPeriod: family === "GW1N" && !isBefore("1.9.8.03") ? 20 : 10,
    sharedName: isBefore("1.9.7") ? "DEFAULT_CLK" : undefined,
    isOnPortsOnly: isBefore("1.9.7.03"),
    withinClock: [0, isBefore("1.9.6.02") ? 0.2 : 0],
    betweenClocks: isBefore("1.9") ? [0, 0.2] : [between, between],
  };
}
