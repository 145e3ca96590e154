import { existsSync } from "node:fs";
import { type Device, findDevice } from "../../design/gowin/device.ts";
import { parseTimingReport } from "../../formats/gowin/report-reader.ts";
import { gowinToTcl } from "../../formats/gowin/sdc-syntax.ts";
import { fieldOf, type TimingReport } from "../../formats/gowin/timing-report.ts";
import type { FileContext } from "../../formats/input/input-log.ts";
import { readText } from "../../formats/input/read.ts";
import { InputError } from "../../support/errors.ts";
import type { VendorReport } from "./state.ts";

/** `NAME.tr.html` is only a frame around `NAME_tr_content.html`. */
export function readVendorReport(path: string, files: FileContext): VendorReport {
  const content = path.replace(/\.tr\.html$/, "_tr_content.html");
  const file = [content, `${content}.gz`].find(existsSync) ?? path;
  return { file, report: parseTimingReport(readText(file, files), file) };
}

/** Undefined if the report names none that is known. */
export function deviceOfReport({ messages }: TimingReport): Device | undefined {
  const [, name, packageName, speed] = fieldOf(messages, /^Series, Device/)?.split(/,\s*/) ?? [];
  const part = fieldOf(messages, /^Part Number/);
  const revision = (fieldOf(messages, /^Device$/) ?? "") + (fieldOf(messages, /^Device Version/) ?? "");
  try {
    return findDevice(part ? { part, name: revision || undefined } : { part: name ?? "", packageName, speed });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const squeezed = (command: string): string => command.replace(/\\\n|[\s;]/g, "").toLowerCase();

/** The report echoes the constraints that it was made with: says how a file now differs from them, if it does. */
export function changedConstraints({ constraints }: TimingReport, paths: readonly string[]): string | undefined {
  const scripts = paths.map((file) => gowinToTcl(readText(file), (line) => ({ file, line })).script);
  const echoed = constraints.map(({ command }) => gowinToTcl(command, () => ({})).script);
  const [now, then] = [squeezed(scripts.join("")), squeezed(echoed.join(""))];
  const removed = echoed.find((command) => !now.includes(squeezed(command)));
  if (removed) return `it was made with a constraint that the project no longer has: ${removed.slice(0, 120)}`;
  // Report commands and operating conditions are not always echoed.
  const commands = scripts
    .flatMap((script) => script.replaceAll("\\\n", " ").split("\n"))
    .filter((line) => /^\s*(create|set(?!_operati))_/.test(line));
  const added = commands.find((command) => !then.includes(squeezed(command)));
  return added && `it was made without this constraint: ${added.trim().slice(0, 120)}`;
}
