import type { Corner } from "../design/corner.ts";
import type { Library, Units } from "../design/library/library.ts";
import { SIDES, type Side } from "../support/edges.ts";
import type { CellIdentity } from "./journal.ts";
import type { Session } from "./session.ts";

/** With a corner or a side, a library gives only their delays. */
export interface LibraryUse {
  readonly corner?: string;
  readonly side?: Side;
  /** Set if the user did not ask for it, so that it can make way for one of theirs. */
  readonly isStandIn?: boolean;
}

interface Reading extends LibraryUse {
  readonly library: Library;
  /** The id of the cell that read it. */
  readonly owner: string | undefined;
}

interface RunningCell {
  readonly id: string | undefined;
  readonly before: readonly Reading[];
  readonly queuedCells: readonly string[];
  /** Where its next reading goes; undefined while those of its last run are still on the shelf. */
  place?: number;
}

function isSameLibrary(one: Library, other: Library): boolean {
  return one.name === other.name && one.file === other.file;
}

function latest(readings: readonly Reading[], library: Library): Library | undefined {
  return readings.find((reading) => isSameLibrary(reading.library, library))?.library;
}

function isSameList<Item>(one: readonly Item[], other: readonly Item[]): boolean {
  return one.length === other.length && one.every((item, at) => item === other[at]);
}

/**
 * The libraries that have been read, by which cell and for what. They stay out of the journal: they outlive designs,
 * and a link must see the libraries of every cell, in whatever order the cells first ran.
 */
export class LibraryShelf {
  /** In the order read. */
  libraries: readonly Library[] = [];
  private readings: readonly Reading[] = [];
  private running: RunningCell | undefined;
  private readonly session: Session;

  constructor(session: Session) {
    this.session = session;
  }

  /** The first library's, if the design has any use for libraries. */
  get units(): Units | undefined {
    return this.servesDesign ? (this.libraries[0] ?? this.session.linked?.libraries[0])?.units : undefined;
  }

  /** An FPGA takes neither units nor delays from the libraries that were read for an earlier design. */
  private get servesDesign(): boolean {
    return this.session.linked?.libraries.length !== 0;
  }

  /** A library replaces one of the same name and file. */
  add(library: Library, use: LibraryUse = {}): void {
    this.prepareChange();
    const { running } = this;
    const reading: Reading = { ...use, library, owner: running?.id };
    const readings = this.readings.map((old) => (isSameLibrary(old.library, library) ? { ...old, library } : old));
    const isRepeat = (old: Reading): boolean =>
      (["library", "owner", "corner", "side", "isStandIn"] as const).every((key) => old[key] === reading[key]);
    if (!readings.some(isRepeat)) {
      const hasPlace = running?.place !== undefined && !this.session.journal.isTrying;
      readings.splice(hasPlace ? (running.place as number)++ : readings.length, 0, reading);
    }
    this.set(readings);
  }

  /** Takes off all libraries, or only the stand-ins, and returns those that are gone. */
  clear(which: "all" | "stand-ins"): Library[] {
    this.prepareChange();
    const { libraries } = this;
    this.set(which === "all" ? [] : this.readings.filter(({ isStandIn }) => !isStandIn));
    return libraries.filter((library) => !this.libraries.includes(library));
  }

  copyFrom(other: LibraryShelf): void {
    this.set(other.readings);
  }

  beginCell({ id, deletedCells = [], queuedCells = [] }: CellIdentity): void {
    const { readings } = this;
    this.dropReadingsOf(deletedCells);
    this.warnOfOutdatedLink(readings);
    this.running = { id, before: this.readings, queuedCells };
  }

  /** Drops what the running cell read in its last run. That is put off so that later cells can be replayed meanwhile. */
  dropLastRun(): void {
    const { running, readings } = this;
    if (!running || running.place !== undefined || this.session.journal.isTrying) return;
    const isOwn = ({ owner }: Reading): boolean => owner !== undefined && owner === running.id;
    running.place = readings.some(isOwn) ? readings.findIndex(isOwn) : readings.length;
    this.set(readings.filter((reading) => !isOwn(reading)));
  }

  /** The libraries to link to. Cells that are waiting to run will read theirs again, so Run All starts afresh. */
  prepareLink(): readonly Library[] {
    this.dropLastRun();
    const { running, session } = this;
    if (running && !session.journal.isTrying)
      this.dropReadingsOf(running.queuedCells.filter((id) => id !== running.id));
    return this.libraries;
  }

  endCell(keepsChanges: boolean): void {
    const { running } = this;
    this.running = undefined;
    if (!running) return;
    if (keepsChanges) this.warnOfOutdatedLink(running.before);
    else this.set(running.before);
  }

  /** Gives each corner the libraries chosen for it and those read for it; anew only if they differ, to spare its timer. */
  supplyCorners(): void {
    for (const { corner, chosenLibraries } of this.session.scenes) {
      const [early, late] = SIDES.map((side) =>
        this.servesDesign ? this.librariesOf(corner, side, chosenLibraries?.[side]) : [],
      );
      if (!isSameList(early, corner.libraries[0]) || !isSameList(late, corner.libraries[1]))
        corner.libraries = [early, late];
    }
  }

  private dropReadingsOf(cells: readonly string[]): void {
    this.set(this.readings.filter(({ owner }) => owner === undefined || !cells.includes(owner)));
  }

  private librariesOf({ name }: Corner, at: Side, chosen: readonly Library[] = []): Library[] {
    const isFor = ({ corner, side }: Reading): boolean =>
      (corner ?? side) !== undefined && (corner ?? name) === name && (side ?? at) === at;
    const read = this.readings.filter(isFor).map(({ library }) => library);
    return [...new Set([...chosen.map((library) => latest(this.readings, library) ?? library), ...read])];
  }

  /** What a `whatIf` reads goes with it. */
  private prepareChange(): void {
    this.dropLastRun();
    const { readings, session } = this;
    if (session.journal.isTrying) session.journal.change({ apply: () => session.onUndo(() => this.set(readings)) });
  }

  private set(readings: readonly Reading[]): void {
    if (isSameList(readings, this.readings)) return;
    this.readings = readings;
    this.libraries = [...new Set(readings.map(({ library }) => library))];
    this.supplyCorners();
  }

  private warnOfOutdatedLink(before: readonly Reading[]): void {
    if (before === this.readings) return;
    for (const linked of new Set(this.session.linked?.cells.flatMap(({ library }) => library ?? []))) {
      const [old, now] = [latest(before, linked), latest(this.readings, linked)];
      if (!old || old === now || (now?.source && linked.source?.hasSameText(now.source))) continue;
      const how = now ? "as it was before its file changed" : "although no cell reads it now";
      this.session.monitor.warn({
        message: `The design is still linked to library ${linked.name} ${how}.`,
        fix: "Run the cell that links the design again.",
      });
    }
  }
}
