import { dirname, isAbsolute, join } from "node:path";
import { IntList, withRoom } from "../../support/columns.ts";
import { InputError, type SourceLocation } from "../../support/errors.ts";
import { HASH_PRIME, HASH_SEED, NamePool } from "../../support/name-pool.ts";
import { GroupedWarnings } from "../input/grouped-warnings.ts";
import { InputFile } from "../input/input-file.ts";
import type { FileContext } from "../input/input-log.ts";
import { WordScanner } from "../input/word-scanner.ts";

export const GROUND_NODE = 0;

/** Elements of one kind, each between two nodes. */
export class Elements {
  readonly from = new IntList();
  readonly to = new IntList();
  value = new Float64Array(16);

  get count(): number {
    return this.from.length;
  }

  add(from: number, to: number, value: number): void {
    this.value = withRoom(this.value, this.count + 1);
    this.value[this.count] = value;
    this.from.push(from);
    this.to.push(to);
  }
}

export interface VoltageSource {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly volts: number;
  readonly location: SourceLocation;
}

/** A flat SPICE netlist at DC: capacitors are open, and inductors are resistors of 0 Ω. */
export interface Deck {
  readonly nodeCount: number;
  /** As it was first spelled. */
  nodeName(node: number): string;
  /** Where it is first named. */
  locate(node: number): SourceLocation;
  /** With the sources of 0 V between two nodes other than ground. */
  readonly resistors: Elements;
  /** Each takes its current out of `from` and puts it into `to`. */
  readonly currents: Elements;
  readonly voltages: readonly VoltageSource[];
}

const SCALES: Readonly<Record<string, number>> = {
  ...{ t: 1e12, g: 1e9, meg: 1e6, k: 1e3, mil: 25.4e-6 },
  ...{ m: 1e-3, u: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15 },
};
const NUMBER = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(meg|mil|[tgkmunpf])?[a-z]*$/i;
const WAVEFORMS = ["pulse", "pwl", "sin", "exp"];
/** They ask a simulator for analyses and output, and leave the circuit as it is. */
const REQUESTS = /^\.(op|dc|tran|ac|opt\w*|print|plot|probe|save|meas\w*|width|title|temp|ic|nodeset|global|model)$/;
const MOST_NESTING = 20;
const [STAR, PLUS, DOT, DOLLAR, SEMICOLON] = [42, 43, 46, 36, 59];

/** `1.5k`, `2e-3`, `10mA`. NaN if it is no number. */
function spiceNumber(text: string): number {
  const plain = Number(text);
  if (Number.isFinite(plain) && !/^0[xob]|^$/i.test(text)) return plain;
  const [, digits, scale] = NUMBER.exec(text) ?? [];
  const value = Number(digits) * (scale ? SCALES[scale.toLowerCase()] : 1);
  return Number.isFinite(value) ? value : Number.NaN;
}

export function readDeck(path: string, files: FileContext = {}): Deck {
  return new DeckReader(files).read(path);
}

/** One statement, with its continuation lines. */
interface Card {
  readonly name: string;
  readonly nodes: number[];
  readonly words: string[];
  readonly location: SourceLocation;
}

class DeckReader {
  private readonly resistors = new Elements();
  private readonly currents = new Elements();
  private readonly voltages: VoltageSource[] = [];
  /** In lower case, since SPICE ignores case. */
  private readonly names = new NamePool();
  private readonly spellings = new NamePool();
  /** By node, and by the first node of each stretch of a file. */
  private readonly lines = new IntList();
  private readonly stretches: { readonly node: number; readonly file: string }[] = [];
  private readonly warnings = new GroupedWarnings();
  private readonly files: FileContext;
  private lowered = new Uint8Array(64);
  private title: string[] = [];

  constructor(files: FileContext) {
    this.files = files;
    for (const pool of [this.names, this.spellings]) pool.intern("0");
    this.lines.push(1);
  }

  read(path: string): Deck {
    const { resistors, currents, voltages, spellings } = this;
    this.readFile(path, 0);
    this.takeTitleIfElement(path);
    if (resistors.count === 0)
      throw new InputError("The deck has no resistor.", {
        location: { file: path, line: 1 },
        fix: "Check that it is a SPICE netlist.",
      });
    this.warnings.flush(this.files.monitor);
    const { lines, stretches } = this;
    const locate = (node: number): SourceLocation => ({
      file: stretches.findLast((each) => each.node <= node)?.file ?? path,
      line: lines.values[node],
    });
    return {
      locate,
      nodeCount: spellings.count,
      nodeName: (node) => spellings.text(node),
      resistors,
      currents,
      voltages,
    };
  }

  private readFile(path: string, depth: number): void {
    InputFile.with(path, this.files, (file) => {
      const words = new WordScanner(file);
      let [card, isInControl]: [Card | undefined, boolean] = [undefined, false];
      while (words.next()) {
        const letter = words.bytes[words.start];
        if (words.line === 1 && depth === 0 && letter !== DOT)
          this.title = [words.text, ...words.restOfLine().split(/\s+/)];
        else if (letter === DOLLAR || letter === SEMICOLON || (words.startsLine && letter === STAR)) words.restOfLine();
        else if (words.startsLine && letter !== PLUS) {
          if (card) this.take(card, depth);
          const name = words.text;
          const command = letter === DOT ? name.toLowerCase() : "";
          if (command === ".end") return;
          isInControl ||= command === ".control";
          card = isInControl ? undefined : { name, nodes: [], words: [], location: { file: path, line: words.line } };
          isInControl &&= command !== ".endc";
        } else if (card) this.addWord(card, words);
      }
      if (card) this.take(card, depth);
    });
  }

