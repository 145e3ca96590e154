import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Monitor } from "../lib/support/monitor.ts";
import { pythonEnvironment } from "../lib/support/python-environment.ts";

export const LAB_REQUIREMENTS = ["jupyterlab>=4.2,<5", "jupyterlab_widgets>=3,<4"];

function output(command: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync(command, args, { encoding: "utf8" });
  return status === 0 ? stdout : undefined;
}

function lacksWidgets(): boolean {
  const paths = output("jupyter", "--paths", "--json");
  const isIn = (folder: string): boolean =>
    existsSync(join(folder, "labextensions", "@jupyter-widgets", "jupyterlab-manager"));
  return paths !== undefined && !(JSON.parse(paths) as { data: string[] }).data.some(isIn);
}

/** The program to start: the user's own JupyterLab 4, or else one in a private environment. */
export function findJupyterLab(monitor: Monitor): string {
  if (!/^4\./m.test(output("jupyter-lab", "--version") ?? "")) {
    return pythonEnvironment("lab", LAB_REQUIREMENTS, monitor).program("jupyter-lab");
  }
  if (lacksWidgets()) monitor.warn({ message: "Sliders will not show until you run: pip install jupyterlab_widgets" });
  return "jupyter-lab";
}
