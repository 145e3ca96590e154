import type { ColumnTable } from "arquero";
import { comparePaths } from "../analysis/gowin/agreement.ts";
import { describeDevice } from "../analysis/gowin/device-coverage.ts";
import { layOutPackage } from "../analysis/gowin/package.ts";
import { listPaths } from "../analysis/gowin/report/paths.ts";
import { listedPaths } from "../analysis/gowin/vendor-report.ts";
import type { Shell } from "../commands/framework/index.ts";
import { provenanceFor } from "../commands/gowin/shared.ts";
import { findDevice } from "../design/gowin/device.ts";
import { checkInSession } from "../flows/gowin/physical.ts";
import { gowinState, requireDevice, requireVendorReport } from "../flows/gowin/state.ts";
import { buildTimingReport, clockComparisons, knownCongestion, reportedDesign } from "../flows/gowin/timing-report.ts";
import { formatStatement } from "../formats/gowin/cst.ts";
import type { ReportCheck, TimingReport } from "../formats/gowin/timing-report.ts";
import { REPORT_CHECKS } from "../formats/gowin/timing-report.ts";
import { checkOptions, requireCount, requireOneOf } from "./options.ts";
import { recordProvenance } from "./table-provenance.ts";
import { tableOfObjects } from "./tables.ts";

/** Results on a Gowin device. Times are in ns and frequencies in MHz. `vendor` is implied where there is no netlist. */
export interface Gowin {
  /** The whole timing report as plain data: ours, or the vendor's. */
  report(options?: { readonly vendor?: boolean }): TimingReport;
  /** The worst paths of one check, by default the 25 worst for setup, in the vendor's columns. */
  paths(options?: { readonly check?: ReportCheck; readonly count?: number; readonly vendor?: boolean }): ColumnTable;
  /** Each clock, with our Fmax and the vendor's as far as there are both, and the untimed blocks that ours leaves out. */
  clocks(): ColumnTable;
  /** Each grid's congestion, from 0 to 1: from real routing, else estimated from a full placement, else the vendor's few. */
  congestion(): ColumnTable;
  /** Each primitive of a part, by default the project's, and whether its delays are device data, an estimate or missing. */
  primitives(part?: string): ColumnTable;
  /** The physical constraints, one statement a row. */
  constraints(): ColumnTable;
  /** Each path of the vendor's report against ours, with the parts of the difference. */
  agreement(): ColumnTable;
  /** The package's user I/O pins, with their banks, pairs and constrained ports. */
  pins(): ColumnTable;
  /** What is illegal or doubtful in the physical constraints. */
  legality(): ColumnTable;
}

export function gowinApi({ session }: Shell): Gowin {
  const whenSettled = <Result>(make: () => Result): Result => {
    session.journal.settle();
    return make();
  };
  const table = (rows: () => object[]): ColumnTable => tableOfObjects(whenSettled(rows));
  const timed = (rows: () => object[], vendor?: boolean): ColumnTable => {
    const result = table(rows);
    if (session.isLinked || gowinState(session).vendorReport)
      recordProvenance(result, provenanceFor({ vendor }, { session }));
    return result;
  };
  const vendors = (): TimingReport => requireVendorReport(session).report;
  return {
    report(options = {}) {
      checkOptions(options, ["vendor"]);
      return whenSettled(() => (options.vendor || !session.isLinked ? vendors() : buildTimingReport(session)));
    },
    paths(options = {}) {
      checkOptions(options, ["check", "count", "vendor"]);
      const { check = "setup", count = 25, vendor } = options;
      requireOneOf("check", check, REPORT_CHECKS);
      requireCount("count", count);
      return timed(() => {
        const request = { check, count, perEndpoint: 1, command: "" };
        const rows =
          vendor || !session.isLinked
            ? listedPaths(vendors(), check)
            : listPaths(reportedDesign(session), request).rows;
        return rows.slice(0, count).map(({ arrivalSteps: _arrival, requiredSteps: _required, ...columns }) => columns);
      }, vendor);
    },
    clocks: () =>
      timed(() =>
        clockComparisons(session).map(({ name, ours, vendor, ourFrequency, vendorFrequency, untimed }) => ({
          clock: name,
          period: (ours ?? vendor)?.period,
          implied: ours?.implied,
          fmax: ourFrequency,
          vendorFmax: vendorFrequency,
          untimed: untimed.join(" "),
        })),
      ),
    congestion: () => table(() => [...knownCongestion(session).grids]),
    primitives: (part) =>
      table(() => {
        const device = part === undefined ? requireDevice(session) : findDevice(part);
        return describeDevice(device).coverage.flatMap(({ group, standing, reason, primitives }) =>
          primitives.map((primitive) => ({ primitive, kind: group, delays: standing, reason })),
        );
      }),
    constraints: () =>
      table(() =>
        gowinState(session).physicalConstraints.map((statement) => ({
          keyword: statement.keyword,
          name: "name" in statement ? statement.name : undefined,
          sites: "sites" in statement ? statement.sites.join(",") : undefined,
          text: formatStatement(statement),
          file: statement.location?.file,
          line: statement.location?.line,
        })),
      ),
    agreement: () =>
      timed(() =>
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
