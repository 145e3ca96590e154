import {
  type Field,
  firstDataStep,
  type Listing,
  type PathListing,
  type ReportClock,
  type ReportCongestion,
  type ReportFrequency,
  type ReportNet,
  type ReportPath,
  type ReportPulse,
  type ReportStep,
  type TimingReport,
} from "../../formats/gowin/timing-report.ts";
import { formatNumber } from "../format.ts";

/** A piece of the vendor's report, before it is drawn as HTML or as text. */
export type Block =
  | { readonly kind: "heading"; readonly level: 1 | 2 | 3; readonly text: string; readonly isFailing?: boolean }
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "fields"; readonly fields: readonly Field[] }
  | {
      readonly kind: "table";
      readonly headings: readonly string[];
      readonly rows: readonly (readonly string[])[];
      readonly failing?: readonly boolean[];
    }
  /** Detail that a notebook folds away. */
  | { readonly kind: "detail"; readonly title: string; readonly blocks: readonly Block[] };

/** Sums of rounded delays leave a remainder that is no violation and must not print as one. */
const time = (value: number | undefined): string =>
  formatNumber(Math.abs(value ?? Number.NaN) < 1e-6 ? 0 : (value ?? Number.NaN));
const count = (value: number | undefined): string => formatNumber(value ?? Number.NaN, 0);
const megahertz = (value: number | undefined): string => (value === undefined ? "" : `${time(value)}(MHz)`);
const capital = (word: string): string => word[0].toUpperCase() + word.slice(1);
const text = (content: string): Block => ({ kind: "text", text: content });
const heading = (level: 1 | 2 | 3, content: string, isFailing = false): Block => ({
  kind: "heading",
  level,
  text: content,
  isFailing,
});
const fails = ({ slack }: { slack: number }): boolean => slack < 0;

function table<Row>(
  rows: readonly Row[],
  columns: Record<string, (row: Row, number: string) => string>,
  isFailing?: (row: Row) => boolean,
): Block {
  const cells = rows.map((row, index) => Object.values(columns).map((cell) => cell(row, String(index + 1))));
  return { kind: "table", headings: Object.keys(columns), rows: cells, failing: isFailing && rows.map(isFailing) };
}

function listed<Row>({ command, rows, note }: Listing<Row>, blocks: Block[], empty = "Nothing to report!"): Block[] {
  return [
    text(`Report Command:${command}`),
    ...(rows.length > 0 ? blocks : [text(empty)]),
    ...(note ? [text(`Note: ${note}`)] : []),
  ];
}

function clockBlock(clocks: readonly ReportClock[]): Block {
  return table(clocks, {
    "NO.": (_, number) => number,
    "Clock Name": ({ name }) => name,
    Type: ({ type, implied }) => (implied ? `${type} (${implied})` : type),
    Period: ({ period }) => time(period),
    "Frequency(MHz)": ({ period }) => time(1000 / period),
    Rise: ({ rise }) => time(rise),
    Fall: ({ fall }) => time(fall),
    Source: ({ source }) => source,
    Master: ({ master }) => master,
    Objects: ({ objects }) => objects,
  });
}

const isTooSlow = ({ achieved, constraint = 0 }: ReportFrequency): boolean => achieved < constraint;

export function frequencyBlocks({ frequencies, clocks }: Pick<TimingReport, "frequencies" | "clocks">): Block[] {
  const columns: Record<string, (row: ReportFrequency, number: string) => string> = {
    "NO.": (_, number) => number,
    "Clock Name": ({ clock }) => clock,
    Constraint: ({ constraint }) => megahertz(constraint),
    "Actual Fmax": ({ achieved }) => megahertz(achieved),
    "Logic Level": ({ logicLevel }) => count(logicLevel),
    Entity: ({ entity }) => entity,
  };
  const pathless = clocks.filter(({ name }) => !frequencies.some(({ clock }) => clock === name));
  return [
    table(frequencies, columns, isTooSlow),
    ...pathless.map(({ name }) => text(`No timing paths to get frequency of ${name}!`)),
  ];
}

export function slackBlocks(listing: PathListing): Block[] {
  const columns: Record<string, (row: ReportPath, number: string) => string> = {
    "Path Number": ({ isPadding }, number) => (isPadding ? `${number}*` : number),
    "Path Slack": ({ slack }) => time(slack),
    "From Node": ({ from }) => from,
    "To Node": ({ to }) => to,
    "From Clock": ({ fromClock }) => fromClock,
    "To Clock": ({ toClock }) => toClock,
    Relation: ({ relation }) => time(relation),
    "Clock Skew": ({ skew }) => time(skew),
    "Data Delay": ({ dataDelay }) => time(dataDelay),
  };
  return listed(listing, [table(listing.rows, columns, fails)]);
}

