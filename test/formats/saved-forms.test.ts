import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { suiteScratch } from "../support/suite-scratch.ts";
import { SAMPLES, sampleText } from "./samples.ts";
import { trial } from "./trial.ts";

const scratch = suiteScratch("edgewise 时序 é & [x] ");

const utf16 = (text: string) => Buffer.from(text, "utf16le");
const FORMS: Record<string, (text: string) => string | Buffer> = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "CR alone": (text) => text.replaceAll("\n", "\r"),
  "no final newline": (text) => text.trimEnd(),
  "blank lines around it": (text) => `\n\n${text}\n \n`,
  "tabs to indent": (text) => text.replace(/^ +/gm, "\t"),
  "UTF-16 from Notepad": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "big-endian UTF-16 with no mark": (text) => utf16(text).swap16(),
  gzip: (text) => gzipSync(text),
};
/** As bytes. The second byte of the last Japanese and the last Chinese character is a backslash and a brace. */
const COMMENTS = { GBK: "\xca\xb1\xd6\xd3\x81\x7b", "Shift-JIS": "\x82\xcc\x95\x5c", "Latin-1": "p\xe9riode \xb5s" };
/** What a word processor or a PDF makes of plain text. */
const TYPOGRAPHY = [
  ["quotes", /"([^"\n]*)"/g, "“$1”", /typographic quote/],
  ["dashes", /(?<=[ (])-/g, "–", /typographic dash/],
  ["spaces", /(?<=\S) /g, "\u00a0", /space that is not a plain one/],
] as const;

describe.each(SAMPLES)("$file", (sample) => {
  const text = sampleText(sample);
  const outcome = (content: string | Buffer) => {
    const session = trial(sample, scratch.write(`saved ü ${sample.file}`, content));
    const refusal = session.read()?.diagnostic;
    return { refusal, report: session.report(), remarks: session.remarks() };
  };
  const clean = outcome(text);

  it("is read", () => {
    expect(clean.refusal).toBeUndefined();
    expect(clean.report).toMatch(/\d\.\d/);
  });

  it("reads the same however it is saved", () => {
    for (const [name, save] of Object.entries(FORMS)) expect(outcome(save(text)).report, name).toBe(clean.report);
  });

  if (sample.comment)
    it("reads the same with comments in older encodings", () => {
      for (const [name, bytes] of Object.entries(COMMENTS)) {
        const commented = text.replace("\n", `\n${sample.comment?.replace("TEXT", bytes)}\n`);
        expect(outcome(Buffer.from(commented, "latin1")).report, name).toBe(clean.report);
      }
    });

  it.each(TYPOGRAPHY)("reads the same with typographic %s, or names them", (_, plain, pasted, cause) => {
    const places = [...text.matchAll(plain)];
    const stride = Math.ceil(places.length / Number(process.env.FUZZ_RUNS ?? 8));
    for (const { 0: found, index } of places.filter((_, at) => at % stride === 0)) {
      const changed = found.length > 1 ? found.replace(plain, pasted) : pasted;
      const { refusal, report, remarks } = outcome(text.slice(0, index) + changed + text.slice(index + found.length));
      const said = refusal ? `${refusal.message} ${refusal.fix}` : remarks.join("\n");
      if (report !== clean.report) expect.soft(said, text.slice(Math.max(0, index - 20), index + 20)).toMatch(cause);
    }
  });
});
