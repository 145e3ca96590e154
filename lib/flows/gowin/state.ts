import type { OpenUncertainty } from "../../constraints/gowin/readings.ts";
import type { ReportRequest } from "../../constraints/gowin/requests.ts";
import type { Origin } from "../../constraints/model.ts";
import type { DelayModel, Device } from "../../design/gowin/device.ts";
import type { Statement } from "../../formats/gowin/cst.ts";
import type { TimingReport } from "../../formats/gowin/timing-report.ts";
import type { Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import { InputError } from "../../support/errors.ts";

export interface VendorReport {
  readonly file: string;
  readonly report: TimingReport;
  /** Why it may not describe the design as it is now. */
  readonly staleness?: string;
}

/** What is known of the design beside its netlist. With only a vendor's report, this is all there is. */
export interface GowinState {
  readonly device?: Device;
  readonly netlistFile?: string;
  readonly vendorReport?: VendorReport;
  readonly physicalConstraints: readonly Statement[];
  /** Of the IDE that built the design, whose defaults then apply; by default those of the newest. */
  readonly toolVersion?: string;
  /** By derived clock, in ns, its source latency in the vendor's report on this netlist. */
  readonly reportedLatencies?: ReadonlyMap<string, number>;
  /** In ns, where the project sets its own for clocks with no constraint. */
  readonly defaultPeriod?: number;
  /** By side, from `set_operating_conditions`. */
  readonly conditions: readonly (
    | { readonly model: DelayModel; readonly grade?: string; readonly origin: Origin }
    | undefined
  )[];
  readonly requests: readonly (ReportRequest & { readonly origin: Origin })[];
  /** Uncertainties that name only one of the two clocks. They also cover the clocks that the tool adds later. */
  readonly openUncertainties: readonly OpenUncertainty[];
  /** The commands that the vendor's rules made void. */
  readonly ignored: readonly Origin[];
}

const stateSlot = defineSlot<GowinState>("design", () => ({
  physicalConstraints: [],
  conditions: [],
  requests: [],
  openUncertainties: [],
  ignored: [],
}));

export function gowinState(session: Session): GowinState {
  return session.get(stateSlot);
}

/** Inside a change, this is withdrawn with it. */
export function updateState(session: Session, fields: Partial<GowinState>): void {
  session.set(stateSlot, { ...gowinState(session), ...fields });
}

/** As part of the running cell. */
export function changeState(session: Session, what: string, fields: Partial<GowinState>): void {
  session.change(what, () => updateState(session, fields));
}

export function requireDevice(session: Session): Device {
  const { device } = gowinState(session);
  if (device) return device;
  throw new InputError("No Gowin device is known.", {
    fix: "Open a project with open_project, or name a part with -device.",
  });
}

export function requireVendorReport(session: Session): VendorReport {
  const { vendorReport } = gowinState(session);
  if (vendorReport) return vendorReport;
  throw new InputError("No vendor's timing report is loaded.", {
    fix: "Read one with read_timing_report or open_project.",
  });
}
