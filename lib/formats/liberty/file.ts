import { InputError, type SourceLocation } from "../../support/errors.ts";
import type { Group } from "./group.ts";
import { LibertyParser } from "./parser.ts";

/** A Liberty file whose cells have been found but not parsed: a design uses few of them, and little of each. */
export class LibertyFile {
  readonly path: string;
  /** The `library` group. Its `cell` groups are empty. */
  readonly library: Group;
  /** Where each cell starts. Of two with one name, the later. */
  readonly cellOffsets = new Map<string, number>();
  private readonly bytes: Buffer;
  private readonly parser: LibertyParser;

  constructor(bytes: Buffer, path: string) {
    this.path = path;
    this.bytes = bytes;
    this.parser = new LibertyParser(bytes, path);
    const root = this.parser.parseFile((type) => type !== "cell" && type !== "scaled_cell");
    const [library, stray = root.attributes[0]] = root.groups;
    if (library?.type !== "library") {
      throw new InputError("The file holds no Liberty library.", {
        location: this.locate(library?.offset ?? 0),
        fix: "A Liberty file starts with library (name) {.",
      });
    }
    if (stray) {
      throw new InputError("There is text outside the library group.", {
        location: this.locate(stray.offset),
        fix: 'Give each library a file of its own, or look for one "}" too many before this line.',
      });
    }
    this.library = library;
    for (const cell of library.groupsOf("cell")) this.cellOffsets.set(cell.name, cell.offset);
  }

  /** The cell's group. Groups inside it of a type that is not wanted are left empty. */
  cell(name: string, isWanted: (type: string) => boolean = () => true): Group | undefined {
    const offset = this.cellOffsets.get(name);
    if (offset === undefined) return undefined;
    return this.parser.parseGroupAt(offset, (type, depth) => depth === 0 || isWanted(type));
  }

  hasSameText(other: LibertyFile): boolean {
    return this.bytes.equals(other.bytes);
  }

  /** Counts lines, so it is for messages only. */
  locate(offset: number): SourceLocation {
    return this.parser.locate(offset);
  }
}