function stepBlocks(title: string, steps: readonly ReportStep[], hasSites = true): Block[] {
  const columns: Record<string, (row: ReportStep) => string> = {
    AT: (step) => time(step.time),
    DELAY: ({ delay }) => time(delay),
    TYPE: ({ type }) => type,
    RF: ({ edges }) => edges,
    ...(hasSites ? { FANOUT: ({ fanout }: ReportStep) => count(fanout), LOC: ({ site }: ReportStep) => site } : {}),
    NODE: ({ node }) => node,
  };
  return [text(`${title}:`), table(steps, columns)];
}

/** `cell: 0.943, 29.131%; route: 2.293, 70.869%`. */
function delayShares(steps: readonly ReportStep[], hasLaunch = false): string {
  const parts = Object.entries({ cell: "tINS", route: "tNET", ...(hasLaunch ? { tC2Q: "tC2Q" } : {}) }).map(
    ([label, type]) =>
      [label, steps.reduce((total, step) => total + (step.type === type ? step.delay : 0), 0)] as const,
  );
  const whole = parts.reduce((total, [, delay]) => total + delay, 0);
  return parts
    .map(([label, delay]) => `${label}: ${time(delay)}, ${time(whole === 0 ? 0 : (100 * delay) / whole)}%`)
    .join("; ");
}

function pathDetail(check: string, path: ReportPath, index: number): Block {
  const { arrivalSteps, requiredSteps } = path;
  const launch = firstDataStep(arrivalSteps);
  const instance = (node: string): string => node.replace(/\/[^/]*$/, "");
  const summary: Field[] = [
    ["Slack", time(path.slack)],
    ["Data Arrival Time", time(path.arrival)],
    ["Data Required Time", time(path.required)],
    ["From", instance(path.from)],
    ["To", instance(path.to)],
    ["Launch Clk", path.fromClock],
    ["Latch Clk", path.toClock],
  ];
  const statistics: Field[] = [
    ["Clock Skew", time(0 - path.skew)],
    [`${check === "setup" || check === "recovery" ? "Setup" : "Hold"} Relationship`, time(path.relation)],
    ["Logic Level", count(path.logicLevel)],
    ["Arrival Clock Path Delay", delayShares(arrivalSteps.slice(0, launch))],
    ["Arrival Data Path Delay", delayShares(arrivalSteps.slice(launch), true)],
    ["Required Clock Path Delay", delayShares(requiredSteps)],
  ];
  const blocks: Block[] = [
    text("Path Summary:"),
    { kind: "fields", fields: summary },
    ...stepBlocks("Data Arrival Path", arrivalSteps),
    ...stepBlocks("Data Required Path", requiredSteps),
    text("Path Statistics:"),
    { kind: "fields", fields: statistics },
  ];
  return { kind: "detail", title: `Path${index + 1}`, blocks };
}

export function pathDetails({ check, rows }: PathListing): Block[] {
  return rows.flatMap((path, index) => (path.arrivalSteps.length > 0 ? [pathDetail(check, path, index)] : []));
}

export function pulseBlocks(listing: Listing<ReportPulse>): Block[] {
  const columns: Record<string, (row: ReportPulse, number: string) => string> = {
    Number: (_, number) => number,
    Slack: ({ slack }) => time(slack),
    "Actual Width": ({ actual }) => time(actual),
    "Required Width": ({ required }) => time(required),
    Type: ({ type }) => type,
    Clock: ({ clock }) => clock,
    Objects: ({ object }) => object,
  };
  return listed(listing, [table(listing.rows, columns, fails)]);
}

export function pulseDetails({ rows }: Listing<ReportPulse>): Block[] {
  return rows.map((pulse, index) => {
    const fields: Field[] = [
      ["Slack", time(pulse.slack)],
      ["Actual Width", time(pulse.actual)],
      ["Required Width", time(pulse.required)],
      ["Type", pulse.type],
      ["Clock", pulse.clock],
      ["Objects", pulse.object],
    ];
    const paths = [
      ...stepBlocks("Late clock Path", pulse.lateSteps, false),
      ...stepBlocks("Early clock Path", pulse.earlySteps, false),
    ];
    const blocks: Block[] = [
      text("MPW Summary:"),
      { kind: "fields", fields },
      ...(pulse.lateSteps.length > 0 ? paths : []),
    ];
    return { kind: "detail", title: `MPW${index + 1}`, blocks };
  });
}

