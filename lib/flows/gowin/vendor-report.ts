import { existsSync } from "node:fs";
import { type Device, findDevice } from "../../design/gowin/device.ts";
import { parseTimingReport } from "../../formats/gowin/report-reader.ts";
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
