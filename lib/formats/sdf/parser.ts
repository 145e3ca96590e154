import { type Edge, FALL, RISE } from "../../support/edges.ts";
import type { InputError } from "../../support/errors.ts";
import { typographyFix } from "../../support/typography.ts";
import { NANOSECONDS } from "../../support/units.ts";
import type { SdfCheckKind, SdfHeader, SdfPort, SdfSink, SdfValues } from "./entries.ts";
import { CLOSE, COLON, END, OPEN, SdfScanner, STRING, type Token, WORD } from "./scanner.ts";

/** A delay has at most one value for each of the twelve transitions among 0, 1, Z and X. */
const MAX_VALUES = 12;
const HEADER_KEYWORDS = ["SDFVERSION", "DATE", "VERSION", "VOLTAGE", "PROCESS", "TEMPERATURE"];

const EDGE_NAMES: readonly (readonly [string, Edge])[] = [
  ["POSEDGE", RISE],
  ["NEGEDGE", FALL],
  ["01", RISE],
  ["10", FALL],
  ["0Z", RISE],
  ["Z1", RISE],
  ["1Z", FALL],
  ["Z0", FALL],
];

/** The checks that each keyword gives, one for each of its values. */
const CHECKS: readonly (readonly [string, readonly SdfCheckKind[]])[] = [
  ["SETUPHOLD", ["setup", "hold"]],
  ["SETUP", ["setup"]],
  ["HOLD", ["hold"]],
  ["WIDTH", ["pulse_width"]],
  ["RECOVERY", ["recovery"]],
  ["REMOVAL", ["removal"]],
  ["RECREM", ["recovery", "removal"]],
  ["PERIOD", ["period"]],
  ["SKEW", ["skew"]],
];

/** SDF 2.1 and 3.0. `chunks` is UTF-8; `file` is for messages. */
export function parseSdf(chunks: Iterable<Uint8Array>, file: string, sink: SdfSink): SdfHeader {
  const iterator = chunks[Symbol.iterator]();
  try {
    return new SdfParser(new SdfScanner(iterator, file), sink).parseFile();
  } finally {
    iterator.return?.();
  }
}

/** Each method starts on the first token of what it parses, and ends on the token after it. */
class SdfParser {
  private readonly scanner: SdfScanner;
  private readonly sink: SdfSink;
  private readonly header: SdfHeader = { divider: "." };
  private scale = 1;
  private hasCells = false;
  private readonly values: SdfValues = { count: 0, fields: new Float64Array(MAX_VALUES * 3), isIncrement: false };
  private readonly first: SdfPort = { name: "", edge: undefined, condition: undefined };
  private readonly second: SdfPort = { name: "", edge: undefined, condition: undefined };

  constructor(scanner: SdfScanner, sink: SdfSink) {
    this.scanner = scanner;
    this.sink = sink;
  }

  parseFile(): SdfHeader {
    const { scanner } = this;
    scanner.next();
    if (!this.opens() || !this.takes("DELAYFILE")) {
      throw scanner.error("This is not an SDF file: it does not start with (DELAYFILE.");
    }
    while (this.opens()) {
      if (this.takes("CELL")) this.parseCell();
      else this.parseHeaderEntry();
    }
    this.close();
    if (!this.at(END)) throw scanner.error("There is more after the end of DELAYFILE.", "Look for an extra ).");
    return this.header;
  }

  private at(token: Token): boolean {
    return this.scanner.token === token;
  }

  private unexpected(wanted: string): InputError {
    const { scanner } = this;
    if (this.at(END)) return scanner.error(`The file ends where ${wanted} should be.`, "It may have been cut short.");
    const found = scanner.text().slice(0, 40);
    return scanner.error(`Expected ${wanted}, but found "${found}".`, typographyFix(found));
  }

  private opens(): boolean {
    if (!this.at(OPEN)) return false;
    this.scanner.next();
    return true;
  }

  private close(): void {
    if (!this.at(CLOSE)) throw this.unexpected("a closing )");
    this.scanner.next();
  }

  private takes(keyword: string): boolean {
    if (!this.scanner.is(keyword)) return false;
    this.scanner.next();
    return true;
  }

  /** Colons occur in a name only in a range of bits. */
  private name(what: string): string {
    if (!this.at(WORD)) throw this.unexpected(what);
    let name = this.scanner.text();
    while (this.scanner.next() === COLON && this.scanner.next() === WORD) name += `:${this.scanner.text()}`;
    return name;
  }