export function fanoutBlocks(listing: Listing<ReportNet>): Block[] {
  const columns: Record<string, (row: ReportNet) => string> = {
    FANOUT: ({ fanout }) => count(fanout),
    "NET NAME": ({ name }) => name,
    "WORST SLACK": ({ worstSlack }) => time(worstSlack),
    "MAX DELAY": ({ maxDelay }) => time(maxDelay),
  };
  return listed(listing, [table(listing.rows, columns, ({ worstSlack }) => worstSlack < 0)]);
}

export function congestionBlocks(listing: Listing<ReportCongestion>): Block[] {
  return listed(listing, [
    table(listing.rows, { "GRID LOC": ({ site }) => site, "ROUTE CONGESTIONS": ({ congestion }) => time(congestion) }),
  ]);
}

export function exceptionBlocks(listings: readonly PathListing[]): Block[] {
  return listings.flatMap((listing, index) => {
    const { check, command, constraint, rows } = listing;
    const isNew = listings[index - 1]?.command !== command;
    const start = isNew ? [heading(3, `${capital(check)} Analysis Report`), text(`Report Command:${command}`)] : [];
    if (rows.length === 0) return [...start, text("No timing exceptions to report!")];
    const number = listings.slice(0, index + 1).filter((other) => other.command === command).length;
    return [...start, text(`Timing Path Constraint[${number}]: ${constraint}`), ...pathDetails(listing)];
  });
}

/** The whole report, with the vendor's sections in the vendor's order. */
export function reportBlocks(report: TimingReport): Block[] {
  const { paths, pulses, negativeSlack } = report;
  const hasFailure = (listings: readonly Listing<{ slack: number }>[]): boolean =>
    listings.some(({ rows }) => rows.some(fails));
  const negativeColumns: Record<string, (row: (typeof negativeSlack)[number]) => string> = {
    "Clock Name": ({ clock }) => clock,
    "Analysis Type": ({ check }) => capital(check),
    "Endpoints TNS": ({ total }) => time(total),
    "Number of Endpoints": ({ endpoints }) => count(endpoints),
  };
  return [
    heading(1, "Timing Messages"),
    { kind: "fields", fields: report.messages },
    heading(1, "Timing Summaries"),
    heading(2, "STA Tool Run Summary"),
    { kind: "fields", fields: report.runSummary },
    heading(2, "Clock Summary"),
    clockBlock(report.clocks),
    heading(2, "Max Frequency Summary", report.frequencies.some(isTooSlow)),
    ...frequencyBlocks(report),
    heading(
      2,
      "Total Negative Slack Summary",
      negativeSlack.some(({ total }) => total < 0),
    ),
    table(negativeSlack, negativeColumns, ({ total }) => total < 0),
    heading(1, "Timing Details"),
    heading(2, "Path Slacks Table", hasFailure(paths)),
    ...paths.flatMap((listing) => [
      heading(3, `${capital(listing.check)} Paths Table`, hasFailure([listing])),
      ...slackBlocks(listing),
    ]),
    heading(2, "Minimum Pulse Width Table", hasFailure(pulses)),
    ...pulses.flatMap(pulseBlocks),
    heading(2, "Timing Report By Analysis Type", hasFailure(paths)),
    ...paths.flatMap((listing) => [
      heading(3, `${capital(listing.check)} Analysis Report`, hasFailure([listing])),
      ...listed(listing, pathDetails(listing)),
    ]),
    heading(2, "Minimum Pulse Width Report", hasFailure(pulses)),
    ...pulses.flatMap((listing) => listed(listing, pulseDetails(listing))),
    heading(2, "High Fanout Nets Report"),
    ...report.fanouts.flatMap(fanoutBlocks),
    heading(2, "Route Congestions Report"),
    ...report.congestion.flatMap(congestionBlocks),
    heading(2, "Timing Exceptions Report", hasFailure(report.exceptions)),
    ...exceptionBlocks(report.exceptions),
    heading(2, "Timing Constraints Report"),
    table(report.constraints, {
      "SDC Command Type": ({ type }) => type,
      State: ({ state }) => state,
      "Detail Command": ({ command }) => command,
    }),
  ];
}
