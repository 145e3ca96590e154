import { hashBytes, type NamePool } from "../../support/name-pool.ts";
import { ORIENTATIONS } from "../lef/geometry.ts";
import { Scanner } from "../lef/scanner.ts";

const [SLASH, OPEN, BACKSLASH, CLOSE] = [47, 91, 92, 93];
/** In micrometres: a metre. */
const LARGEST_DISTANCE = 1e6;

/** Adds DEF's distances, names and lists to the words that it shares with LEF. */
export class DefScanner extends Scanner {
  /** Database units in a micrometre. */
  units: number | undefined;
  divider = SLASH;
  brackets = [OPEN, CLOSE];
  /** Whether the last name read ended in an unescaped bracket, and so is a bit of a bus. */
  wasBit = false;
  private plain = Buffer.allocUnsafe(256);

  get unit(): number {
    return (
      1 /
      (this.units ??
        this.fail("A distance comes before the units.", "Add a line such as: UNITS DISTANCE MICRONS 1000 ;"))
    );
  }

  distance(): number {
    const value = this.number() / (this.units ?? this.unit);
    return Math.abs(value) <= LARGEST_DISTANCE ? value : this.fail(`A distance of ${value} µm cannot be right.`);
  }

  /** `( x y [extension] )`, where `*` repeats a coordinate of `last`. */
  point(last?: readonly number[]): number[] {
    this.expect("(");
    const point = [0, 1].map((axis) => (last && this.accept("*") ? last[axis] : this.distance()));
    if (!this.is(")")) point.push(this.distance());
    this.expect(")");
    return point;
  }

  /** x, y, x, y... */
  points(): number[] {
    const coordinates = this.point().slice(0, 2);
    while (this.is("(")) coordinates.push(...this.point(coordinates.slice(-2)).slice(0, 2));
    return coordinates;
  }

  /** N if there is none. */
  orientation(): number {
    for (let code = 0; code < ORIENTATIONS.length; code++) if (this.accept(ORIENTATIONS[code])) return code;
    return 0;
  }

  /** Reads a name into the pool, without its escapes and with our own divider and brackets. */
  symbol(names: NamePool): number {
    if (this.isAtEnd || this.is(";")) this.unexpected("a name");
    const { bytes, end, divider, brackets } = this;
    if (end - this.start > this.plain.length) this.plain = Buffer.allocUnsafe(2 * (end - this.start));
    const { plain } = this;
    let length = 0;
    for (let at = this.start; at < end; at++) {
      const byte = bytes[at];
      this.wasBit = byte === brackets[1];
      if (byte === BACKSLASH && at + 1 < end) plain[length++] = bytes[++at];
      else plain[length++] = byte === divider ? SLASH : byte === brackets[0] ? OPEN : this.wasBit ? CLOSE : byte;
    }
    this.next();
    return names.internBytes(plain, 0, length, hashBytes(plain, 0, length));
  }

  /** Moves past the `+` of the next option and returns true, or past the statement's end and returns false. */
  nextOption(): boolean {
    while (!this.is("+") && !this.is(";")) {
      if (this.is("-") || this.is("END")) this.fail("The statement before this one has no semicolon.");
      this.next();
    }
    const isOption = this.is("+");
    this.next();
    return isOption;
  }

  /** `count ; - item ; - item ; END name`. Returns the count that was announced and the one that was found. */
  section(name: string, item: () => void): [number, number] {
    const announced = this.number();
    this.expect(";");
    let found = 0;
    for (; !this.accept("END"); found++) {
      if (!this.accept("-")) this.unexpected(`"-" or "END ${name}"`);
      item();
    }
    this.expect(name);
    return [announced, found];
  }
}
