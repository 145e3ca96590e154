import { extname, resolve } from "node:path";
import type { Device } from "../../design/gowin/device.ts";
import type { Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import type { IpCore } from "../ip/cores.ts";
import { languageOf } from "../rtl/sources.ts";
import { optionDefault } from "./gowin-options.ts";

export interface ProjectFile {
  /** Absolute. */
  readonly path: string;
  readonly type: string;
  readonly isEnabled: boolean;
  readonly library?: string;
}

/** One run of a notebook's cell: a new object for each run. */
interface CellRun {
  readonly id: string | undefined;
}

/** What Gowin's shell keeps between commands. A script that never creates a project has one all the same. */
export class GowinProject {
  readonly name: string;
  readonly folder: string;
  /** The working folder before `create_project` left it. */
  readonly launchFolder: string | undefined;
  device: Device | undefined;
  /** By path, in the order of their reading. */
  readonly files = new Map<string, ProjectFile>();
  readonly options = new Map<string, string>();
  readonly cores = new Map<string, IpCore>();
  controlFile: string | undefined;
  /** By cell, how to withdraw what its last run did to the files and options. */
  private readonly edits = new Map<string, { readonly run: CellRun; readonly undos: (() => void)[] }>();

  constructor(name: string, folder: string, launchFolder?: string) {
    this.name = name;
    this.folder = folder;
    this.launchFolder = launchFolder;
  }

  option(name: string): string {
    return this.options.get(name) ?? optionDefault(name);
  }

  isOn(name: string): boolean {
    return this.option(name) === "1";
  }

  /** Adds a file, or changes one, which then stays in its place. */
  setFile(path: string, fields: Partial<Omit<ProjectFile, "path">> = {}): void {
    this.files.set(path, { type: typeOfFile(path), isEnabled: true, ...this.files.get(path), ...fields, path });
  }

  enabledFiles(...types: string[]): ProjectFile[] {
    return [...this.files.values()].filter(({ type, isEnabled }) => isEnabled && types.includes(type));
  }

  /** In MHz: what the vendor's tool assumes for a clock with no constraint. */
  get defaultFrequency(): number {
    return Number(this.option("global_freq")) || (this.device?.family === "GW1N" ? 50 : 100);
  }

  /**
   * A cell that is run again replaces what it did before, as it does its constraints. The journal cannot do this:
   * it forgets all that came before a design was linked, and a project outlives its builds.
   */
  editAs(run: CellRun | undefined, edit: () => void): void {
    if (run?.id === undefined) {
      edit();
      return;
    }
    const last = this.edits.get(run.id);
    if (last?.run !== run) for (const undo of last?.undos.reverse() ?? []) undo();
    const undos = last?.run === run ? last.undos : [];
    this.edits.set(run.id, { run, undos });
    const [files, options] = [new Map(this.files), new Map(this.options)];
    try {
      edit();
    } finally {
      undos.push(...undoingsOf(files, this.files), ...undoingsOf(options, this.options));
    }
  }
}

/** Each leaves alone an entry that has been changed again since. */
function undoingsOf<Value>(before: ReadonlyMap<string, Value>, entries: Map<string, Value>): (() => void)[] {
  return [...new Set([...before.keys(), ...entries.keys()])].flatMap((key) => {
    const [old, made] = [before.get(key), entries.get(key)];
    const undo = (): void => {
      if (entries.get(key) !== made) return;
      if (old === undefined) entries.delete(key);
      else entries.set(key, old);
    };
    return old === made ? [] : [undo];
  });
}

const projectSlot = defineSlot("session", (): { project?: GowinProject } => ({}));

/** The open project; or else a nameless one in the working folder. */
export function gowinProject(session: Session): GowinProject {
  return (session.get(projectSlot).project ??= new GowinProject("project", resolve(".")));
}

export function setGowinProject(session: Session, project: GowinProject | undefined): void {
  session.get(projectSlot).project = project;
}

export function typeOfFile(path: string): string {
  const language = languageOf(path);
  return language === "systemverilog" ? "sv" : (language ?? extname(path).slice(1).toLowerCase());
}
