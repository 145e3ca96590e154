import { InputError } from "../../support/errors.ts";
import { htmlItems, type ReportItem, textItems } from "./report-items.ts";
import {
  type Field,
  firstDataStep,
  type Listing,
  type PathListing,
  type ReportCheck,
  type ReportPath,
  type ReportPulse,
  type ReportStep,
  type TimingReport,
} from "./timing-report.ts";

/** The same shape, open to filling in. */
type Draft<Value> = Value extends readonly (infer Element)[]
  ? Element extends string
    ? Value
    : Draft<Element>[]
  : Value extends object
    ? { -readonly [Key in keyof Value]: Draft<Value[Key]> }
    : Value;

const SECTIONS = {
  messages: /^Timing Messages?/,
  runSummary: /^STA Tool Run Summary/,
  clocks: /^Clock Summary/,
  frequencies: /^Max Frequency Summary/,
  negativeSlack: /^Total Negative Slack Summary/,
  slackTables: /^Path Slacks Table/,
  pulseTable: /^Minimum Pulse Width Table/,
  pathDetails: /^Timing Report By Analysis Type/,
  pulseDetails: /^Minimum Pulse Width Report/,
  fanouts: /^High Fanout Nets Report/,
  congestion: /^Route Congestions Report/,
  exceptions: /^Timing Exceptions Report/,
  constraints: /^Timing Constraints Report/,
};
type Section = keyof typeof SECTIONS;

class Reader {
  private readonly report: Draft<TimingReport> = {
    messages: [],
    runSummary: [],
    clocks: [],
    frequencies: [],
    negativeSlack: [],
    paths: [],
    pulses: [],
    fanouts: [],
    congestion: [],
    exceptions: [],
    constraints: [],
  };
  private readonly file: string;
  private line = 1;
  private section: Section | undefined;
  private check: ReportCheck = "setup";
  private headings: readonly string[] = [];
  private cells: readonly string[] = [];
  private readonly details: Draft<PathListing>[] = [];
  private path: Draft<ReportPath> | undefined;
  private pulses: Draft<ReportPulse>[] = [];
  private pulse: Draft<ReportPulse> | undefined;
  private steps: ReportStep[] = [];

  constructor(file: string) {
    this.file = file;
  }

  read(items: Iterable<ReportItem>): TimingReport {
    for (const item of items) {
      this.line = item.line;
      if (item.kind === "text") this.text(item.text);
      else if (item.kind === "field") this.field([item.label, item.value]);
      else if (item.kind === "header") this.headings = item.cells.map((cell) => cell.toLowerCase());
      else this.row(item.cells);
    }
    if (this.section === undefined) {
      throw this.error("This is not a Gowin timing report.", "Give NAME_tr_content.html or NAME.tr from impl/pnr.");
    }
    if (this.section !== "constraints") throw this.error("The report is cut short: its last sections are missing.");
    this.joinDetails();
    return this.report;
  }

  private error(message: string, fix = "Run place and route again to write the report afresh."): InputError {
    return new InputError(message, { location: { file: this.file, line: this.line }, fix });
  }

  private text(text: string): void {
    const section = (Object.keys(SECTIONS) as Section[]).find((name) => SECTIONS[name].test(text));
    const check = /^(Setup|Hold|Recovery|Removal) (Paths Table|Analysis Report)/.exec(text)?.[1];
    const command = /^Report Command:\s*(.*)/.exec(text)?.[1];
    const constraint = /^Timing Path Constraint\[\d+\]:\s*(.*)/.exec(text)?.[1];
    if (section) this.section = section;
    if (section === "pulseDetails") this.pulses = this.report.pulses.flatMap(({ rows }) => rows);
    if (check) this.check = check.toLowerCase() as ReportCheck;
    else if (command !== undefined) this.startListing(command);
    else if (constraint !== undefined) this.startConstraint(constraint);
    else if (/^Path ?\d+$/.test(text)) this.startPath();
    else if (/^MPW ?\d+$/.test(text)) this.pulse = this.pulses.shift();
    else if (text.startsWith("Data Arrival Path")) this.steps = this.path?.arrivalSteps ?? [];
    else if (text.startsWith("Data Required Path")) this.steps = this.path?.requiredSteps ?? [];
    else if (/^Late clock Path/i.test(text)) this.steps = this.pulse?.lateSteps ?? [];
    else if (/^Early clock Path/i.test(text)) this.steps = this.pulse?.earlySteps ?? [];
  }

  private startListing(command: string): void {
    const { report, section, check } = this;
    if (section === "slackTables") report.paths.push({ check, command, rows: [] });
    else if (section === "pathDetails") this.details.push({ check, command, rows: [] });
    else if (section === "exceptions") report.exceptions.push({ check, command, rows: [] });
    else if (section === "pulseTable") report.pulses.push({ command, rows: [] });
    else if (section === "fanouts" || section === "congestion") report[section].push({ command, rows: [] });
  }

  private startConstraint(constraint: string): void {
    const last = this.report.exceptions.at(-1);
    if (last && last.constraint === undefined) last.constraint = constraint;
    else this.report.exceptions.push({ check: this.check, command: last?.command ?? "", constraint, rows: [] });
  }

  private rowsOf<Row>(listings: readonly (Listing<Row> & { rows: Row[] })[]): Row[] {
    const listing = listings.at(-1);
    if (!listing) throw this.error('This table has no "Report Command" line before it.');
    return listing.rows;
  }

  private startPath(): void {
    this.path = blankPath();
    this.rowsOf(this.section === "exceptions" ? this.report.exceptions : this.details).push(this.path);
  }

