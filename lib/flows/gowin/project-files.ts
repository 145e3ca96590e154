import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import {
  createdTime,
  type ProcessOptions,
  type Project,
  parseProcessOptions,
  parseProject,
} from "../../formats/gowin/project.ts";
import type { FileContext } from "../../formats/input/input-log.ts";
import { readText, readTextChunks } from "../../formats/input/read.ts";
import { InputError } from "../../support/errors.ts";

export interface StampedFile {
  readonly path: string;
  /** From the file's own header: a checkout resets the file system's times. */
  readonly created?: number;
}

/** A project, and what its folder holds. */
export interface ProjectFolder extends Project, ProcessOptions {
  readonly path: string;
  readonly timingConstraints: readonly StampedFile[];
  readonly physicalConstraints: readonly StampedFile[];
  readonly routedNetlist?: StampedFile;
  readonly delays?: StampedFile;
  readonly synthesisNetlist?: StampedFile;
  readonly report?: StampedFile;
  readonly placement?: StampedFile;
}

const HEADER_LENGTH = 8192;
const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
const namesIn = (folder: string): string[] => (isFolder(folder) ? readdirSync(folder).sort() : []);

function stamped(path: string): StampedFile {
  const chunks = readTextChunks(path);
  try {
    return { path, created: createdTime((chunks.next().value ?? "").slice(0, HEADER_LENGTH)) };
  } finally {
    chunks.return();
  }
}

/** A project saved elsewhere lists absolute paths of that machine: the longest tail that exists here stands for one. */
export function locateProjectFile(folder: string, path: string): string | undefined {
  const parts = path.split(/[\\/]+/);
  const isAbsolute = parts[0] === "" || /^[A-Za-z]:$/.test(parts[0]);
  const tails = isAbsolute ? parts.map((_, start) => join(folder, ...parts.slice(start))) : [join(folder, ...parts)];
  return [...(isAbsolute ? [path] : []), ...tails]
    .flatMap((candidate) => [candidate, `${candidate}.gz`])
    .find(existsSync);
}

/** The output of this name; failing that, the newest of its kind, since old runs stay in the folder. */
function findOutput(folder: string, baseName: string, ending: string): StampedFile | undefined {
  const names = namesIn(folder).filter((name) => name.replace(/\.gz$/, "").endsWith(ending));
  const exact = names.filter((name) => name.replace(/\.gz$/, "") === baseName + ending);
  return (exact.length > 0 ? exact : names)
    .map((name) => stamped(join(folder, name)))
    .sort((a, b) => (b.created ?? 0) - (a.created ?? 0))[0];
}

function projectIn(path: string): string {
  if (!isFolder(path)) return path;
  const names = namesIn(path).filter((name) => name.endsWith(".gprj"));
  if (names.length === 1) return join(path, names[0]);
  throw new InputError(`${path} holds ${names.length === 0 ? "no .gprj file" : "several projects"}.`, {
    fix: names.length === 0 ? "Give the path of the project's .gprj file." : `Name one of ${names.join(", ")}.`,
  });
}

/** `given` is a `.gprj` file, or a folder that holds just one. */
export function surveyProject(given: string, files: FileContext): ProjectFolder {
  const path = projectIn(given);
  const project = parseProject(readText(path, files), path);
  const [folder, name] = [dirname(path), basename(path, extname(path))];
  const config = [name, "project"].map((stem) => join(folder, "impl", `${stem}_process_config.json`)).find(existsSync);
  const options = config ? parseProcessOptions(readText(config, files), config) : {};
  const output = (where: string, ending: string): StampedFile | undefined =>
    findOutput(join(folder, "impl", ...where.split("/")), options.outputBaseName ?? name, ending);
  const listed = (type: string): StampedFile[] =>
    project.files
      .filter((file) => file.type === type)
      .flatMap((file) => {
        const found = locateProjectFile(folder, file.path);
        if (!found)
          files.monitor?.warn({
            message: `The project lists ${file.path}, which is not here; its constraints are missing.`,
            location: { file: path },
          });
        return found ? [stamped(found)] : [];
      });
  const reports = [output("pnr", "_tr_content.html"), output("pnr", ".tr")].flatMap((report) => report ?? []);
  return {
    ...project,
    ...options,
    path,
    timingConstraints: listed("sdc"),
    physicalConstraints: listed("cst"),
    routedNetlist: output("pnr", ".vo"),
    delays: output("pnr", ".sdf"),
    synthesisNetlist: output("gwsynthesis", ".vg") ?? output("synthesize/rev_1", ".vm"),
    report: reports.sort((a, b) => (b.created ?? 0) - (a.created ?? 0))[0],
    placement: output("pnr", ".posp"),
  };
}

/** One run writes its outputs within this many milliseconds. */
const ONE_RUN = 60_000;

export function areOfOneRun(a: StampedFile | undefined, b: StampedFile | undefined): boolean {
  return !(Math.abs((a?.created ?? Number.NaN) - (b?.created ?? Number.NaN)) > ONE_RUN);
}

export function isLater(a: StampedFile | undefined, b: StampedFile | undefined): boolean {
  return (a?.created ?? Number.NaN) > (b?.created ?? Number.NaN);
}

export function describeStamp({ path, created }: StampedFile): string {
  return `${basename(path)} (${new Date(created ?? 0).toISOString().slice(0, 19).replace("T", " ")})`;
}
