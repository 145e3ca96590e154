import type { Corner } from "../design/corner.ts";
import type { Library } from "../design/library/library.ts";
import { SIDES, type Side } from "../support/edges.ts";

/** With a corner or a side, a library gives only their delays. */
export interface LibraryUse {
  readonly corner?: string;
  readonly side?: Side;
}

interface Reading extends LibraryUse {
  readonly library: Library;
  /** The id of the cell that read it. */
  readonly owner: string | undefined;
}

function isSameLibrary(one: Library, other: Library): boolean {
  return one.name === other.name && one.file === other.file;
}

/**
 * The libraries that have been read, by whom and for what. They stay out of the journal: they outlive designs, and
 * a link must see the libraries of every cell, in whatever order the cells first ran. A shelf never changes.
 */
export class LibraryShelf {
  /** In the order read. */
  readonly libraries: readonly Library[];
  private readonly readings: readonly Reading[];
  /** Where the readings of the cell that is running again go. */
  private readonly gap: number | undefined;

  constructor(readings: readonly Reading[] = [], gap?: number) {
    this.readings = readings;
    this.gap = gap;
    this.libraries = [...new Set(readings.map(({ library }) => library))];
  }

  /** A library replaces one of the same name and file. */
  with(reading: Reading): LibraryShelf {
    const { library } = reading;
    const readings = this.readings.map((old) => (isSameLibrary(old.library, library) ? { ...old, library } : old));
    const isRepeat = (old: Reading): boolean =>
      (["library", "owner", "corner", "side"] as const).every((key) => old[key] === reading[key]);
    if (readings.some(isRepeat)) return new LibraryShelf(readings, this.gap);
    readings.splice(this.gap ?? readings.length, 0, reading);
    return new LibraryShelf(readings, this.gap === undefined ? undefined : this.gap + 1);
  }

  /** Without a cell's libraries. Those that are read next take their place; if it had none, they go last. */
  without(owner: string | undefined): LibraryShelf {
    const isOwned = (reading: Reading): boolean => owner !== undefined && reading.owner === owner;
    const first = this.readings.findIndex(isOwned);
    if (first < 0) return this.gap === undefined ? this : new LibraryShelf(this.readings);
    return new LibraryShelf(
      this.readings.filter((reading) => !isOwned(reading)),
      first,
    );
  }

  /** The latest reading of a library, if any cell still reads it. */
  latest(library: Library): Library | undefined {
    return this.libraries.find((other) => isSameLibrary(other, library));
  }

  /** Those that were chosen for a corner, and then those that were read for it. */
  librariesOf(cornerName: string, chosen: Corner["libraries"] = [[], []]): Corner["libraries"] {
    const [early, late] = SIDES.map((at) => {
      const read = this.readings.filter(
        ({ corner, side }) =>
          (corner ?? side) !== undefined && (corner ?? cornerName) === cornerName && (side ?? at) === at,
      );
      const own = chosen[at].map((library) => this.latest(library) ?? library);
      return [...new Set([...own, ...read.map(({ library }) => library)])];
    });
    return [early, late];
  }
}
