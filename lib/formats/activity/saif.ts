import type { BlockSource } from "../input/line-window.ts";
import { WordScanner } from "../input/word-scanner.ts";
import { type ActivityReceiver, parseTimescale, withoutEscapes } from "./recording.ts";

const [OPEN, CLOSE, QUOTE, STAR, SLASH] = [40, 41, 34, 42, 47];

/** Reads a backward SAIF file into `receiver`, and returns its duration in ns. */
export function readSaif<Signal>(source: BlockSource, receiver: ActivityReceiver<Signal>): number {
  return new SaifReader(source, receiver).read();
}

class SaifReader<Signal> {
  private readonly words: WordScanner;
  private readonly receiver: ActivityReceiver<Signal>;
  private timescale = 1;
  private duration = Number.NaN;
  private divider = "/";

  constructor(source: BlockSource, receiver: ActivityReceiver<Signal>) {
    this.words = new WordScanner(source, '()"');
    this.receiver = receiver;
  }

  read(): number {
    const { words } = this;
    if (this.next() !== OPEN || this.word().toUpperCase() !== "SAIFILE")
      throw words.fault(
        "The file does not start with (SAIFILE.",
        "Check that this is a SAIF file; read_vcd reads a VCD.",
      );
    /** For each open list, how many scopes it entered. */
    const open = [0];
    for (let mark = this.next(); open.length > 1 || mark !== CLOSE; ) {
      if (mark === CLOSE) for (let levels = open.pop() ?? 0; levels > 0; levels--) this.receiver.leave();
      else {
        this.expectOpen(mark);
        const keyword = this.word().toUpperCase();
        if (keyword === "INSTANCE") {
          mark = this.enterInstance(open);
          continue;
        }
        if (keyword === "NET" || keyword === "PORT") this.readSignals();
        else this.readHeaderEntry(keyword, this.restOfList());
      }
      mark = this.next();
    }
    if (!(this.duration > 0 && this.duration < Infinity))
      throw words.fault("The file has no DURATION above zero, so rates are unknown.");
    return this.duration * this.timescale;
  }

  /** Of the words after INSTANCE, the last is its path: one before it names its module. Returns the mark after them. */
  private enterInstance(open: number[]): number {
    let [path, mark] = ["", this.next()];
    for (; mark !== OPEN && mark !== CLOSE; mark = this.next()) path = mark === QUOTE ? this.string() : this.words.text;
    const levels = path.split(this.divider === "." ? /(?<!\\)\./ : /(?<!\\)\//).filter(Boolean);
    for (const level of levels) this.receiver.enter(withoutEscapes(level));
    open.push(levels.length);
    return mark;
  }

  private readHeaderEntry(keyword: string, value: string): void {
    const { words } = this;
    if (keyword === "DURATION") this.duration = Number(value);
    else if (keyword === "DIVIDER") this.divider = value;
    else if (keyword === "DIRECTION" && value.toLowerCase() === "forward")
      throw words.fault(
        "This is a forward SAIF file, which holds no activity.",
        "Read the one that the simulator wrote.",
      );
    else if (keyword === "TIMESCALE") {
      this.timescale = parseTimescale(value);
      if (Number.isNaN(this.timescale)) throw words.fault("The TIMESCALE is not a time.", "Write it like 1 ps.");
    }
  }

  private readSignals(): void {
    for (let mark = this.next(); mark !== CLOSE; mark = this.next()) {
      this.expectOpen(mark);
      const names: string[] = [];
      for (mark = this.next(); mark !== OPEN && mark !== CLOSE; mark = this.next())
        names.push(withoutEscapes(mark === QUOTE ? this.string() : this.words.text));
      const counts = { toggles: 0, glitches: 0, timeHigh: 0 };
      let hasCounts = false;
      for (; mark !== CLOSE; mark = this.next()) {
        // Counts by state or by path (COND, IOPATH) are parts of the signal's toggles.
        if (mark !== OPEN) continue;
        const [key, text] = [this.word().toUpperCase(), this.restOfList()];
        if (key !== "T1" && key !== "TC" && key !== "TG" && key !== "IG") continue;
        const value = Number(text || Number.NaN);
        if (!(value >= 0 && value < Infinity)) throw this.words.fault(`${key} of ${names[0]} is not a count.`);
        if (key === "T1") counts.timeHigh = value * this.timescale;
        else if (key === "TC") counts.toggles += value;
        else counts.glitches += value;
        hasCounts = true;
      }
      for (const name of hasCounts ? names : []) {
        const signal = this.receiver.find(name);
        if (signal !== undefined) this.receiver.record(signal, counts);
      }
    }
  }

  /** Passes the end of the open list, and returns the words that lay directly in it, joined. */
  private restOfList(): string {
    let text = "";
    for (let depth = 1; depth > 0; ) {
      const mark = this.next();
      if (mark === OPEN || mark === CLOSE) depth += mark === OPEN ? 1 : -1;
      else {
        const word = mark === QUOTE ? this.string() : this.words.text;
        if (depth === 1) text += word;
      }
    }
    return text;
  }

  private string(): string {
    let text = "";
    for (let word = this.words.word("a string"); word !== '"'; word = this.words.word("a string")) text += word;
    return text;
  }

  private word(): string {
    this.next();
    return this.words.text;
  }

  private expectOpen(mark: number): void {
    if (mark !== OPEN) throw this.words.fault(`Expected "(" but found ${this.words.quoted}.`);
  }

  /** Moves to the next word outside comments, and returns its first byte. */
  private next(): number {
    const { words } = this;
    for (;;) {
      if (!words.next()) throw words.fault('The file ends before its last ")".', "It may be cut short.");
      const { bytes, start } = words;
      if (bytes[start] !== SLASH || (bytes[start + 1] !== SLASH && bytes[start + 1] !== STAR)) return bytes[start];
      if (bytes[start + 1] === SLASH) words.restOfLine();
      else for (let word = words.text.slice(2); !word.endsWith("*/"); ) word = words.word("a comment");
    }
  }
}
