import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { InputLog } from "../../../lib/formats/input/input-log.ts";
import { readBytes, readText, readTextChunks } from "../../../lib/formats/input/read.ts";
import { writeOutput } from "../../../lib/formats/input/write.ts";
import { Interrupted } from "../../../lib/support/errors.ts";
import { silentMonitor } from "../../../lib/support/monitor.ts";
import { suiteScratch } from "../../support/suite-scratch.ts";

const scratch = suiteScratch();

const LONG = Array.from({ length: 60_000 }, (_, line) => `line ${(line * 2654435761) % 2 ** 32} µ😀\n`).join("");
const utf16 = (text: string) => Buffer.from(text, "utf16le");

describe("reading", () => {
  it.each([
    ["a byte-order mark", `\ufeff${LONG}`],
    ["CRLF", LONG.replaceAll("\n", "\r\n")],
    ["CR alone", LONG.replaceAll("\n", "\r")],
    ["UTF-16 with a mark", utf16(`\ufeff${LONG}`)],
    ["big-endian UTF-16 with no mark", utf16(LONG).swap16()],
    ["gzip", gzipSync(LONG)],
    ["gzip of UTF-16", gzipSync(utf16(`\ufeff${LONG}`))],
    [
      "gzip in two members, then padding",
      Buffer.concat([gzipSync(LONG.slice(0, 5)), gzipSync(LONG.slice(5)), Buffer.alloc(9)]),
    ],
  ])("gives the same text from %s, whole or in chunks", (_, content) => {
    const path = scratch.write("a file", content);
    expect(readText(path) === LONG).toBe(true);
    expect([...readTextChunks(path)].join("") === LONG).toBe(true);
  });

  it("adds no final newline", () => {
    expect([...readTextChunks(scratch.write("bare", "a\nb"))].join("")).toBe("a\nb");
  });

  it.each([
    ["GBK", [0xca, 0xb1, 0xd6, 0xd3], "时钟"],
    ["Shift-JIS whose last byte looks like a backslash", [0x82, 0xcc, 0x95, 0x5c], "の表"],
    ["Latin-1", [0x70, 0xe9, 0x72, 0x69, 0x6f, 0x64, 0x65], "période"],
    ["Windows quotes", [0x93, 0x61, 0x94], "“a”"],
  ])("decodes a comment in %s", (_, bytes, text) => {
    expect(readText(scratch.write("old", Buffer.from([35, ...bytes, 10, ...Buffer.from("ü\n")])))).toBe(
      `#${text}\nü\n`,
    );
  });

  it("names what is wrong with a file", () => {
    const zipped = gzipSync(LONG);
    expect(() => readText(scratch.write("cut.gz", zipped.subarray(0, -5)))).toThrow(
      /cut\.gz: The gzip data is cut short/,
    );
    expect(() =>
      readText(scratch.write("bad.gz", Buffer.from(zipped).fill(0, zipped.length - 8, zipped.length - 4))),
    ).toThrow(/is damaged/);
    expect(() => readText(scratch.write("a.zip", "PK\x03\x04..."))).toThrow(/zip archive/);
    expect(() => readText(scratch.path("cut"))).toThrow(/no such file.*\n.*cut\.gz/);
    expect(() => readText(scratch.folder)).toThrow(/folder/);
    expect(() => readBytes(scratch.write("big", LONG), {}, 2 ** 20)).toThrow(/more than 1 MB/);
  });

  it("refuses gzip that expands without measure", () => {
    const member = gzipSync(Buffer.alloc(2 ** 22, 10));
    const path = scratch.write("huge.gz", Buffer.concat(Array(1000).fill(member)));
    expect(() => readBytes(path)).toThrow(/expands more than 300 times/);
  });

  it("can be interrupted, and then records nothing", () => {
    const inputs = new InputLog();
    const poll = () => {
      throw new Interrupted();
    };
    expect(() => readText(scratch.write("long", LONG), { inputs, monitor: { ...silentMonitor, poll } })).toThrow(
      Interrupted,
    );
    expect(inputs.records()).toEqual([]);
  });

  it.each([false, true])("records the hash of what was read, or none at all (eager: %s)", (hashesEagerly) => {
    const inputs = Object.assign(new InputLog(), { hashesEagerly });
    const [kept, changed] = [scratch.write("kept", "abc"), scratch.write("changed", "abc")];
    for (const path of [kept, changed]) readText(path, { inputs });
    writeFileSync(changed, "abcd");
    const hash = createHash("sha256").update("abc").digest("hex");
    expect(inputs.records().map((record) => record.sha256())).toEqual([hash, hashesEagerly ? hash : undefined]);
  });
});

describe("writing", () => {
  it("never overwrites an input, but may rewrite its own output", () => {
    const inputs = new InputLog();
    readText(scratch.write("in.sdc", "mine"), { inputs });
    expect(() => writeOutput(`${scratch.folder}/./in.sdc`, "other", { inputs })).toThrow(/is an input/);
    writeOutput(scratch.path("out.sdc"), "one", { inputs });
    readText(scratch.path("out.sdc"), { inputs });
    writeOutput(scratch.path("out.sdc"), "two", { inputs });
    expect(["in.sdc", "out.sdc"].map((name) => readText(scratch.path(name)))).toEqual(["mine", "two"]);
  });

  it("leaves the old file, and nothing else, if it fails midway", () => {
    const path = scratch.write("whole", "old");
    const before = readdirSync(scratch.folder);
    const failing = (write: (text: string) => void) => {
      write(LONG);
      throw new Error("midway");
    };
    expect(() => writeOutput(path, failing)).toThrow("midway");
    expect([readFileSync(path, "utf8"), readdirSync(scratch.folder)]).toEqual(["old", before]);
    expect(() => writeOutput(scratch.path("no", "folder"), "")).toThrow(/Cannot write .*no such file or folder/);
  });

  it("compresses by the name", () => {
    writeOutput(scratch.path("out.gz"), [LONG, LONG]);
    expect(gunzipSync(readFileSync(scratch.path("out.gz"))).toString() === LONG + LONG).toBe(true);
  });
});
