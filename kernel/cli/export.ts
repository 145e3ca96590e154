import { writeOutput } from "../../lib/formats/input/write.ts";
import { notebookHtml } from "../export/html-page.ts";
import { readNotebook } from "../notebooks/notebook.ts";
import { checkOutputPath } from "./output-path.ts";
import { print, printLine } from "./standard-streams.ts";
import { parseArguments, type Subcommand, usageError } from "./subcommand.ts";

const USAGE = `Usage: edgewise export NOTEBOOK [--output FILE] [--no-code]

Runs nothing: the page shows the outputs that were saved. It works offline and makes no network request.

  -o, --output FILE  By default the notebook's name, ending in .html.
  --no-code          Leaves out the cells' code.`;

function run(args: string[]): number {
  const options = { output: { type: "string", short: "o" }, "no-code": { type: "boolean" } } as const;
  const { values, positionals } = parseArguments(args, options, USAGE);
  if (positionals.length !== 1) throw usageError("Name one notebook.", USAGE);
  const [path] = positionals;
  const output = values.output ?? `${path.replace(/\.ipynb$/i, "")}.html`;
  const notebook = readNotebook(path);
  checkOutputPath(output, [".html", ".htm"], [path]);
  if (!notebook.cells.some(({ outputs }) => outputs?.length)) {
    print(
      "stderr",
      `Warning: ${path} has no saved outputs.\n  edgewise run NOTEBOOK --output FILE.html runs it first.\n`,
    );
  }
  writeOutput(output, notebookHtml(notebook, path, { showsCode: !values["no-code"] }));
  printLine(`Wrote ${output}`);
  return 0;
}

export const subcommand: Subcommand = { usage: USAGE, run };
