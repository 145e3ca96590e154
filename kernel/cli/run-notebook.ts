import { availableParallelism } from "node:os";
import { dirname, extname, resolve } from "node:path";
import { writeOutput } from "../../lib/formats/input/write.ts";
import { InputError } from "../../lib/support/errors.ts";
import { plural } from "../../lib/support/wording.ts";
import { tableCsv, tableJson } from "../../lib/views/table-files.ts";
import type { Parameter } from "../cells/parameters.ts";
import { Batch, type Run, type StartKernel } from "../notebooks/batch.ts";
import { LocalClient } from "../notebooks/local-client.ts";
import { formatNotebook, type Notebook, readNotebook } from "../notebooks/notebook.ts";
import { checkParameterNames, combine, parseSweep, readParameterSets } from "../notebooks/parameter-sets.ts";
import { summaryView } from "../notebooks/summary.ts";
import { checkOutputPath } from "./output-path.ts";
import { print, printError } from "./standard-streams.ts";

export interface NotebookOptions {
  readonly output?: string;
  readonly "in-place"?: boolean;
  readonly folder?: string;
  readonly sweep?: readonly string[];
  readonly sets?: string;
  readonly summary?: string;
  readonly jobs?: string;
  readonly server?: readonly string[];
  readonly retries?: string;
}

const JOBS_PER_SERVER = 2;
const DEFAULT_RETRIES = 2;
/** What a shell reports for a program ended by these signals. */
const SIGNAL_STATUSES = { SIGINT: 130, SIGTERM: 143 };

function readCount(option: string, text: string | undefined, least: number): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new InputError(`--${option} needs a whole number of at least ${least}, not "${text}".`);
}

async function findPlaces(servers: readonly string[], drawsPictures: boolean): Promise<StartKernel[]> {
  if (servers.length === 0) return [async () => new LocalClient({ drawsPictures })];
  const { ServerClient, serverSettings } = await import("../notebooks/server-client.ts");
  // The library narrates its connections, on standard output too; what matters reaches the user as an error.
  console.debug = console.warn = console.error = () => {};
  return servers.map(serverSettings).map((settings) => () => ServerClient.start(settings));
}

/** The file that each run is saved in: with several, `out.ipynb` becomes `out-1.ipynb` and so on. */
function planOutputs(path: string, options: NotebookOptions, count: number): string[] {
  const { output, summary, sets = path } = options;
  if (summary !== undefined) checkOutputPath(summary, [".csv", ".json"], [path, sets]);
  if (options["in-place"]) {
    if (output === undefined && count === 1) return [path];
    throw new InputError("--in-place goes with neither --output nor several parameter sets.");
  }
  if (output === undefined) return [];
  const ending = extname(output);
  const numbered = (index: number): string => `${output.slice(0, output.length - ending.length)}-${index + 1}${ending}`;
  const outputs = count === 1 ? [output] : Array.from({ length: count }, (_, index) => numbered(index));
  for (const file of outputs) checkOutputPath(file, [".ipynb", ".html"], [path]);
  return outputs;
}

function reportProgress(index: number, { outcome, parameters, explanation }: Run): void {
  const values = parameters.map(({ name, text }) => `${name}=${text}`).join(" ");
  const verdict = outcome === "ran" ? "done" : `${outcome}: ${explanation}`;
  print("stderr", `Run ${index + 1} (${values}) ${verdict}\n`);
}

/** Runs a notebook without a browser, once or for several parameter sets, and returns the exit status. */
export async function runNotebook(
  path: string,
  given: readonly Parameter[],
  options: NotebookOptions,
): Promise<number> {
  const { server: servers = [], sweep = [], folder, summary } = options;
  const notebook = readNotebook(path);
  const varied = [...(options.sets === undefined ? [] : [readParameterSets(options.sets)]), ...sweep.map(parseSweep)];
  const sets = combine([[given], ...varied]);
  checkParameterNames(notebook, path, new Set(sets.flat().map(({ name }) => name)));
  const isBatch = varied.length > 0;
  const outputs = planOutputs(path, options, sets.length);
  const page = /\.html$/i.test(outputs[0] ?? "") ? await import("../export/html-page.ts") : undefined;
  const save = (file: string, executed: Notebook): void =>
    writeOutput(file, page ? page.notebookHtml(executed, path) : formatNotebook(executed));

  const batch = new Batch(notebook, {
    places: await findPlaces(servers, outputs.length > 0),
    jobs: readCount("jobs", options.jobs, 1) ?? (servers.length * JOBS_PER_SERVER || availableParallelism()),
    retries: readCount("retries", options.retries, 0) ?? DEFAULT_RETRIES,
    folder: { path: folder ?? dirname(resolve(path)), isRequired: folder !== undefined },
    wantsFigures: isBatch || summary !== undefined,
    print: isBatch ? () => {} : print,
    onRetry: (index, cause) => print("stderr", `Warning: ${cause} Starting run ${index + 1} again.\n`),
    onFinished(index, run, executed) {
      if (executed && outputs.length > 0) save(outputs[index], executed);
      if (isBatch) reportProgress(index, run);
    },
  });
  for (const [signal, status] of Object.entries(SIGNAL_STATUSES)) {
    process.once(signal, () => batch.stop().then(() => process.exit(status)));
  }
  const runs = await batch.run(sets);

  const view = summaryView(runs);
  const table = view.table?.();
  if (isBatch) print("stdout", view.text());
  if (summary !== undefined && table) writeOutput(summary, (/\.csv$/i.test(summary) ? tableCsv : tableJson)(table));
  const unfinished = runs.filter(({ outcome }) => outcome !== "ran");
  if (unfinished.length === 0) return 0;
  printError(
    isBatch
      ? `${unfinished.length} of ${plural(runs.length, "run")} did not end well.`
      : `${unfinished[0].explanation}`,
  );
  return 1;
}
