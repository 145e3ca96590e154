import { type Diagnostic, InputError, type SourceLocation } from "../../support/errors.ts";
import { parseSite } from "./sites.ts";

interface Placing {
  /** Alternatives; or, for a differential port, its two pins. */
  readonly sites: readonly string[];
  readonly isExclusive: boolean;
}

type Attribute = readonly [name: string, value: string];

type StatementBody =
  | ({ readonly keyword: "IO_LOC" | "INS_LOC" | "GRP_LOC"; readonly name: string } & Placing)
  | { readonly keyword: "IO_PORT" | "SET_PARAM"; readonly name: string; readonly attributes: readonly Attribute[] }
  | {
      readonly keyword: "GROUP" | "REL_GROUP";
      readonly name: string;
      readonly members: readonly string[];
      /** `+=`. */
      readonly isAddition: boolean;
      readonly isExclusive: boolean;
    }
  | { readonly keyword: "INS_RLOC"; readonly name: string; readonly row: number; readonly column: number }
  | { readonly keyword: "LOC_RESERVE"; readonly sites: readonly string[]; readonly only?: "LUT" | "REG" }
  | { readonly keyword: "USE_VREF_DRIVER" | "USE_ADC_SRC"; readonly name: string; readonly sites: readonly string[] }
  | {
      readonly keyword: "CLOCK_LOC" | "NET_LOC";
      readonly name: string;
      /** `BUFG`, `BUFS[2]`, `LOCAL_CLOCK` or a configuration function such as `V_TCK`. */
      readonly resource: string;
      readonly signals: readonly string[];
      readonly quadrant?: string;
    };

export type Statement = StatementBody & { readonly location?: SourceLocation };
export type Keyword = Statement["keyword"];

interface Token {
  readonly text: string;
  readonly isQuoted: boolean;
  readonly line: number;
}

