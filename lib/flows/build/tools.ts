import { statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { runProcess } from "../../support/process.ts";
import { addPackage, pythonEnvironment } from "../../support/python-environment.ts";

/** A program, and where to get it if the user has none. */
export interface Tool {
  /** Its names on PATH, the preferred first. */
  readonly names: readonly string[];
  /** The YoWASP build on PyPI, whose program has the package's name. */
  readonly package: string;
  readonly version: string;
  /** The first release, as 0.N, that has all the options that we pass. */
  readonly oldest: number;
}

export const YOSYS: Tool = { names: ["yosys"], package: "yowasp-yosys", version: "0.71.0.0.post1285", oldest: 50 };

export function nextpnr(architecture: "himbaechel-gowin" | "ecp5" | "machxo2" | "ice40"): Tool {
  const names = [`nextpnr-${architecture}`, ...(architecture === "himbaechel-gowin" ? ["nextpnr-himbaechel"] : [])];
  return { names, package: `yowasp-nextpnr-${architecture}`, version: "0.11.1.0.post826", oldest: 8 };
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

/** All that the builds need of Python. What else they depend on only writes bitstreams. */
const RUNTIME = ["yowasp-runtime~=1.93", "click"];

function fetchTool({ package: name, version }: Tool, monitor: Monitor): string {
  const environment = pythonEnvironment("yowasp", RUNTIME, monitor);
  const program = environment.program(name);
  // Its first run compiles it and caches the result, which two builds must not do at once.
  addPackage(environment, { name, version }, monitor, () => {
    monitor.progress(`Compiling ${name} for this machine, which happens once`);
    const { status, stderr } = runProcess(program, ["-V"], { monitor });
    if (status !== 0) throw new InputError(`${name} does not run here: ${stderr.trim().split("\n").at(-1)}`);
  });
  return program;
}

/** By program and time of change, the N of its release 0.N. A build from the sources may name none. */
const releases = new Map<string, number>();

function isRecent(program: string, { oldest }: Tool, monitor: Monitor): boolean {
  const key = `${program} ${statSync(program).mtimeMs}`;
  if (!releases.has(key)) {
    const { stdout, stderr } = runProcess(program, ["-V"], { monitor });
    const release = Number(/(?:Yosys|Version) (?:nextpnr-)?0\.(\d+)/.exec(stdout + stderr)?.[1] ?? Infinity);
    releases.set(key, release);
    if (release < oldest)
      monitor.note({ message: `${program} is version 0.${release}, and 0.${oldest} is needed, so it is passed over.` });
  }
  return (releases.get(key) ?? 0) >= oldest;
}

/** The user's own program if it is recent enough. Otherwise the YoWASP build, which is fetched on first use. */
export function locateTool(tool: Tool, monitor: Monitor): string {
  const own = [...tool.names, tool.package].map(findOnPath).find((path) => path && isRecent(path, tool, monitor));
  return own ?? fetchTool(tool, monitor);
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
  stageOf: (line: string) => readonly [task: string, fraction?: number] | undefined = () => undefined,
): ToolRun {
  const lines: string[] = [];
  const listener = (): { take(text: string): void; rest: string } => ({
    rest: "",
    take(text) {
      const complete = (this.rest + text).split(/\r?\n/);
      this.rest = complete.pop() ?? "";
      for (const line of complete) {
        lines.push(line);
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