  /** The words up to and including the parenthesis that closes the current entry, run together. */
  private rest(): string {
    let text = "";
    for (let depth = 0; depth > 0 || !this.at(CLOSE); this.scanner.next()) {
      if (this.at(END)) throw this.unexpected("a closing )");
      depth += this.at(OPEN) ? 1 : this.at(CLOSE) ? -1 : 0;
      if (text.length < 4096) text += this.scanner.text();
    }
    this.scanner.next();
    return text;
  }

  /** Skips one of these entries, which is reported; anything else is an error. */
  private skip(keywords: readonly string[], wanted: string): void {
    const keyword = keywords.find((candidate) => this.scanner.is(candidate));
    if (!keyword) throw this.unexpected(wanted);
    this.sink.skipped(keyword, this.scanner.line);
    this.rest();
  }

  private parseHeaderEntry(): void {
    const { scanner, header } = this;
    if (this.hasCells) throw this.unexpected("CELL");
    if (this.takes("DESIGN")) header.design = this.rest();
    else if (this.takes("VENDOR")) header.vendor = this.rest();
    else if (this.takes("PROGRAM")) header.program = this.rest();
    else if (this.takes("DIVIDER")) {
      if (!/^[./]$/.test(scanner.text())) throw this.unexpected("the divider . or /");
      header.divider = this.rest();
    } else if (this.takes("TIMESCALE")) {
      const refusal = scanner.error("The time scale cannot be read.", "Write it as (TIMESCALE 1ns) or 100 ps.");
      const [, size, unit = ""] = /^(\d+(?:\.\d*)?)([munpf]?s)$/.exec(this.rest().toLowerCase()) ?? [];
      this.scale = Number(size) * NANOSECONDS[unit];
      if (!(this.scale > 0)) throw refusal;
    } else if (HEADER_KEYWORDS.some((keyword) => this.takes(keyword))) this.rest();
    else throw this.unexpected("CELL or an entry of the header");
  }

  private parseCell(): void {
    const { line } = this.scanner;
    this.hasCells = true;
    if (!this.opens() || !this.takes("CELLTYPE")) throw this.unexpected("(CELLTYPE");
    const type = this.rest();
    if (!this.opens() || !this.takes("INSTANCE")) throw this.unexpected("(INSTANCE");
    let instance = this.rest();
    let hasMore = this.opens();
    // SDF 2.1 may give one INSTANCE for each level.
    for (; hasMore && this.takes("INSTANCE"); hasMore = this.opens()) instance += this.header.divider + this.rest();
    this.sink.cell(type, instance, this.header, line);
    for (; hasMore; hasMore = this.opens()) {
      if (this.takes("DELAY")) this.parseDelays();
      else if (this.takes("TIMINGCHECK")) this.parseChecks();
      else this.skip(["TIMINGENV", "LABEL", "CORRELATION"], "DELAY or TIMINGCHECK");
    }
    this.close();
  }

  private parseDelays(): void {
    while (this.opens()) {
      this.values.isIncrement = this.takes("INCREMENT");
      if (this.values.isIncrement || this.takes("ABSOLUTE")) {
        while (this.opens()) this.parseDelay();
        this.close();
      } else this.skip(["PATHPULSE", "PATHPULSEPERCENT", "GLOBALPATHPULSE"], "ABSOLUTE or INCREMENT");
    }
    this.close();
  }

  private parseDelay(): void {
    const { line } = this.scanner;
    if (this.takes("IOPATH")) this.parsePath(undefined, false, line);
    else if (this.takes("INTERCONNECT")) {
      const driver = this.name("a driver");
      const load = this.name("a load");
      this.sink.wire(driver, load, this.parseValues(), line);
    } else if (this.takes("COND")) {
      this.parsePath(this.parsePathCondition(), false, line);
      this.close();
    } else if (this.takes("CONDELSE")) {
      if (!this.opens() || !this.takes("IOPATH")) throw this.unexpected("(IOPATH");
      this.parsePath(undefined, true, line);
      this.close();
    } else if (this.takes("PORT")) {
      const load = this.name("a load");
      this.sink.wire(undefined, load, this.parseValues(), line);
    } else if (this.takes("DEVICE")) {
      const output = this.at(WORD) ? this.name("an output") : undefined;
      this.sink.device(output, this.parseValues(), line);
    } else this.skip(["NETDELAY"], "IOPATH, INTERCONNECT or another delay");
  }

