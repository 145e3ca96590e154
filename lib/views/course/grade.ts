import type { EdgeTimes, Fault, PathFault } from "../../analysis/course/faults.ts";
import type { Grade, Variation } from "../../analysis/course/grade.ts";
import type { Schematic } from "../../analysis/explore/schematic.ts";
import { ns } from "../../analysis/insight/wording.ts";
import { describeDiagnostic } from "../../support/errors.ts";
import { listed, plural } from "../../support/wording.ts";
import { describeProvenance } from "../format.ts";
import { element, htmlText } from "../html.ts";
import { schematicView } from "../schematic/view.ts";
import { MONOSPACE, notesHtml, tableView } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { View } from "../view.ts";

interface Brief {
  readonly name: string;
  readonly task: string;
}

/** A sentence, or lines of code, in a box. */
interface Paragraph {
  readonly text: string;
  readonly isCode?: boolean;
}

const MOST_FAULTS_SHOWN = 2;
const MOST_STOPS = 12;

const STATUSES: Readonly<Record<Grade["status"], { readonly words: string; readonly colour: string }>> = {
  passed: { words: "Solved", colour: COLOURS.passing },
  failed: { words: "Not yet", colour: COLOURS.failing },
  error: { words: "Did not run", colour: COLOURS.failing },
  open: { words: "Not tried", colour: COLOURS.muted },
};

/** A teacher's prose, on one line, however it was indented in its script. */
const flowed = (text: string): string => text.trim().replace(/\s+/g, " ");

function dedented(script: string): string {
  const lines = script.replace(/^\s*\n|\s+$/g, "").split("\n");
  const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return lines.map((line) => line.slice(indent)).join("\n");
}

/** Words between backticks are code, as in Markdown. */
function proseHtml(text: string): string {
  return text
    .split("`")
    .map((part, at) => (at % 2 === 1 ? element("code", "", htmlText(part)) : htmlText(part)))
    .join("");
}

function boxView(
  heading: string,
  colour: string,
  paragraphs: readonly Paragraph[],
  after = { html: "", lines: [""] },
): View {
  const paragraphHtml = ({ text, isCode }: Paragraph): string =>
    isCode
      ? element("div", `${MONOSPACE};white-space:pre-wrap;margin:4px 0 0 16px`, htmlText(text))
      : element("div", "margin-top:6px;max-width:760px", proseHtml(text));
  const lines = paragraphs.map(({ text, isCode }) => (isCode ? text.replace(/^/gm, "  ") : text));
  return {
    text: () => [heading, ...lines, ...after.lines].filter(Boolean).join("\n"),
    html: () =>
      element(
        "div",
        `border-left:4px solid ${colour};padding:6px 12px;line-height:1.45`,
        element("b", `color:${colour}`, htmlText(heading)) + paragraphs.map(paragraphHtml).join("") + after.html,
      ),
  };
}

function describeEdges({ period, rises, falls }: EdgeTimes): string {
  return `a period of ${ns(period)}, rising at ${listed(rises.map(String))} and falling at ${listed(falls.map(String))}`;
}

export function describeFault(fault: Fault): string {
  if (fault.kind === "other") return flowed(fault.message);
  if (fault.kind === "waveform") {
    if (fault.found.length === 0) return `No clock reaches \`${fault.pin}\`.`;
    return `Your clock at \`${fault.pin}\` has ${fault.found.map(describeEdges).join("; another has ")}. Those are not the edges that it should get.`;
  }
  const { kind, check, pins, slack, expected = 0, cause } = fault;
  const path = `path from \`${pins[0]}\` to \`${pins.at(-1)}\``;
  if (kind === "untimed") return `A ${path} needs a ${check} check, and has none: ${cause}.`;
  if (kind === "timed") return `A ${path} should have no ${check} check, and has one, with a slack of ${ns(slack)}.`;
  if (kind === "failing") return `A ${path} fails its ${check} check by ${ns(-slack)}.`;
  const sense = slack > expected ? "loosely" : "strictly";
  return `A ${path} is checked too ${sense}. Its ${check} slack is ${ns(slack)} and should be ${ns(expected)}: ${cause}.`;
}

/** The two ends, and between them the pin by which the path enters each cell. */
function routeOf({ pins }: PathFault): string {
  const cellOf = (pin: string): string => pin.slice(0, pin.lastIndexOf("/") + 1) || pin;
  const stops = pins.filter((pin, at) => at === 0 || at === pins.length - 1 || cellOf(pin) !== cellOf(pins[at - 1]));
  return (stops.length > MOST_STOPS ? [...stops.slice(0, 4), "…", ...stops.slice(-4)] : stops).join(" → ");
}

function faultParagraphs(fault: Fault): Paragraph[] {
  const sentence = { text: describeFault(fault) };
  if (!("pins" in fault)) return [sentence];
  const { origin } = fault;
  const blamed = origin && !origin.implied ? [`because of: ${flowed(origin.text)}`] : [];
  return [sentence, { text: [routeOf(fault), ...blamed].join("\n"), isCode: true }];
}

