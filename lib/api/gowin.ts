import type * as Arquero from "arquero";
import { compareClocks, comparePaths } from "../analysis/gowin/agreement.ts";
import { layOutPackage } from "../analysis/gowin/package.ts";
import { listPaths } from "../analysis/gowin/report/paths.ts";
import { listedPaths } from "../analysis/gowin/vendor-report.ts";
import type { Shell } from "../commands/framework/index.ts";
import { checkInSession } from "../flows/gowin/physical.ts";
import { gowinState, requireDevice, requireVendorReport } from "../flows/gowin/state.ts";
import { buildTimingReport, clockSummary, frequencySummary, reportedDesign } from "../flows/gowin/timing-report.ts";
import type { ReportCheck, TimingReport } from "../formats/gowin/timing-report.ts";

/** Results on a Gowin device. Times are in ns and frequencies in MHz. `vendor` is implied where there is no netlist. */
export interface Gowin {
  /** The whole timing report as plain data: ours, or the vendor's. */
  report(options?: { readonly vendor?: boolean }): TimingReport;
  /** The worst paths of one check, by default the 25 worst for setup, in the vendor's columns. */
  paths(options?: {
    readonly check?: ReportCheck;
    readonly count?: number;
    readonly vendor?: boolean;
  }): Arquero.ColumnTable;
  /** Each clock, with our Fmax and the vendor's as far as there are both. */
  clocks(): Arquero.ColumnTable;
  /** Each path of the vendor's report against ours, with the parts of the difference. */
  agreement(): Arquero.ColumnTable;
  /** The package's user I/O pins, with their banks, pairs and constrained ports. */
  pins(): Arquero.ColumnTable;
  /** What is illegal or doubtful in the physical constraints. */
  legality(): Arquero.ColumnTable;
}

export function gowinApi({ session }: Shell, arquero: () => typeof Arquero): Gowin {
  const settled = <Result>(make: () => Result): Result => {
    session.journal.settle();
    return make();
  };
  const table = (rows: () => object[]): Arquero.ColumnTable => arquero().from(settled(rows));
  const vendors = (): TimingReport => requireVendorReport(session).report;
  return {
    report: ({ vendor } = {}) => settled(() => (vendor || !session.isLinked ? vendors() : buildTimingReport(session))),
    paths: ({ check = "setup", count = 25, vendor } = {}) =>
      table(() => {
        const request = { check, count, perEndpoint: 1, command: "" };
        const rows =
          vendor || !session.isLinked
            ? listedPaths(vendors(), check)
            : listPaths(reportedDesign(session), request).rows;
        return rows.slice(0, count).map(({ arrivalSteps: _arrival, requiredSteps: _required, ...columns }) => columns);
      }),
    clocks: () =>
      table(() => {
        const { report } = gowinState(session).vendorReport ?? {};
        const rows = session.isLinked
          ? compareClocks(report, clockSummary(reportedDesign(session)), frequencySummary(session))
          : compareClocks(vendors(), [], []);
        return rows.map(({ name, ours, vendor, ourFrequency, vendorFrequency }) => ({
          clock: name,
          period: (ours ?? vendor)?.period,
          implied: ours?.implied,
          fmax: ourFrequency,
          vendorFmax: vendorFrequency,
        }));
      }),
    agreement: () =>
      table(() =>
        comparePaths(reportedDesign(session), vendors()).map(({ vendor, ours, ...parts }) => ({
          from: vendor.from,
          to: vendor.to,
          vendorSlack: vendor.slack,
          slack: ours?.slack,
          ...parts,
        })),
      ),
    pins: () =>
      table(() =>
        layOutPackage(requireDevice(session), gowinState(session).physicalConstraints).leads.flatMap(
          ({ name, pin, partner, port, standard }) =>
            pin
              ? [
                  {
                    pin: name,
                    site: pin.site,
                    bank: pin.bank,
                    functions: pin.functions.join(" "),
                    partner,
                    port,
                    standard,
                  },
                ]
              : [],
        ),
      ),
    legality: () =>
      table(() =>
        checkInSession(session, gowinState(session).physicalConstraints).findings.map(
          ({ severity, message, location, fix }) => ({
            severity,
            file: location?.file,
            line: location?.line,
            message,
            fix,
          }),
        ),
      ),
  };
}
