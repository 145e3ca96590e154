#!/usr/bin/env node
import "../../install/node-version.mjs";
import { InputError } from "../../lib/support/errors.ts";
import { packageVersion } from "../../lib/support/package-root.ts";
import { didYouMean } from "../../lib/support/suggest.ts";
import { printError, printLine } from "./standard-streams.ts";
import type { Subcommand } from "./subcommand.ts";

interface Entry {
  readonly summary: string;
  /** Lazy, so that each subcommand pays only for its own code. */
  load(): Promise<{ subcommand: Subcommand }>;
}

const subcommands = new Map<string, Entry>([
  [
    "lab",
    { summary: "Opens JupyterLab with Edgewise, setting up whatever is missing.", load: () => import("./lab.ts") },
  ],
  ["run", { summary: "Runs a Tcl script, a TypeScript script or a notebook.", load: () => import("./run.ts") }],
  ["check", { summary: "Checks constraint files without a design.", load: () => import("./check.ts") }],
  ["export", { summary: "Saves a notebook as one self-contained HTML file.", load: () => import("./export.ts") }],
  ["install", { summary: "Registers the kernel and the JupyterLab extension.", load: () => import("./install.ts") }],
  ["uninstall", { summary: "Removes what install registered.", load: () => import("./uninstall.ts") }],
  ["kernel", { summary: "Serves as a Jupyter kernel; Jupyter starts this.", load: () => import("./kernel.ts") }],
]);

function overview(): string {
  const rows = [...subcommands].map(([name, { summary }]) => `  ${name.padEnd(11)}${summary}`);
  return ["Usage: edgewise COMMAND ...", "", ...rows, "", "edgewise COMMAND --help shows its options."].join("\n");
}

async function main([name = "--help", ...args]: string[]): Promise<number> {
  if (["--help", "-h", "help"].includes(name)) return succeed(overview());
  if (name === "--version") return succeed(packageVersion());
  const entry = subcommands.get(name);
  if (!entry) {
    const fix = didYouMean(name, subcommands.keys()) ?? "edgewise --help lists the commands.";
    throw new InputError(`edgewise has no command "${name}".`, { fix });
  }
  const { subcommand } = await entry.load();
  if (args[0] === "--help" || args[0] === "-h") return succeed(`${entry.summary}\n\n${subcommand.usage}`);
  return subcommand.run(args);
}

function succeed(text: string): number {
  printLine(text);
  return 0;
}

function fail(error: unknown): number {
  printError(error instanceof InputError ? error.message : error instanceof Error ? `${error.stack}` : `${error}`);
  return 1;
}

// All output is written synchronously, so nothing is lost by not waiting for idle threads and handles.
main(process.argv.slice(2)).catch(fail).then(process.exit);
