import { expect, it } from "vitest";
import { notebookHtml } from "../../kernel/export/html-page.ts";
import { formatNotebook, readNotebook } from "../../kernel/notebooks/notebook.ts";
import { InputError } from "../../lib/support/errors.ts";
import { mutationsOf, runs } from "../support/mutations.ts";
import { builtCommand } from "../support/programs.ts";
import { suiteScratch } from "../support/suite-scratch.ts";
import type { ParsedJson } from "../support/views.ts";

const scratch = suiteScratch();

const outputs = [
  { output_type: "stream", name: "stdout", text: ["1\n"] },
  {
    output_type: "display_data",
    metadata: {},
    data: { "text/html": ["<b>é</b>"], "image/png": "AAAA", "text/plain": "b" },
  },
  { output_type: "error", ename: "Error", evalue: "no", traceback: ["no"] },
];
const NOTEBOOK = {
  cells: [
    { cell_type: "markdown", source: ["# 时序 ![a](attachment:a)"], attachments: { a: { "image/png": "AAAA" } } },
    { cell_type: "code", id: "b", metadata: { tags: ["parameters"] }, execution_count: 1, source: "puts 1", outputs },
  ],
  metadata: { title: "Timing", kernelspec: { name: "edgewise" } },
  nbformat: 4,
  nbformat_minor: 5,
};
const TEXT = JSON.stringify(NOTEBOOK, null, 1);

/** Copies of a value with one part, at any depth, replaced by something of another type. */
function* mistyped(value: ParsedJson): Generator<unknown> {
  for (const key of typeof value === "object" ? Object.keys(value) : []) {
    for (const part of [null, 7, "x", [null], {}, ...mistyped(value[key])])
      yield Object.assign(structuredClone(value), { [key]: part });
  }
}

it("reads a notebook the same with a byte-order mark, in UTF-16 and with CRLF", () => {
  for (const content of [`\ufeff${TEXT}`, Buffer.from(`\ufeff${TEXT}`, "utf16le"), TEXT.replaceAll("\n", "\r\n")])
    expect(readNotebook(scratch.write("saved.ipynb", content))).toEqual(NOTEBOOK);
});

it("exports and saves a damaged notebook, or refuses it by name", () => {
  builtCommand();
  const crashes = new Set();
  for (const text of [
    ...mutationsOf(TEXT, runs(100)),
    ...[...mistyped(NOTEBOOK)].map((each) => JSON.stringify(each)),
  ]) {
    const path = scratch.write("damaged.ipynb", text);
    try {
      const notebook = readNotebook(path);
      notebookHtml(notebook, path);
      formatNotebook(notebook);
    } catch (error) {
      if (!(error instanceof InputError && error.message.includes(path)))
        crashes.add(
          String((error as Error).stack)
            .split("\n", 2)
            .join(),
        );
    }
  }
  expect([...crashes]).toEqual([]);
});
