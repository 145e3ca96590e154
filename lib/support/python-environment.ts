import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { cacheFolder } from "./cache-folder.ts";
import { InputError } from "./errors.ts";
import { type Monitor, silentMonitor } from "./monitor.ts";
import { runProcess, sleep } from "./process.ts";
import { isProcessRunning } from "./process-id.ts";

export interface PythonEnvironment {
  readonly python: string;
  /** The path of a program that one of its packages installed. */
  program(name: string): string;
}

const isWindows = process.platform === "win32";
const OLDEST_MINOR_VERSION = 9;
const LOCK_PAUSE = 200;

/** A Python that is new enough: EDGEWISE_PYTHON if that is set, else the first of the usual names. */
function findPython(): string {
  const { EDGEWISE_PYTHON } = process.env;
  const usual = isWindows ? ["py", "python", "python3"] : ["python3", "python"];
  const check = `import sys; sys.exit(sys.version_info < (3, ${OLDEST_MINOR_VERSION}))`;
  const found = (EDGEWISE_PYTHON ? [EDGEWISE_PYTHON] : usual).find(
    (name) => spawnSync(name, ["-c", check]).status === 0,
  );
  if (found) return found;
  throw new InputError(
    `Python 3.${OLDEST_MINOR_VERSION} or later was not found: install it from python.org, or name yours in EDGEWISE_PYTHON.`,
  );
}

function readIfPresent(path: string): string | undefined {
  return existsSync(path) ? readFileSync(path, "utf8") : undefined;
}

/** Two notebooks may want the same environment at once. A lock whose owner has gone is taken over. */
function withLock(path: string, monitor: Monitor, action: () => void): void {
  for (;;) {
    try {
      writeFileSync(path, `${process.pid}`, { flag: "wx" });
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
    monitor.progress("Waiting for another installation");
    sleep(LOCK_PAUSE, monitor);
    const owner = Number(readIfPresent(path));
    if (owner === 0 || owner === process.pid || (owner > 0 && !isProcessRunning(owner))) rmSync(path, { force: true });
  }
  try {
    action();
  } finally {
    rmSync(path, { force: true });
  }
}

function create(folder: string, monitor: Monitor): void {
  const { status, stdout, stderr } = runProcess(findPython(), ["-m", "venv", "--clear", folder], { monitor });
  if (status === 0) return;
  const lacksModule = /ensurepip|No module named venv/.test(stdout + stderr);
  const cause = lacksModule ? "on Debian and Ubuntu, apt install python3-venv" : lastLine(stdout + stderr);
  throw new InputError(`Python cannot make a private environment: ${cause}.`);
}

function lastLine(output: string): string {
  return output.trim().split("\n").at(-1)?.trim() ?? "";
}

function install(python: string, requirements: readonly string[], options: readonly string[], monitor: Monitor): void {
  monitor.note({
    message: `Installing ${requirements.join(", ")} into ${dirname(dirname(python))}. This happens once.`,
  });
  const args = ["-m", "pip", "install", "--disable-pip-version-check", "--no-input", ...options, ...requirements];
  const onStdout = (text: string): void => monitor.progress(lastLine(text).slice(0, 60));
  const { status, stderr } = runProcess(python, args, { monitor, onStdout });
  if (status !== 0)
    throw new InputError(`pip failed: ${lastLine(stderr)}`, { fix: "Check the network, then try again." });
}

/**
 * A private virtual environment in the user's cache folder. The first call installs `requirements` from PyPI,
 * and later ones cost nothing until they change.
 */
export function pythonEnvironment(
  name: string,
  requirements: readonly string[],
  monitor: Monitor = silentMonitor,
): PythonEnvironment {
  const folder = resolve(cacheFolder(), "python", name);
  const program = (file: string): string => join(folder, ...(isWindows ? ["Scripts", `${file}.exe`] : ["bin", file]));
  const python = program("python");
  const receipt = join(folder, "edgewise-requirements.txt");
  const wanted = `${requirements.join("\n")}\n`;
  // The link to Python dangles once the system's Python has been replaced.
  const isReady = (): boolean => existsSync(python) && readIfPresent(receipt) === wanted;
  if (isReady()) return { python, program };

  mkdirSync(dirname(folder), { recursive: true });
  withLock(`${folder}.lock`, monitor, () => {
    if (isReady()) return;
    if (!existsSync(python) || !existsSync(receipt)) create(folder, monitor);
    install(python, requirements, [], monitor);
    writeFileSync(receipt, wanted);
  });
  return { python, program };
}

/** Adds one package, without its dependencies, unless it is there. Others who want it wait until `prepare` is done. */
export function addPackage(
  { python }: PythonEnvironment,
  { name, version }: { readonly name: string; readonly version: string },
  monitor: Monitor,
  prepare: () => void,
): void {
  const receipt = join(dirname(dirname(python)), `edgewise-${name}.txt`);
  if (readIfPresent(receipt) === version) return;
  withLock(`${receipt}.lock`, monitor, () => {
    if (readIfPresent(receipt) === version) return;
    install(python, [`${name}==${version}`], ["--no-deps"], monitor);
    prepare();
    writeFileSync(receipt, version);
  });
}