  /** Ends after the keyword IOPATH. */
  private parsePathCondition(): string {
    const { scanner } = this;
    if (this.at(STRING)) scanner.next();
    let condition = "";
    for (; !scanner.is("IOPATH"); scanner.next()) {
      if (this.at(END) || condition.length > 65536) throw this.unexpected("(IOPATH");
      condition += scanner.text();
    }
    scanner.next();
    return condition.slice(0, -1);
  }

  private parsePath(condition: string | undefined, isDefault: boolean, line: number): void {
    this.parsePort(this.first);
    this.first.condition = condition;
    const to = this.name("an output");
    this.sink.path(this.first, to, isDefault, this.parseValues(), line);
  }

  private takesEdge(): Edge | undefined {
    return EDGE_NAMES.find(([name]) => this.takes(name))?.[1];
  }

  private parsePort(port: SdfPort): void {
    port.edge = undefined;
    port.condition = undefined;
    if (!this.opens()) port.name = this.name("a port");
    else if (this.takes("COND")) this.parseConditionalPort(port);
    else {
      port.edge = this.takesEdge();
      if (port.edge === undefined) throw this.unexpected("posedge, negedge or COND");
      port.name = this.name("a port");
      this.close();
    }
  }

  /** Nothing parts the condition from the port, which is the last word or the edge in parentheses. */
  private parseConditionalPort(port: SdfPort): void {
    const { scanner } = this;
    if (this.at(STRING)) scanner.next();
    const words: string[] = [];
    for (let depth = 0; depth > 0 || !this.at(CLOSE); scanner.next()) {
      if (this.at(END) || words.length > 4096) throw this.unexpected("a closing )");
      depth += this.at(OPEN) ? 1 : this.at(CLOSE) ? -1 : 0;
      words.push(scanner.text());
    }
    const [, edge, name] = words.at(-1) === ")" ? words.splice(-4) : ["", "", words.pop()];
    port.edge = EDGE_NAMES.find(([candidate]) => candidate === edge?.toUpperCase())?.[1];
    if (!name || words.length === 0 || (edge && port.edge === undefined))
      throw this.unexpected("a condition and a port");
    port.name = name;
    port.condition = words.join("");
    scanner.next();
  }

  private parseChecks(): void {
    while (this.opens()) {
      const { line } = this.scanner;
      const kinds = CHECKS.find(([keyword]) => this.takes(keyword))?.[1];
      if (!kinds) {
        this.skip(["NOCHANGE", "BIDIRECTSKEW"], "SETUP, HOLD or another timing check");
        continue;
      }
      const hasOnePort = kinds[0] === "pulse_width" || kinds[0] === "period";
      this.parsePort(this.first);
      if (!hasOnePort) this.parsePort(this.second);
      const other = hasOnePort ? this.first : this.second;
      // SKEW alone names its reference first.
      const [data, reference] = kinds[0] === "skew" ? [other, this.first] : [this.first, other];
      this.values.isIncrement = false;
      const values = this.parseValues(kinds.length);
      for (const [index, kind] of kinds.entries()) this.sink.check(kind, data, reference, values, index, line);
    }
    this.close();
  }

  /** Ends after the parenthesis that closes the entry. */
  private parseValues(least = 1): SdfValues {
    const { values } = this;
    values.count = 0;
    while (this.opens()) {
      if (this.takes("RETAIN") || this.takes("SCOND") || this.takes("CCOND")) {
        this.rest();
        continue;
      }
      if (values.count === MAX_VALUES) throw this.scanner.error(`An entry has more than ${MAX_VALUES} values.`);
      // A delay in further parentheses is followed by pulse limits, which only simulators use.
      const hasLimits = this.opens();
      this.parseTriple(values.count++ * 3);
      if (hasLimits) this.rest();
    }
    if (values.count < least) throw this.unexpected("a value in parentheses");
    this.close();
    return values;
  }

  private parseTriple(offset: number): void {
    const { fields } = this.values;
    fields[offset] = fields[offset + 1] = fields[offset + 2] = this.parseField();
    if (this.at(COLON)) {
      this.scanner.next();
      fields[offset + 1] = this.parseField();
      if (!this.at(COLON)) throw this.unexpected("the second colon of min:typ:max");
      this.scanner.next();
      fields[offset + 2] = this.parseField();
    }
    this.close();
  }

  private parseField(): number {
    if (!this.at(WORD)) return Number.NaN;
    const value = this.scanner.number() * this.scale;
    // Delays are kept in single precision.
    if (!Number.isFinite(Math.fround(value))) throw this.unexpected("a number");
    this.scanner.next();
    return value;
  }
}
