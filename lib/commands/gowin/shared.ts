import { basename } from "node:path";
import { reportedScene } from "../../analysis/reports/scene.ts";
import { type Device, findDevice } from "../../design/gowin/device.ts";
import { gowinState, requireDevice, requireVendorReport, type VendorReport } from "../../flows/gowin/state.ts";
import { fieldOf } from "../../formats/gowin/timing-report.ts";
import type { Provenance } from "../../views/format.ts";
import { arg, type Call } from "../framework/index.ts";

export const deviceOption = { device: arg.text("A part number; by default the project's") };

export function chosenDevice({ device }: { readonly device?: string }, call: Call): Device {
  return device === undefined ? requireDevice(call.session) : findDevice(device);
}

export const vendorOption = {
  vendor: arg.flag("Shows the vendor's report instead of Edgewise's timing, as happens when there is no netlist"),
};

export function usesVendorReport(
  { vendor }: { readonly vendor?: boolean },
  { session }: Pick<Call, "session">,
): boolean {
  return vendor || (!session.isLinked && gowinState(session).vendorReport !== undefined);
}

/** Also warns of what the timer had to leave out or assume. */
export function ownProvenance({ session }: Pick<Call, "session">): Provenance {
  const { name, timing } = reportedScene(session, session.scene);
  return { units: "ns", scene: name, delaySources: timing.delaySources() };
}

export function reportProvenance({ file, report, staleness }: VendorReport): Provenance {
  const corners = ["Setup", "Hold"].flatMap((check) => {
    const model = fieldOf(report.runSummary, new RegExp(`^${check} Delay Model`));
    return model ? `${check.toLowerCase()} ${model}` : [];
  });
  return {
    units: "ns",
    delaySources: [`the vendor's ${staleness ? "stale " : ""}report ${basename(file)}`, ...corners],
  };
}

export function provenanceFor(args: { readonly vendor?: boolean }, call: Pick<Call, "session">): Provenance {
  return usesVendorReport(args, call) ? reportProvenance(requireVendorReport(call.session)) : ownProvenance(call);
}
