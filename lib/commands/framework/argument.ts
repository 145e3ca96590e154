import type { Units } from "../../design/library/library.ts";
import { didYouMean } from "../../support/suggest.ts";
import { typographyFix } from "../../support/typography.ts";
import { asDouble, nativePath, TclError, toList, toText, type Value } from "../../tcl/index.ts";
import type { ObjectKind, Selection } from "../objects/objects.ts";

export const SDC_VERSIONS = ["1.1", "1.2", "1.3", "1.4", "1.5", "1.6", "1.7", "1.8", "1.9", "2.0", "2.1"] as const;
export type SdcVersion = (typeof SDC_VERSIONS)[number];

/** What converting a word needs of the design. The checker, which has none, supplies stand-ins. */
export interface Converter {
  readonly units: Units;
  select(value: Value, kinds: readonly ObjectKind[]): Selection;
}

export interface Range {
  readonly min?: number;
  readonly max?: number;
  /** The value must be greater than this. */
  readonly above?: number;
}

export interface ArgumentTraits {
  readonly type:
    | "flag"
    | "text"
    | "file"
    | "number"
    | "integer"
    | "choice"
    | "list"
    | "objects"
    | "value"
    | keyof Units;
  readonly help: string;
  readonly isRequired?: boolean;
  /** An option that may be given many times; a last positional that takes all remaining words. */
  readonly isRepeated?: boolean;
  readonly fallback?: unknown;
  readonly aliases?: readonly string[];
  /** The first SDC version that has it, if later than its command's; `extension` if none has. */
  readonly since?: SdcVersion | "extension";
  readonly choices?: readonly string[];
  /** For objects: what is allowed, in the order in which a bare name is tried. For a pattern: what to complete. */
  readonly kinds?: readonly ObjectKind[];
  /** Why it changes nothing here. Giving it says so. */
  readonly noEffect?: string;
}

/** An option or a positional argument. `Parsed` is what `run` receives for it. */
export class Argument<Parsed> {
  /** Only carries the type. */
  declare readonly parsed: Parsed;
  readonly traits: ArgumentTraits;
  /** Throws a `TclError` for a word of the wrong form. */
  readonly convert: (value: Value, converter: Converter) => unknown;

  constructor(traits: ArgumentTraits, convert: Argument<Parsed>["convert"]) {
    this.traits = traits;
    this.convert = convert;
  }

  required(): Argument<NonNullable<Parsed>> {
    return this.with({ isRequired: true });
  }

  repeated(): Argument<NonNullable<Parsed>[]> {
    return this.with({ isRepeated: true });
  }

  default(fallback: NonNullable<Parsed>): Argument<NonNullable<Parsed>> {
    return this.with({ fallback });
  }

  /** Other spellings of an option, without the dash. */
  alias(...aliases: string[]): Argument<Parsed> {
    return this.with({ aliases });
  }

  since(since: SdcVersion | "extension"): Argument<Parsed> {
    return this.with({ since });
  }

  /** For an option that scripts pass and that changes nothing here: `reason` completes "has no effect: ...". */
  noEffect(reason: string): Argument<Parsed> {
    return this.with({ noEffect: reason });
  }

  private with<Changed>(traits: Partial<ArgumentTraits>): Argument<Changed> {
    return new Argument({ ...this.traits, ...traits }, this.convert);
  }
}

function toNumber(value: Value, { min, max, above }: Range, noun = "a number"): number {
  const number = asDouble(value);
  const refuse = (wanted: string): TclError =>
    new TclError(`expected ${wanted} but got "${toText(value)}"`, { fix: typographyFix(toText(value)) });
  if (number === undefined || Number.isNaN(number)) throw refuse(noun);
  if (noun === "an integer" && !Number.isInteger(number)) throw refuse(noun);
  if (above !== undefined && number <= above) throw refuse(`${noun} greater than ${above}`);
  if (min !== undefined && number < min) throw refuse(`${noun} of at least ${min}`);
  if (max !== undefined && number > max) throw refuse(`${noun} of at most ${max}`);
  return number;
}

/** Far beyond any real figure, yet small enough that sums of them stay finite in single precision. */
const LARGEST_QUANTITY = 1e30;

function quantity(unit: keyof Units): (help: string, range?: Range) => Argument<number | undefined> {
  return (help, range = {}) => {
    const limits = { min: -LARGEST_QUANTITY, max: LARGEST_QUANTITY, ...range };
    return new Argument({ type: unit, help }, (value, { units }) => toNumber(value, limits) * units[unit]);
  };
}

function toChoice(value: Value, choices: readonly string[]): string {
  const text = toText(value);
  if (choices.includes(text)) return text;
  throw new TclError(`expected one of ${choices.join(", ")} but got "${text}"`, { fix: didYouMean(text, choices) });
}

/** As for Tcl's own commands, a leading `~` is the home folder. */
function toPath(value: Value): string {
  const path = toText(value);
  if (path.includes("\0")) throw new TclError("a file's name cannot hold a zero character");
  return nativePath(path);
}

/** The kinds of argument. Each is optional until `.required()`. Quantities arrive in our units: ns, pF, kOhm, V, W. */
export const arg = {
  flag: (help: string): Argument<boolean> => new Argument({ type: "flag", help, fallback: false }, () => true),
  text: (help: string): Argument<string | undefined> => new Argument({ type: "text", help }, toText),
  /** A path; Tab completes it. */
  file: (help: string): Argument<string | undefined> => new Argument({ type: "file", help }, toPath),
  number: (help: string, range: Range = {}): Argument<number | undefined> =>
    new Argument({ type: "number", help }, (value) => toNumber(value, range)),
  integer: (help: string, range: Range = {}): Argument<number | undefined> =>
    new Argument({ type: "integer", help }, (value) => toNumber(value, range, "an integer")),
  time: quantity("time"),
  capacitance: quantity("capacitance"),
  resistance: quantity("resistance"),
  voltage: quantity("voltage"),
  current: quantity("current"),
  power: quantity("power"),
  choice: <const Choice extends string>(choices: readonly Choice[], help: string): Argument<Choice | undefined> =>
    new Argument({ type: "choice", help, choices }, (value) => toChoice(value, choices)),
  /** A Tcl list of `element`, whose help it takes. */
  list: <Element>(element: Argument<Element>): Argument<NonNullable<Element>[] | undefined> =>
    new Argument({ ...element.traits, type: "list" }, (value, converter) =>
      toList(value).map((item) => element.convert(item, converter)),
    ),
  /** Query results, names or patterns. A name that matches nothing warns, so the selection may be empty. */
  objects: (kinds: readonly ObjectKind[], help: string): Argument<Selection | undefined> =>
    new Argument({ type: "objects", help, kinds }, (value, converter) => converter.select(value, kinds)),
  /** The Tcl value as it is: a script, a collection of any kind. `kinds` is what Tab offers. */
  value: (help: string, kinds?: readonly ObjectKind[]): Argument<Value | undefined> =>
    new Argument({ type: "value", help, kinds }, (value) => value),
};
