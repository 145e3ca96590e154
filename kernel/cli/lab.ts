import { spawn } from "node:child_process";
import { resolve } from "node:path";
import { findJupyterLab } from "../../install/jupyterlab.ts";
import { jupyterDataFolder, register } from "../../install/registration.ts";
import { provideTour } from "../../install/tour-copy.ts";
import { describeSystemError } from "../../lib/formats/input/input-file.ts";
import { InputError } from "../../lib/support/errors.ts";
import { scriptFrontEnd } from "./script-front-end.ts";
import type { Subcommand } from "./subcommand.ts";

const USAGE = `Usage: edgewise lab [DIR] [JUPYTERLAB_OPTION...]

Serves DIR, by default the current folder, on loopback and with a token. Unless DIR holds notebooks already,
the tour and the course are copied there first. Options such as --no-browser and --port=8890 go to JupyterLab.`;

function labArguments(root: string, tour: string | undefined, given: readonly string[]): string[] {
  const defaults: [RegExp, string | false][] = [
    [/^--(ServerApp\.)?ip\b/, "--ip=127.0.0.1"],
    [/^--(notebook-dir|ServerApp\.root_dir)\b/, `--ServerApp.root_dir=${root}`],
    [/^--\w+\.default_url\b/, tour !== undefined && `--LabApp.default_url=/lab/tree/${tour}`],
    // Containers often have no other user.
    [/^--(allow-root|ServerApp\.allow_root)\b/, process.getuid?.() === 0 && "--allow-root"],
  ];
  return [
    ...defaults.flatMap(([own, option]) => (option && !given.some((arg) => own.test(arg)) ? [option] : [])),
    ...given,
  ];
}

function prepareFolder(root: string): string | undefined {
  try {
    return provideTour(root);
  } catch (error) {
    const fix = "Name a folder that you may write to: edgewise lab DIR";
    throw new InputError(`Cannot put the tour in ${root}: ${describeSystemError(error)}.`, { fix });
  }
}

function run(args: string[]): Promise<number> {
  const hasFolder = args.length > 0 && !args[0].startsWith("-");
  const root = resolve(hasFolder ? args[0] : ".");
  const given = args.slice(hasFolder ? 1 : 0).filter((arg) => arg !== "--");
  const frontEnd = scriptFrontEnd();
  const program = findJupyterLab(frontEnd);
  frontEnd.clearProgress();
  register(jupyterDataFolder());
  const lab = spawn(program, labArguments(root, prepareFolder(root), given), { stdio: "inherit" });
  // Ctrl-C reaches JupyterLab from the terminal, and it asks before it stops. With no terminal nobody could answer.
  process.on("SIGINT", () => process.stdin.isTTY || lab.kill("SIGTERM"));
  for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => lab.kill("SIGTERM"));
  return new Promise((resolve, reject) => {
    lab.on("error", (error) => reject(new InputError(`Cannot start ${program}: ${describeSystemError(error)}.`)));
    lab.on("exit", (status) => resolve(status ?? 1));
  });
}

export const subcommand: Subcommand = { usage: USAGE, run };
