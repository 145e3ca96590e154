import { type Diagnostic, InputError, type SourceLocation } from "../../support/errors.ts";

/** One preference of a Diamond `.lpf` file, up to its semicolon. */
export class Preference {
  readonly location: SourceLocation;
  private readonly words: readonly { readonly text: string; readonly isQuoted: boolean }[];
  private position = 0;

  constructor(words: Preference["words"], location: SourceLocation) {
    this.words = words;
    this.location = location;
  }

  get text(): string {
    return this.words.map(({ text }) => text).join(" ");
  }

  get isDone(): boolean {
    return this.position >= this.words.length;
  }

  /** A copy to read from the start. */
  rewound(): Preference {
    return new Preference(this.words, this.location);
  }

  error(wanted: string): InputError {
    const found = this.isDone ? "the preference ends" : `it has "${this.words[this.position].text}"`;
    return new InputError(`${this.words[0].text} needs ${wanted}, but ${found}.`, { location: this.location });
  }

  /** Takes the next word if it is one of these keywords, and returns it in capitals. */
  take<const Keyword extends string>(...keywords: Keyword[]): Keyword | undefined {
    const word = this.words[this.position];
    const found = keywords.find((keyword) => word && !word.isQuoted && word.text.toUpperCase() === keyword);
    if (found) this.position++;
    return found;
  }

  expect<const Keyword extends string>(...keywords: Keyword[]): Keyword {
    const found = this.take(...keywords);
    if (found) return found;
    throw this.error(keywords.join(" or "));
  }

  takeQuoted(): string | undefined {
    return this.words[this.position]?.isQuoted ? this.name() : undefined;
  }

  name(): string {
    if (this.isDone) throw this.error("a name");
    return this.words[this.position++].text;
  }

  rest(): string[] {
    return this.words.slice(this.position).map(() => this.name());
  }

  get isAtNumber(): boolean {
    return /^[-+]?(\d+\.?\d*|\.\d+)$/.test(this.words[this.position]?.text ?? "");
  }

  number(): number {
    if (!this.isAtNumber) throw this.error("a number");
    return Number(this.name());
  }

  /** In ns. */
  time(): number {
    return this.number() * { NS: 1, PS: 1e-3, US: 1e3 }[this.take("NS", "PS", "US") ?? "NS"];
  }
}

const TOKEN =
  /\s+|(?:#|\/\/)[^\n]*|\/\*[\s\S]*?\*\/|"([^"\n]*)"|(;)|([-+]?[\d.]+(?=(?:[mk]?hz|[npu]s|x)\b)|[^\s;"#]+)/iy;

export function parsePreferences(
  text: string,
  file: string | undefined,
): { preferences: Preference[]; warnings: Diagnostic[] } {
  const preferences: Preference[] = [];
  let words: { text: string; isQuoted: boolean }[] = [];
  let [line, first] = [1, 1];
  for (let offset = 0; offset < text.length; offset = TOKEN.lastIndex) {
    TOKEN.lastIndex = offset;
    const [whole, quoted, end, word] = TOKEN.exec(text) ?? [];
    const location = { file, line };
    if (whole === undefined) throw new InputError("This quoted name is never closed.", { location });
    if (word !== undefined && /[“”‘’–—]/.test(word)) {
      throw new InputError(`${word} holds a typographic quote or dash.`, {
        location,
        fix: 'Type plain " and - instead.',
      });
    }
    if (words.length === 0) first = line;
    if ((quoted ?? word) !== undefined) words.push({ text: quoted ?? word, isQuoted: quoted !== undefined });
    else if (end === undefined) line += whole.split("\n").length - 1;
    else if (words.length > 0) {
      preferences.push(new Preference(words, { file, line: first }));
      words = [];
    }
  }
  if (words.length === 0) return { preferences, warnings: [] };
  const location = { file, line: first };
  return {
    preferences: [...preferences, new Preference(words, location)],
    warnings: [{ message: "The last preference has no semicolon: the file may have been cut short.", location }],
  };
}

/** Where a port goes, and how its buffer is set. The port `*` is all of them. */
export interface PinAssignment {
  readonly port: string;
  readonly site?: string;
  /** `IO_TYPE=LVCMOS33` and the like. */
  readonly settings?: readonly string[];
  readonly location?: SourceLocation;
}

export interface PreferenceGroup {
  readonly kind: "PORT" | "CELL" | "ASIC";
  readonly members: readonly string[];
}

/** By name, from every `DEFINE ... GROUP`: a file may use a group before it defines it. */
export function groupsOf(preferences: readonly Preference[]): Map<string, PreferenceGroup> {
  const groups = new Map<string, PreferenceGroup>();
  for (const preference of preferences.map((each) => each.rewound())) {
    const kind = preference.take("DEFINE") && preference.take("PORT", "CELL", "ASIC");
    if (kind && preference.expect("GROUP")) groups.set(preference.name(), { kind, members: preference.rest() });
  }
  return groups;
}

function pinsOfPreferences(text: string, file: string): PinAssignment[] {
  const { preferences } = parsePreferences(text, file);
  const groups = groupsOf(preferences);
  return preferences.flatMap((preference): PinAssignment[] => {
    const { location } = preference;
    if (preference.take("LOCATE")) {
      const port = preference.take("COMP") && preference.name();
      return port && preference.expect("SITE") ? [{ port, site: preference.name(), location }] : [];
    }
    const scope = preference.take("IOBUF") && preference.expect("PORT", "GROUP", "ALLPORTS");
    if (!scope) return [];
    const ports =
      scope === "ALLPORTS"
        ? ["*"]
        : scope === "PORT"
          ? [preference.name()]
          : (groups.get(preference.name())?.members ?? []);
    const settings = preference.rest().filter((word) => /^\w+=[\w.]+$/.test(word));
    return ports.map((port) => ({ port, settings, location }));
  });
}

/** From an `.lpf`, an iCEcube `.pcf`, or the `ldc_set_location` lines of an `.ldc` or a `.pdc`. */
export function parsePinAssignments(text: string, file: string): PinAssignment[] {
  if (/\.lpf(\.gz)?$/i.test(file)) return pinsOfPreferences(text, file);
  return text.split("\n").flatMap((line, index) => {
    const location = { file, line: index + 1 };
    const [, site, name] =
      /^\s*ldc_set_location\s+-site\s+[{"]?(\w+)[}"]?\s+\[get_ports\s+[{"]?\s*([^\s{}"]+?)\s*[}"]?\s*\]\s*(;|#|$)/.exec(
        line,
      ) ?? [];
    if (site) return { port: name, site, location };
    if (/^\s*ldc_set_location\s.*get_ports/.test(line)) {
      throw new InputError("Pins are needed before there is a design, so this location cannot be worked out.", {
        location,
        fix: "Write it plainly: ldc_set_location -site B1 [get_ports clk].",
      });
    }
    if (!/^\s*set_io\s/.test(line)) return [];
    const words = line
      .replace(/#.*|\s-(pullup_resistor|pullup|io_std)\s+\S+|\s--?[\w-]+/g, " ")
      .trim()
      .split(/\s+/);
    if (words.length !== 3) throw new InputError("set_io needs a port and a pin.", { location });
    return { port: words[1], site: words[2], location };
  });
}