  private field(field: Field): void {
    const [label, value] = field;
    const { path, section } = this;
    if (section === "messages" || section === "runSummary") this.report[section].push(field);
    if (!path || (section !== "pathDetails" && section !== "exceptions")) return;
    if (label === "Slack") path.slack = this.toNumber(value, label);
    else if (label === "Data Arrival Time") path.arrival = this.toNumber(value, label);
    else if (label === "Data Required Time") path.required = this.toNumber(value, label);
    else if (label === "Launch Clk") path.fromClock = value;
    else if (label === "Latch Clk") path.toClock = value;
    else if (label === "Clock Skew") path.skew = 0 - this.toNumber(value, label);
    else if (label.endsWith("Relationship")) path.relation = this.toNumber(value, label);
    else if (label === "Logic Level") path.logicLevel = this.toNumber(value, label);
  }

  private toNumber(text: string, what: string): number {
    const digits = /^(-?\d+(?:\.\d+)?)(?:\(?MHz\)?|(%))?$/.exec(text);
    if (!digits) throw this.error(`Expected a number for "${what}", but found "${text}".`);
    return Number(digits[1]) / (digits[2] ? 100 : 1);
  }

  /** Headings vary by version, so a column is known by part of its heading. */
  private cell(heading: string): string {
    return this.cells[this.headings.findIndex((name) => name.includes(heading))] ?? "";
  }

  private number(heading: string): number {
    return this.toNumber(this.cell(heading), heading);
  }

  private optional(heading: string): number | undefined {
    return this.cell(heading) === "" ? undefined : this.number(heading);
  }

  private row(cells: readonly string[]): void {
    this.cells = cells;
    const { report } = this;
    const text = (heading: string): string => this.cell(heading);
    const number = (heading: string): number => this.number(heading);
    switch (this.section) {
      case "clocks":
        report.clocks.push({
          name: text("clock name"),
          type: text("type"),
          period: number("period"),
          rise: number("rise"),
          fall: number("fall"),
          source: text("source"),
          master: text("master"),
          objects: text("objects"),
        });
        break;
      case "frequencies":
        report.frequencies.push({
          clock: text("clock name"),
          constraint: this.optional("constraint"),
          achieved: number("fmax"),
          logicLevel: this.optional("level"),
          entity: text("entity"),
        });
        break;
      case "negativeSlack":
        report.negativeSlack.push({
          clock: text("clock name"),
          check: text("analysis").toLowerCase(),
          total: number("tns"),
          endpoints: number("number of"),
        });
        break;
      case "slackTables":
        this.rowsOf(report.paths).push({
          ...blankPath(),
          slack: number("slack"),
          from: plainNode(text("from node")),
          to: plainNode(text("to node")),
          fromClock: text("from clock"),
          toClock: text("to clock"),
          relation: number("relation"),
          skew: number("skew"),
          dataDelay: number("data delay"),
        });
        break;
      case "pulseTable":
        this.rowsOf(report.pulses).push({
          slack: number("slack"),
          actual: number("actual"),
          required: number("required"),
          type: text("type"),
          clock: text("clock"),
          object: text("objects"),
          lateSteps: [],
          earlySteps: [],
        });
        break;
      case "pathDetails":
      case "pulseDetails":
      case "exceptions":
        this.steps.push({
          time: number("at"),
          delay: number("delay"),
          type: text("type"),
          edges: text("rf"),
          fanout: this.optional("fanout"),
          site: text("loc"),
          node: plainNode(text("node")),
        });
        break;
      case "fanouts":
        this.rowsOf(report.fanouts).push({
          fanout: number("fanout"),
          name: text("net name"),
          worstSlack: number("worst slack"),
          maxDelay: number("max delay"),
        });
        break;
      case "congestion":
        this.rowsOf(report.congestion).push({ site: text("grid"), congestion: number("congestion") });
        break;
      case "constraints":
        report.constraints.push({ type: text("command type"), state: text("state"), command: text("detail") });
        break;
    }
  }

  /** The slack tables and the detailed paths list the same paths in the same order. */
  private joinDetails(): void {
    for (const listing of this.report.paths) {
      const index = this.details.findIndex(({ check }) => check === listing.check);
      const details = index < 0 ? [] : this.details.splice(index, 1)[0].rows;
      for (const [row, path] of listing.rows.entries()) {
        if (details[row]?.slack !== path.slack) continue;
        const { arrival, required, logicLevel, arrivalSteps, requiredSteps } = details[row];
        Object.assign(path, { arrival, required, logicLevel, arrivalSteps, requiredSteps });
      }
    }
    for (const path of this.report.exceptions.flatMap(({ rows }) => rows)) {
      const data = path.arrivalSteps.slice(firstDataStep(path.arrivalSteps));
      path.from = data[0]?.node ?? "";
      path.to = data.at(-1)?.node ?? "";
      path.dataDelay = data.reduce((total, { delay }) => total + delay, 0);
    }
  }
}

/** Old versions keep Verilog's escapes: `\count[2] /Q` is the pin `count[2]/Q`. */
function plainNode(node: string): string {
  return node.replace(/\\(\S+) ?/g, "$1");
}

function blankPath(): Draft<ReportPath> {
  const unknown = Number.NaN;
  return {
    slack: unknown,
    from: "",
    to: "",
    fromClock: "",
    toClock: "",
    relation: unknown,
    skew: unknown,
    dataDelay: unknown,
    arrival: unknown,
    required: unknown,
    logicLevel: unknown,
    arrivalSteps: [],
    requiredSteps: [],
  };
}

/** Reads the vendor's timing report, in HTML or text. */
export function parseTimingReport(text: string, file: string): TimingReport {
  return new Reader(file).read(/<(html|body|table)\b/i.test(text) ? htmlItems(text) : textItems(text));
}