/** A path that is wrongly timed or cut is so for both checks, and saying it once is enough. */
function distinct(faults: readonly Fault[]): Fault[] {
  const keys = faults.map((fault, at) =>
    fault.kind === "untimed" || fault.kind === "timed" ? `${fault.kind} ${fault.cause} ${fault.pins.at(-1)}` : at,
  );
  return faults.filter((_, at) => keys.indexOf(keys[at]) === at);
}

function describeVariation({ variable, value, usual }: Variation): string {
  return `Your answer is right while ${variable} is ${usual}, but must stay right when that changes. With ${variable} = ${value}:`;
}

function paragraphsOf({ status, faults, failedVariation, advice, error, slacks }: Grade, task: string): Paragraph[] {
  if (status === "open") return [{ text: flowed(task) }];
  if (status === "passed") {
    const known = Object.entries(slacks ?? {}).filter(([, slack]) => Number.isFinite(slack));
    const figures = known.map(([check, slack]) => `${ns(slack)} for ${check}`).join(" and ");
    const failure = known.some(([, slack]) => slack < -1e-4)
      ? " The constraints are right; the failure is the circuit's."
      : "";
    return [{ text: `The worst slack is ${figures}.${failure}` }];
  }
  const shown = distinct(faults);
  // A known mistake has one cause, and its further effects would only bury the advice.
  const hidden = advice ? 0 : shown.length - MOST_FAULTS_SHOWN;
  return [
    ...(failedVariation ? [{ text: describeVariation(failedVariation) }] : []),
    ...(error ? [{ text: describeDiagnostic({ ...error, fix: undefined }) }] : []),
    ...(error?.excerpt ? [{ text: error.excerpt, isCode: true }] : []),
    ...(error?.fix ? [{ text: error.fix }] : []),
    ...shown.slice(0, advice ? 1 : MOST_FAULTS_SHOWN).flatMap(faultParagraphs),
    ...(hidden > 0 ? [{ text: `There ${hidden === 1 ? "is" : "are"} ${plural(hidden, "more difference")}.` }] : []),
    ...(advice ? [{ text: flowed(advice) }] : []),
  ];
}

export function gradeView(grade: Grade, { name, task, hints }: Brief & { readonly hints: readonly string[] }): View {
  const { words, colour } = STATUSES[grade.status];
  const offered = grade.status === "passed" ? [] : hints.map(flowed);
  const source = grade.delaySources ? [describeProvenance({ delaySources: grade.delaySources })] : [];
  const folded = offered.map((hint, at) => {
    const summary = element("summary", `color:${COLOURS.muted};cursor:pointer`, `Hint ${at + 1}`);
    return element("details", "margin-top:4px;max-width:760px", summary + proseHtml(hint));
  });
  // Text cannot be folded, so there the hints wait for a first attempt.
  const spoken = grade.status === "open" ? [] : offered.map((hint) => `Hint: ${hint}`);
  const notes = grade.status === "passed" ? source : [];
  return boxView(`${words}: ${name}`, colour, paragraphsOf(grade, task), {
    html: folded.join("") + notesHtml(notes),
    lines: [...spoken, ...notes],
  });
}

/** The circuit, with the path of the first fault. */
export function faultView(schematic: Schematic, { faults: [fault], delaySources, failedVariation }: Grade): View {
  const titles: Partial<Record<Fault["kind"], string>> = {
    untimed: "This path should be timed",
    timed: "This path should not be timed",
    failing: "This path fails",
  };
  return schematicView(schematic, {
    title: titles[fault.kind] ?? "This path has the wrong slack",
    notes: failedVariation ? [`With ${failedVariation.variable} = ${failedVariation.value}.`] : [],
    provenance: { units: "ns", delaySources: failedVariation ? undefined : delaySources },
    isFailing: true,
  });
}

export function solutionView({
  name,
  task,
  solutions,
  explanation,
}: Brief & { readonly solutions: readonly string[]; readonly explanation?: string }): View {
  return boxView(`Solution: ${name}`, COLOURS.note, [
    { text: flowed(task) },
    ...solutions.flatMap((script, at) => [
      ...(at > 0 ? [{ text: "Or:" }] : []),
      { text: dedented(script), isCode: true },
    ]),
    ...(explanation ? [{ text: flowed(explanation) }] : []),
  ]);
}

export function progressView(rows: readonly (Brief & Pick<Grade, "status">)[]): View {
  const solved = rows.filter(({ status }) => status === "passed").length;
  return tableView({
    title: `${solved} of ${plural(rows.length, "exercise")} solved`,
    rows,
    empty: "No exercise is defined.",
    tone: ({ status }) => (status === "passed" ? undefined : status === "open" ? "muted" : "failing"),
    columns: [
      { heading: "Exercise", kind: "code", value: ({ name }) => name },
      { heading: "Result", value: ({ status }) => STATUSES[status].words },
      { heading: "Task", value: ({ task }) => flowed(task), html: ({ task }) => proseHtml(flowed(task)) },
    ],
  });
}
