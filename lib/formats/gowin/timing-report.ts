export const REPORT_CHECKS = ["setup", "hold", "recovery", "removal"] as const;
export type ReportCheck = (typeof REPORT_CHECKS)[number];

export interface ReportClock {
  readonly name: string;
  readonly type: string;
  readonly period: number;
  readonly rise: number;
  readonly fall: number;
  readonly source: string;
  readonly master: string;
  readonly objects: string;
  /** Set where no user wrote the clock. */
  readonly implied?: "default" | "derived";
}

/** Frequencies are in MHz. Old reports have no constraint and no logic level. */
export interface ReportFrequency {
  readonly clock: string;
  readonly constraint?: number;
  readonly achieved: number;
  readonly logicLevel?: number;
  readonly entity: string;
}

export interface ReportNegativeSlack {
  readonly clock: string;
  readonly check: string;
  readonly total: number;
  readonly endpoints: number;
}

export interface ReportStep {
  readonly time: number;
  readonly delay: number;
  /** `tCL`, `tINS`, `tNET`, `tC2Q`, `tIn`, `tOut`, `tUnc`, `tSu`, `tHld`, or empty. */
  readonly type: string;
  /** The edge in, then the edge out: `RF`. */
  readonly edges: string;
  readonly fanout?: number;
  readonly site: string;
  readonly node: string;
}

export interface ReportPath {
  readonly slack: number;
  /** Pins. */
  readonly from: string;
  readonly to: string;
  /** With the edge: `clk:[R]`. */
  readonly fromClock: string;
  readonly toClock: string;
  readonly relation: number;
  /** Launch clock delay minus capture clock delay, as in the slack tables. */
  readonly skew: number;
  readonly dataDelay: number;
  readonly arrival: number;
  readonly required: number;
  readonly logicLevel: number;
  readonly arrivalSteps: readonly ReportStep[];
  readonly requiredSteps: readonly ReportStep[];
  /** True if the path does not match its command, and only fills the list up as the vendor's tool does. */
  readonly isPadding?: boolean;
}

export interface ReportPulse {
  readonly slack: number;
  readonly actual: number;
  readonly required: number;
  readonly type: string;
  readonly clock: string;
  readonly object: string;
  readonly lateSteps: readonly ReportStep[];
  readonly earlySteps: readonly ReportStep[];
}

export interface ReportNet {
  readonly fanout: number;
  readonly name: string;
  readonly worstSlack: number;
  readonly maxDelay: number;
}

export interface ReportCongestion {
  readonly site: string;
  /** From 0 to 1. */
  readonly congestion: number;
}

/** What one report command gave. */
export interface Listing<Row> {
  readonly command: string;
  readonly rows: readonly Row[];
  /** What the reader should know about these rows. */
  readonly note?: string;
}

export interface PathListing extends Listing<ReportPath> {
  readonly check: ReportCheck;
  /** In the exceptions report, the constraint that the paths are under. */
  readonly constraint?: string;
}

export type Field = readonly [label: string, value: string];

/** A timing report with the vendor's sections, whether it was read from the vendor's file or made from our timing. */
export interface TimingReport {
  readonly messages: readonly Field[];
  readonly runSummary: readonly Field[];
  readonly clocks: readonly ReportClock[];
  readonly frequencies: readonly ReportFrequency[];
  readonly negativeSlack: readonly ReportNegativeSlack[];
  readonly paths: readonly PathListing[];
  readonly pulses: readonly Listing<ReportPulse>[];
  readonly fanouts: readonly Listing<ReportNet>[];
  readonly congestion: readonly Listing<ReportCongestion>[];
  readonly exceptions: readonly PathListing[];
  readonly constraints: readonly { readonly type: string; readonly state: string; readonly command: string }[];
}

export function fieldOf(fields: readonly Field[], label: RegExp): string | undefined {
  return fields.find(([name]) => label.test(name))?.[1];
}

/** `clk:[R]` is the clock `clk`. */
export function clockOf(clockEdge: string): string {
  return clockEdge.replace(/:\[[RF]\]$/, "");
}

/** `cpu/sp_0_s1/Q` is a pin of `cpu/sp_0_s1`. */
export function instanceOf(node: string): string {
  return node.includes("/") ? node.slice(0, node.lastIndexOf("/")) : node;
}

/** Where the clock path ends and the data path begins: at the register's output, the input delay or the clock's source. */
export function firstDataStep(steps: readonly ReportStep[]): number {
  const launch = steps.findIndex(({ type }) => type === "tC2Q" || type === "tIn");
  return launch >= 0 ? launch : steps.findIndex(({ type }) => type === "tCL") + 1;
}

/** By instance, every site that the report's paths pass. */
export function sitesOf({ paths, exceptions }: TimingReport): Map<string, string> {
  const sites = new Map<string, string>();
  for (const { rows } of [...paths, ...exceptions]) {
    for (const { type, node, site } of rows.flatMap((path) => [...path.arrivalSteps, ...path.requiredSteps])) {
      if (/^t(CL|INS|NET|C2Q)$/.test(type) && /^(?!UNPLACE)\w/.test(site)) sites.set(instanceOf(node), site);
    }
  }
  return sites;
}

/** By clock, the source latency that the report's paths show. The vendor uses one figure at both corners. */
export function sourceLatencies({ paths }: TimingReport): Map<string, number> {
  const latencies = new Map<string, number>();
  for (const path of paths.flatMap(({ rows }) => rows)) {
    for (const [clock, steps] of [
      [path.fromClock, path.arrivalSteps],
      [path.toClock, path.requiredSteps],
    ] as const) {
      const latency = steps.find(({ type }) => type === "tCL")?.delay;
      if (latency !== undefined) latencies.set(clockOf(clock), latency);
    }
  }
  return latencies;
}
