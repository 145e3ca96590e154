import { statSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Monitor } from "../../support/monitor.ts";
import { runProcess } from "../../support/process.ts";
import { pythonEnvironment } from "../../support/python-environment.ts";

/** A program, and where to get it if the user has none. */
export interface Tool {
  /** Its names on PATH, the preferred first. */
  readonly names: readonly string[];
  /** The YoWASP build on PyPI, whose program has the package's name. */
  readonly package: string;
  readonly version: string;
}

export const YOSYS: Tool = { names: ["yosys"], package: "yowasp-yosys", version: "0.71.0.0.post1285" };

export function nextpnr(architecture: "himbaechel-gowin" | "ecp5" | "machxo2" | "ice40"): Tool {
  const names = [`nextpnr-${architecture}`, ...(architecture === "himbaechel-gowin" ? ["nextpnr-himbaechel"] : [])];
  return { names, package: `yowasp-nextpnr-${architecture}`, version: "0.11.1.0.post826" };
}

export function findOnPath(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const file = process.platform === "win32" ? `${name}.exe` : name;
  return folders
    .map((folder) => join(folder, file))
    .find((path) => {
      try {
        return statSync(path).isFile();
      } catch {
        return false;
      }
    });
}

/** The user's own program if there is one. Otherwise the YoWASP build, which is fetched on first use. */
export function locateTool(tool: Tool, monitor: Monitor): string {
  const own = [...tool.names, tool.package].map(findOnPath).find(Boolean);
  return own ?? pythonEnvironment(tool.package, [`${tool.package}==${tool.version}`], monitor).program(tool.package);
}

export interface ToolRun {
  readonly isSuccess: boolean;
  /** Both streams. */
  readonly log: string;
}

/** `stageOf` turns a line of output into what to show, and how far the run has come. */
export function runTool(
  program: string,
  args: readonly string[],
  folder: string,
  monitor: Monitor,
  stageOf: (line: string) => readonly [task: string, fraction?: number] | undefined,
): ToolRun {
  const lines: string[] = [];
  const listener = (): { take(text: string): void; rest: string } => ({
    rest: "",
    take(text) {
      const complete = (this.rest + text).split(/\r?\n/);
      this.rest = complete.pop() ?? "";
      for (const line of complete) {
        lines.push(line);
        if (line.startsWith("Preparing to run"))
          monitor.progress("Compiling the tool for this machine, which happens once");
        const stage = stageOf(line);
        if (stage) monitor.progress(...stage);
      }
    },
  });
  const [output, errors] = [listener(), listener()];
  const { status } = runProcess(program, args, {
    cwd: folder,
    monitor,
    onStdout: (text) => output.take(text),
    onStderr: (text) => errors.take(text),
  });
  return { isSuccess: status === 0, log: [...lines, output.rest, errors.rest].join("\n") };
}
