import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { type FileHeader, parseHeader } from "../../formats/gowin/header.ts";
import { type ProcessOptions, type Project, parseProcessOptions, parseProject } from "../../formats/gowin/project.ts";
import type { FileContext } from "../../formats/input/input-log.ts";
import { readText, readTextChunks } from "../../formats/input/read.ts";
import { InputError } from "../../support/errors.ts";

/** Its time is from its own header: a checkout resets the file system's. */
export interface StampedFile extends FileHeader {
  readonly path: string;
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
    return { path, ...parseHeader((chunks.next().value ?? "").slice(0, HEADER_LENGTH)) };
  } catch (error) {
    // Whoever reads the file says what is wrong with it.
    if (error instanceof InputError) return { path };
    throw error;
  } finally {
    chunks.return();
  }
}

/** Windows ignores case, so a project from there may spell a name otherwise than the folder does. */
function findInside(folder: string, parts: readonly string[]): string | undefined {
  let path = folder;
  for (const part of parts) {
    const spellings = [part, `${part}.gz`];
    const name =
      spellings.find((spelling) => existsSync(join(path, spelling))) ??
      namesIn(path).find((other) => spellings.some((spelling) => spelling.toLowerCase() === other.toLowerCase()));
    if (name === undefined) return undefined;
    path = join(path, name);
  }
  return path;
}

/** A project saved elsewhere lists absolute paths of that machine: the longest tail that exists here stands for one. */
export function locateProjectFile(folder: string, path: string): string | undefined {
  const parts = path.split(/[\\/]+/);
  if (parts[0] !== "" && !/^[A-Za-z]:$/.test(parts[0])) return findInside(folder, parts);
  return existsSync(path) ? path : parts.map((_, start) => findInside(folder, parts.slice(start))).find(Boolean);
}

/** The output of this name; failing that, the newest of its kind, since old runs stay in the folder. */
function findOutput(folder: string, baseName: string, ending: string): StampedFile | undefined {
  const names = namesIn(folder).filter((name) => name.replace(/\.gz$/, "").endsWith(ending));
  const exact = names.filter((name) => name.replace(/\.gz$/, "").toLowerCase() === (baseName + ending).toLowerCase());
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

/** A damaged file costs the project that file and no more. */
export function unlessDamaged<Result>(
  { monitor }: FileContext,
  consequence: string,
  read: () => Result,
): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    monitor?.warn({ ...error.diagnostic, message: `${error.diagnostic.message} ${consequence}` });
    return undefined;
  }
}

/** `given` is a `.gprj` file, or a folder that holds just one. */
export function surveyProject(given: string, files: FileContext): ProjectFolder {
  const path = projectIn(given);
  const project = parseProject(readText(path, files), path);
  const [folder, name] = [dirname(path), basename(path, extname(path))];
  const config = [name, "project"].map((stem) => join(folder, "impl", `${stem}_process_config.json`)).find(existsSync);
  const options =
    (config &&
      unlessDamaged(files, "The project's options are left out.", () =>
        parseProcessOptions(readText(config, files), config),
      )) ||
    {};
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
  const report = reports.sort((a, b) => (b.created ?? 0) - (a.created ?? 0))[0];
  const isVague = !project.device.name && !project.device.packageName && !/-[A-Z]V/.test(project.device.part);
  return {
    ...project,
    ...options,
    device: isVague && report?.part ? { part: report.part } : project.device,
    path,
    timingConstraints: listed("sdc"),
    physicalConstraints: listed("cst"),
    routedNetlist: output("pnr", ".vo"),
    delays: output("pnr", ".sdf"),
    synthesisNetlist: output("gwsynthesis", ".vg") ?? output("synthesize/rev_1", ".vm"),
    report,
    placement: output("pnr", ".posp"),
  };
}
