import { parseParameter } from "../cells/parameters.ts";
import { parseArguments, type Subcommand, usageError } from "./subcommand.ts";

const USAGE = `Usage: edgewise run FILE [OPTION...] [-- ARGUMENT...]

FILE is a Tcl script, a TypeScript script (.ts) or a notebook (.ipynb). The first error ends it, with status 1.

  -p, --param NAME=VALUE  Sets a variable in both languages. May be repeated.
  -- ARGUMENT...          A script's argv.

For a notebook:
  -o, --output FILE       Saves it with its outputs, as .ipynb or as self-contained .html.
  --in-place              Saves the outputs into the notebook itself.
  --folder DIR            The kernel's working folder. By default the notebook's, where that exists.
  --sweep NAME=A,B,...    Runs it once for each value. Several sweeps run every combination.
  --sets FILE             Runs it once for each object of a JSON list of parameter sets.
  --summary FILE          Saves the runs' merged summary, as .csv or .json.
  -j, --jobs N            Kernels at once. By default one for each core, or 2 for each server.
  --server URL            Runs it on a Jupyter Server or Kernel Gateway. May be repeated.
                          The token comes from the URL's ?token= or from JUPYTER_TOKEN.
  --retries N             How often a run whose kernel was lost starts again. By default 2.`;

const NOTEBOOK_OPTIONS = {
  output: { type: "string", short: "o" },
  "in-place": { type: "boolean" },
  folder: { type: "string" },
  sweep: { type: "string", multiple: true },
  sets: { type: "string" },
  summary: { type: "string" },
  jobs: { type: "string", short: "j" },
  server: { type: "string", multiple: true },
  retries: { type: "string" },
} as const;

async function run(args: string[]): Promise<number> {
  const options = { param: { type: "string", short: "p", multiple: true }, ...NOTEBOOK_OPTIONS } as const;
  const { values, positionals } = parseArguments(args, options, USAGE);
  const { param = [], ...forNotebook } = values;
  const [path, ...scriptArguments] = positionals;
  if (path === undefined) throw usageError("Name the file to run.", USAGE);
  const parameters = param.map(parseParameter);

  if (/\.ipynb$/i.test(path)) {
    if (scriptArguments.length > 0) throw usageError(`A notebook takes no argument "${scriptArguments[0]}".`, USAGE);
    return (await import("./run-notebook.ts")).runNotebook(path, parameters, forNotebook);
  }
  const [misplaced] = Object.keys(forNotebook);
  if (misplaced) throw usageError(`--${misplaced} is for notebooks, and ${path} is a script.`, USAGE);
  return (await import("./run-script.ts")).runScript(path, { parameters, scriptArguments });
}

export const subcommand: Subcommand = { usage: USAGE, run };