  private addWord(card: Card, words: WordScanner): void {
    if (words.startsLine && ++words.start === words.end) return;
    if (card.nodes.length < 2 && card.name[0] !== ".") {
      card.nodes.push(this.node(words));
      return;
    }
    const { text } = words;
    const comment = text.indexOf(";");
    card.words.push(comment < 0 ? text : text.slice(0, comment));
    if (comment >= 0) words.restOfLine();
  }

  private node({ bytes, start, end, line, path }: WordScanner): number {
    const length = end - start;
    const lowered = (this.lowered = withRoom(this.lowered, length));
    let hash = HASH_SEED;
    for (let at = 0; at < length; at++) {
      const byte = bytes[start + at];
      lowered[at] = byte >= 65 && byte <= 90 ? byte + 32 : byte;
      hash = Math.imul(hash ^ lowered[at], HASH_PRIME);
    }
    if (length === 3 && String.fromCharCode(lowered[0], lowered[1], lowered[2]) === "gnd") return GROUND_NODE;
    const node = this.names.internBytes(lowered, 0, length, hash);
    if (node < this.spellings.count) return node;
    this.spellings.internBytes(bytes, start, end, hash);
    this.lines.push(line);
    if (this.stretches.at(-1)?.file !== path) this.stretches.push({ node, file: path });
    return node;
  }

  /** SPICE skips the first line as a title, but generated decks often start with an element. */
  private takeTitleIfElement(file: string): void {
    const [name, ...rest] = this.title;
    const nodes = rest.slice(0, 2).map((node) => this.names.find(node.toLowerCase().replace(/^gnd$/, "0")));
    if (
      rest.length < 3 ||
      !/^[rvil]/i.test(name) ||
      !/\d/.test(rest.slice(2).join()) ||
      nodes.every((node) => node < 0)
    )
      return;
    const location = { file, line: 1 };
    if (nodes.includes(-1)) {
      const message = "The first line is taken for the title, as in SPICE.";
      this.files.monitor?.warn({ message, location, fix: "If it is an element, put a comment line above it." });
    } else this.take({ name, nodes, words: rest.slice(2), location }, 0);
  }

  private take(card: Card, depth: number): void {
    const { name, nodes, location } = card;
    const kind = name[0].toLowerCase();
    if (kind === ".") {
      this.takeCommand(card, depth);
      return;
    }
    if (!"rvicl".includes(kind))
      throw fault(
        card,
        "is not a resistor, capacitor, inductor or independent source",
        "A supply grid must be flat and linear.",
      );
    if (nodes.length < 2 || card.words.length === 0) throw fault(card, "needs two nodes and a value");
    if (kind === "c") return;
    const [from, to] = nodes;
    const value = kind === "l" ? 0 : this.valueOf(card, kind);
    if (kind === "i") this.currents.add(from, to, value);
    else if (kind === "r" && value < 0) throw fault(card, "has a negative resistance");
    else if (kind !== "v" || (value === 0 && from !== GROUND_NODE && to !== GROUND_NODE))
      this.resistors.add(from, to, value);
    else this.voltages.push({ name, from, to, volts: value, location });
  }

  private takeCommand(card: Card, depth: number): void {
    const command = card.name.toLowerCase();
    if (REQUESTS.test(command)) return;
    if (command !== ".include" && command !== ".inc")
      throw fault(card, "is not supported", "Write the grid as a flat netlist with plain numbers.");
    if (depth >= MOST_NESTING)
      throw fault(card, `is nested more than ${MOST_NESTING} deep`, "A file may include itself.");
    const file = card.words.join(" ").replace(/^["']|["']$/g, "");
    this.readFile(isAbsolute(file) ? file : join(dirname(card.location.file ?? ""), file), depth + 1);
  }

  /** `5`, `R=5`, `DC 5`, `5 M=2`, or a waveform, whose first value is that at DC. */
  private valueOf(card: Card, kind: string): number {
    const plain = card.words.length === 1 ? spiceNumber(card.words[0]) : Number.NaN;
    if (!Number.isNaN(plain)) return plain;
    const words =
      card.words
        .join(" ")
        .toLowerCase()
        .match(/[^\s=(),]+/g) ?? [];
    let [value, copies] = [Number.NaN, 1];
    for (let at = 0; at < words.length; at++) {
      const word = words[at];
      if (word === "m" && kind !== "v") copies = spiceNumber(words[++at] ?? "");
      else if (word === (kind === "r" ? "r" : "dc")) value = spiceNumber(words[++at] ?? "");
      else if (kind !== "r" && word === "ac") while (!Number.isNaN(spiceNumber(words[at + 1] ?? ""))) at++;
      else if (kind !== "r" && WAVEFORMS.includes(word)) {
        if (Number.isNaN(value)) value = spiceNumber(words[at + (word === "pwl" ? 2 : 1)] ?? "");
        const message = `The waveform of ${card.name} is left out: the static analysis takes its DC value, or else its first.`;
        this.warnings.add("waveform", () => ({ message, location: card.location }));
        break;
      } else if (at === 0 && !Number.isNaN(spiceNumber(word))) value = spiceNumber(word);
      else throw fault(card, `has ${JSON.stringify(word.slice(0, 40))}, which is not a number or a known parameter`);
    }
    if (Number.isNaN(value) || !(copies > 0)) throw fault(card, "has no usable value");
    return kind === "r" ? value / copies : value * copies;
  }
}

function fault({ name, location }: Card, problem: string, fix?: string): InputError {
  return new InputError(`${JSON.stringify(name.slice(0, 40))} ${problem}.`, { location, fix });
}