const SIGNALS = ["CLK", "CE", "SR", "LOGIC", "ALL"];
const TOKEN = /\s+|(?:\/\/|#)[^\n]*|\/\*[\s\S]*?\*\/|"([^"\n]*)"|(\+=|[;,={}|]|(?:(?!\/[/*]|\+=)[^\s;,={}|"#])+)/y;

function tokenize(text: string, file: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  for (let offset = 0; offset < text.length; ) {
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(text);
    if (!match) {
      const what = text[offset] === '"' ? "quoted name" : "comment";
      throw new InputError(`This ${what} is never closed.`, { location: { file, line } });
    }
    const [whole, quoted, word] = match;
    if (word !== undefined && /[“”‘’–—]/.test(word)) {
      throw new InputError(`${word} holds a typographic quote or dash, as pasted from a PDF.`, {
        location: { file, line },
        fix: 'Type plain " and - instead.',
      });
    }
    if ((quoted ?? word) !== undefined) tokens.push({ text: quoted ?? word, isQuoted: quoted !== undefined, line });
    else line += whole.split("\n").length - 1;
    offset += whole.length;
  }
  return tokens;
}

class Parser {
  readonly warnings: Diagnostic[] = [];
  private readonly tokens: Token[];
  private readonly file: string;
  private position = 0;

  private readonly bodies: Record<Keyword, () => StatementBody> = {
    IO_LOC: () => ({ keyword: "IO_LOC", name: this.name("a port"), ...this.placing() }),
    INS_LOC: () => ({ keyword: "INS_LOC", name: this.name("an instance"), ...this.placing() }),
    GRP_LOC: () => ({ keyword: "GRP_LOC", name: this.name("a group"), ...this.placing() }),
    IO_PORT: () => ({ keyword: "IO_PORT", name: this.name("a port"), attributes: this.attributes() }),
    SET_PARAM: () => ({ keyword: "SET_PARAM", name: this.name("an instance"), attributes: this.attributes() }),
    GROUP: () => this.group("GROUP"),
    REL_GROUP: () => this.group("REL_GROUP"),
    INS_RLOC: () => {
      const name = this.name("an instance");
      const [, row, column] = this.match(/^R(\d+)C(\d+)$/, "an offset such as R2C3");
      return { keyword: "INS_RLOC", name, row: Number(row), column: Number(column) };
    },
    LOC_RESERVE: () => {
      const sites = this.sites();
      const only = (["LUT", "REG"] as const).find((kind) => this.accept(`-${kind}`));
      return { keyword: "LOC_RESERVE", sites, only };
    },
    USE_VREF_DRIVER: () => ({
      keyword: "USE_VREF_DRIVER",
      name: this.name("a driver"),
      sites: this.isAtEnd() ? [] : this.sites(),
    }),
    USE_ADC_SRC: () => ({
      keyword: "USE_ADC_SRC",
      name: this.match(/^BUS\d$/, "a bus such as bus0")[0].toLowerCase(),
      sites: this.sites(),
    }),
    CLOCK_LOC: () => this.route("CLOCK_LOC"),
    NET_LOC: () => this.route("NET_LOC"),
  };

  constructor(text: string, file: string) {
    this.tokens = tokenize(text, file);
    this.file = file;
  }

  statements(): Statement[] {
    const statements: Statement[] = [];
    const unended: Statement[] = [];
    while (this.position < this.tokens.length) {
      if (this.accept(";")) continue;
      const location = this.here();
      const keyword = this.keyword();
      if (!keyword) throw this.expected("a statement", `The statements are ${Object.keys(this.bodies).join(", ")}.`);
      this.position++;
      statements.push({ ...this.bodies[keyword](), location });
      if (!this.isAtEnd()) throw this.expected(`";" to end ${keyword}`);
      if (!this.accept(";") && keyword !== "USE_ADC_SRC") unended.push(statements[statements.length - 1]);
    }
    if (unended.length > 0) {
      const [{ keyword, location }, ...others] = unended;
      const more = others.length > 0 ? ` (${others.length} more like this.)` : "";
      const fix = "Add one: the grammar asks for it.";
      this.warnings.push({ message: `${keyword} does not end with ";".${more}`, location, fix });
    }
    return statements;
  }

  /** The next token in capitals; empty for a quoted name, or at the end. */
  private word(): string {
    const token = this.tokens[this.position];
    return token && !token.isQuoted ? token.text.toUpperCase() : "";
  }

  private keyword(): Keyword | undefined {
    return Object.hasOwn(this.bodies, this.word()) ? (this.word() as Keyword) : undefined;
  }

  private isAtEnd(): boolean {
    return this.position >= this.tokens.length || this.word() === ";" || this.keyword() !== undefined;
  }

  private here(): SourceLocation {
    return { file: this.file, line: (this.tokens[this.position] ?? this.tokens.at(-1)).line };
  }

  private expected(what: string, fix?: string): InputError {
    const found = this.tokens[this.position];
    const message = `Expected ${what}, but ${found ? `found "${found.text.slice(0, 80)}"` : "the file ends"}.`;
    return new InputError(message, { location: this.here(), fix });
  }

  private accept(word: string): boolean {
    if (this.word() !== word) return false;
    this.position++;
    return true;
  }

  private match(form: RegExp, what: string): RegExpExecArray {
    const parts = form.exec(this.word());
    if (!parts) throw this.expected(what);
    this.position++;
    return parts;
  }

  private name(what: string): string {
    const token = this.tokens[this.position];
    if (!token || token.text.trim() === "" || (!token.isQuoted && /^[;,={}|]|^\+=/.test(token.text))) {
      throw this.expected(`the name of ${what}`);
    }
    const isEscaped = token.text.startsWith("\\");
    if (!isEscaped && token.text !== token.text.trim()) {
      this.warnings.push({ message: `The spaces around "${token.text}" are dropped.`, location: this.here() });
    }
    this.position++;
    return isEscaped ? token.text : token.text.trim();
  }

  private sites(): string[] {
    const sites: string[] = [];
    do {
      if (!parseSite(this.word())) {
        throw this.expected("a location", "Locations look like 52, A11, IOR3, R5C[2:4][1][A], BSRAM_R10[2] or PLL_L.");
      }
      sites.push(this.word());
      this.position++;
    } while (this.accept(","));
    return sites;
  }

  private placing(): Placing {
    return { sites: this.sites(), isExclusive: this.accept("EXCLUSIVE") };
  }

  private attributes(): Attribute[] {
    const attributes: Attribute[] = [];
    do {
      const [name] = this.match(/^[A-Z]\w*$/, "an attribute such as IO_TYPE=LVCMOS33");
      this.match(/^=$/, `"=" after ${name}`);
      attributes.push([name, this.name(`a value for ${name}`)]);
    } while (!this.isAtEnd());
    return attributes;
  }

  private group(keyword: "GROUP" | "REL_GROUP"): StatementBody {
    const name = this.name("a group");
    const isAddition = this.match(/^\+?=$/, '"=" or "+="')[0] === "+=";
    this.match(/^\{$/, '"{"');
    const members: string[] = [];
    while (!this.accept("}")) members.push(this.name('a member, or "}"'));
    return { keyword, name, members, isAddition, isExclusive: keyword === "GROUP" && this.accept("EXCLUSIVE") };
  }

  private route(keyword: "CLOCK_LOC" | "NET_LOC"): StatementBody {
    const name = this.name("a net");
    const [resource] = this.match(
      /^(BUF[GS](\[\d+\])?|LOCAL_CLOCK|V_\w+)$/,
      "BUFG, BUFS, LOCAL_CLOCK or a V_ function",
    );
    const signals: string[] = [];
    if (this.accept("=")) {
      do signals.push(this.match(new RegExp(`^(${SIGNALS.join("|")})$`), `one of ${SIGNALS.join(", ")}`)[0]);
      while (this.accept("|"));
    }
    const quadrant = parseSite(this.word())?.kind === "quadrant" ? this.sites()[0] : undefined;
    return { keyword, name, resource, signals, quadrant };
  }
}

/** Checks the grammar only: what is legal depends on the device and the design. */
export function parsePhysicalConstraints(
  text: string,
  file: string,
): { statements: Statement[]; warnings: Diagnostic[] } {
  const parser = new Parser(text, file);
  return { statements: parser.statements(), warnings: parser.warnings };
}

function quoted(name: string): string {
  if (/["\n]/.test(name)) throw new InputError(`The name ${name} cannot be written: a .cst name cannot hold a quote.`);
  return `"${name}"`;
}

const bareIfPlain = (name: string): string => (/^[\w.]+$/.test(name) ? name : quoted(name));

function wordsOf(statement: Statement): (string | false | undefined)[] {
  switch (statement.keyword) {
    case "IO_LOC":
    case "INS_LOC":
    case "GRP_LOC": {
      const name = statement.keyword === "GRP_LOC" ? bareIfPlain(statement.name) : quoted(statement.name);
      return [name, statement.sites.join(","), statement.isExclusive && "exclusive"];
    }
    case "IO_PORT":
    case "SET_PARAM":
      return [quoted(statement.name), ...statement.attributes.map(([name, value]) => `${name}=${bareIfPlain(value)}`)];
    case "GROUP":
    case "REL_GROUP": {
      const { name, isAddition, members, isExclusive } = statement;
      return [bareIfPlain(name), isAddition ? "+=" : "=", "{", ...members.map(quoted), "}", isExclusive && "exclusive"];
    }
    case "INS_RLOC":
      return [quoted(statement.name), `R${statement.row}C${statement.column}`];
    case "LOC_RESERVE":
      return [statement.sites.join(","), statement.only && `-${statement.only}`];
    case "USE_VREF_DRIVER":
    case "USE_ADC_SRC":
      return [bareIfPlain(statement.name), statement.sites.join(",")];
    case "CLOCK_LOC":
    case "NET_LOC": {
      const { name, resource, signals, quadrant } = statement;
      return [quoted(name), resource, signals.length > 0 && `= ${signals.join("|")}`, quadrant];
    }
  }
}

export function formatStatement(statement: Statement): string {
  return `${[statement.keyword, ...wordsOf(statement).filter(Boolean)].join(" ")};`;
}
