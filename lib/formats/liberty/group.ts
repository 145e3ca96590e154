export interface Attribute {
  readonly name: string;
  /** One for `name : value`, any number for `name (a, b)`. Without quotes. */
  readonly values: readonly string[];
  /** Where it starts in the file, for `LibertyFile.locate`. */
  readonly offset: number;
}

/** `type (names) { ... }` as the file has it: text, in the library's own units. */
export class Group {
  readonly type: string;
  readonly names: readonly string[];
  readonly offset: number;
  readonly attributes: Attribute[] = [];
  readonly groups: Group[] = [];

  constructor(type: string, names: readonly string[], offset: number) {
    this.type = type;
    this.names = names;
    this.offset = offset;
  }

  get name(): string {
    return this.names[0] ?? "";
  }

  /** Of several with one name, the last. */
  attribute(name: string): Attribute | undefined {
    for (let at = this.attributes.length - 1; at >= 0; at--)
      if (this.attributes[at].name === name) return this.attributes[at];
    return undefined;
  }

  text(name: string): string | undefined {
    return this.attribute(name)?.values[0];
  }

  isTrue(name: string): boolean {
    return this.text(name)?.toLowerCase() === "true";
  }

  group(type: string): Group | undefined {
    return this.groups.findLast((group) => group.type === type);
  }

  groupsOf(type: string): Group[] {
    return this.groups.filter((group) => group.type === type);
  }
}

/** The numbers of an `index_1` or a `values`, row after row. NaN for whatever is not one. */
export function numbersOf({ values }: Pick<Attribute, "values">): number[] {
  const text = values.join(",");
  try {
    // Nearly every table is also a JSON list, which is parsed several times faster.
    const numbers: unknown[] = JSON.parse(`[${text}]`);
    if (numbers.every((each) => typeof each === "number")) return numbers;
  } catch {}
  return (text.match(/[^\s,\\]+/g) ?? []).map(Number);
}
