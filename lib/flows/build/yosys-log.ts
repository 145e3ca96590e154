import { type Diagnostic, InputError, type SourceLocation } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { Staging } from "../rtl/staging.ts";
import type { StepResult } from "./step.ts";

const USUAL_WARNINGS = 8;
/** About Yosys's own scripts and libraries, or about ours. */
const UNINTERESTING =
  /^Selection |did not match any|limited support for tri-state|^Replacing memory|^Ignoring boxed|blackbox|full_case|parallel_case|translate_off|^ABC: |multi-output cells|from 32 bits to 1 bits/;

const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/is not part of the design|unknown module/, "Add the file that defines that module."],
  [/open (include )?file|No such file/, "It is looked for beside the source that names it, and on the include path."],
];

/** The first line of the staged sources that holds this word. */
function firstMention(word: string, staging: Staging): SourceLocation | undefined {
  const form = new RegExp(`^(?:(?!//).)*\\b${word}\\b`);
  for (const [file, text] of staging.files) {
    const index = text.split("\n").findIndex((line) => form.test(line));
    if (index >= 0) return staging.locate(file, index + 1);
  }
  return undefined;
}

/** By the flattened name of a wire, where the RTL declares it. */
export type PlaceOfWire = (name: string) => SourceLocation | undefined;

/** Yosys gives no place for some faults, but names a wire, or an identifier whose first mention is the best guess. */
function describe(line: string, staging: Staging, placeOfWire?: PlaceOfWire): Diagnostic {
  const [, name = "", number] = /\b(in\d+_[\w.]+):(\d+)/.exec(line) ?? [];
  const message = line
    .replace(/^.*?(ERROR|Warning|error): ?/, "")
    .replace(/ from process .*/, ".")
    .replace(/[`']\\?([^\s`']+)'/g, "$1")
    .replace(/\$paramod\S*?\\(\w+)\S*/g, "$1");
  const [, path = "", identifier = /include file `([^']+)'/.exec(line)?.[1].replace(/\W/g, ".")] =
    /\\((?:\w+\.)*(\w+))/.exec(line) ?? [];
  const location =
    staging.locate(name, Number(number)) ??
    placeOfWire?.(path) ??
    (identifier ? firstMention(identifier, staging) : undefined);
  return { message: `Yosys: ${staging.restoreNames(message).replace(/(^|[\s.])\\(?=\w)/g, "$1")}`, location };
}

export function errorLine(log: string): string | undefined {
  return /^.*(ERROR:|\d: error: ).*/m.exec(log)?.[0];
}

export function yosysFailure({ log, logFile }: StepResult, staging: Staging): InputError {
  const line = errorLine(log) ?? `it stopped: ${log.trim().split("\n").at(-1)}`;
  const { message, location } = describe(line, staging);
  const [encrypted] = staging.encrypted;
  if (encrypted && /not part of the design|unknown module|Module .* not found/.test(line)) {
    return new InputError("This source is encrypted, and only its vendor's tools can read it.", {
      location: encrypted,
      fix: `Replace it with readable RTL, or build with the vendor's tools and use open_project. ${message}`,
    });
  }
  const advice = ADVICE.filter(([form]) => form.test(line)).map(([, text]) => `${text} `);
  return new InputError(message, { location, fix: `${advice.join("")}The log is ${logFile}.` });
}

export function reportYosysWarnings(
  { log, logFile }: StepResult,
  staging: Staging,
  monitor: Monitor,
  { showsAll, placeOfWire }: { readonly showsAll?: boolean; readonly placeOfWire: PlaceOfWire },
): void {
  const lines = [...log.matchAll(/^(?:\S+: )?Warning: (.*)/gm)].filter(([, text]) => !UNINTERESTING.test(text));
  // Yosys warns of a bus bit by bit.
  const distinct = [...new Set(lines.map(([line]) => line.replace(/ \[\d+\](?= is used)/, "")))];
  const shown = showsAll ? distinct : distinct.slice(0, USUAL_WARNINGS);
  for (const line of shown) monitor.warn(describe(line, staging, placeOfWire));
  if (distinct.length > shown.length)
    monitor.note({ message: `Yosys gave ${distinct.length - shown.length} more warnings: see ${logFile}.` });
}
