/** Puts the kernelspec and the JupyterLab extension where Jupyter looks for them. It needs no Python. */
import { copyFileSync, cpSync, existsSync, mkdirSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { KERNELSPEC } from "../kernel/host/kernel-info.ts";
import { describeSystemError } from "../lib/formats/input/input-file.ts";
import { writeOutput } from "../lib/formats/input/write.ts";
import { InputError } from "../lib/support/errors.ts";
import { packagePath } from "../lib/support/package-root.ts";

/** Jupyter's data folder under an installation's prefix, or else the user's own. */
export function jupyterDataFolder(prefix?: string): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (prefix !== undefined) return resolve(prefix, "share", "jupyter");
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "win32") return APPDATA ? join(APPDATA, "jupyter") : join(homedir(), ".jupyter", "data");
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}

function ownFolders(dataFolder: string): [kernel: string, extension: string] {
  return [join(dataFolder, "kernels", KERNELSPEC.name), join(dataFolder, "labextensions", "edgewise-jupyterlab")];
}

function explainingFailure<Result>(dataFolder: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
    const fix = "Choose a folder that you may write to, with --user or --prefix.";
    throw new InputError(`Cannot change ${dataFolder}: ${describeSystemError(error)}.`, { fix });
  }
}

/** Returns the folders that it wrote. */
export function register(dataFolder: string): string[] {
  const [kernel, extension] = ownFolders(dataFolder);
  const specification = {
    argv: [process.execPath, packagePath("dist", "edgewise.js"), "kernel", "{connection_file}"],
    display_name: KERNELSPEC.display_name,
    language: KERNELSPEC.language,
    // Unlike a signal, a message works on Windows and through a gateway.
    interrupt_mode: "message",
    metadata: { debugger: false },
  };
  return explainingFailure(dataFolder, () => {
    mkdirSync(kernel, { recursive: true });
    writeOutput(join(kernel, "kernel.json"), `${JSON.stringify(specification, null, 2)}\n`);
    copyFileSync(packagePath("install", "logo.svg"), join(kernel, "logo-svg.svg"));
    cpSync(packagePath("dist", "labextension"), extension, { recursive: true });
    return [kernel, extension];
  });
}

/** Returns the folders that it removed. */
export function unregister(dataFolder: string): string[] {
  const present = ownFolders(dataFolder).filter((folder) => existsSync(folder));
  for (const folder of present) explainingFailure(dataFolder, () => rmSync(folder, { recursive: true }));
  return present;
}
