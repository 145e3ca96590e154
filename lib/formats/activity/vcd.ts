import { withRoom } from "../../support/columns.ts";
import { INPUT_LIMITS } from "../input/limits.ts";
import type { BlockSource } from "../input/line-window.ts";
import { WordScanner } from "../input/word-scanner.ts";
import { type ActivityReceiver, parseTimescale, withoutEscapes } from "./recording.ts";

/** In ns; the end is not included. */
export type TimeWindow = readonly [start: number, end: number];

export interface VcdSummary {
  /** The time that was counted, in ns. */
  readonly duration: number;
  /** The first and the last time of the file. */
  readonly span: TimeWindow;
}

const [LOW, HIGH, UNKNOWN, UNSET, INVALID] = [0, 1, 2, 3, 4];
/** With the nine values of VHDL. */
const LEVELS = new Uint8Array(256).fill(INVALID);
for (const [level, letters] of ["0lL", "1hH", "xXzZuUwW-"].entries())
  for (const letter of letters) LEVELS[letter.charCodeAt(0)] = level;
const [HASH, DOLLAR, LOWER_CASE, LETTER_B, LETTER_R, LETTER_S] = [35, 36, 32, 98, 114, 115];
const NOT_BITS = /^(real|realtime|shortreal|real_parameter|parameter|event|string)$/;
const NOT_A_VCD = "Check that this is a four-state VCD file. Convert FST with fst2vcd, and FSDB with fsdb2vcd.";

interface Variable {
  readonly width: number;
  /** Where its leftmost bit is counted; -1 if no bit of it is wanted. */
  firstBit: number;
}

/** Counts the toggles and the time high of each bit that `receiver` wants, within `windows` if any are given. */
export function readVcd<Signal>(
  source: BlockSource,
  receiver: ActivityReceiver<Signal>,
  windows: readonly TimeWindow[] = [],
): VcdSummary {
  const reader = new VcdReader(source, receiver);
  reader.readDefinitions();
  return reader.readChanges(windows);
}

/** Only the scopes and their variables. */
export function readVcdDefinitions(source: BlockSource, receiver: ActivityReceiver<never>): void {
  new VcdReader(source, receiver).readDefinitions();
}

class VcdReader<Signal> {
  private readonly words: WordScanner;
  private readonly receiver: ActivityReceiver<Signal>;
  private readonly variables = new Map<number | string, Variable>();
  private readonly wanted: { readonly signals: Signal[]; readonly bits: number[] } = { signals: [], bits: [] };
  private bitCount = 0;
  private timescale = Number.NaN;
  private level = new Uint8Array(0);
  private toggles = new Float64Array(0);
  private glitches = new Float64Array(0);
  private timeHigh = new Float64Array(0);
  /** By bit, `counted` at its last change. */
  private changedAt = new Float64Array(0);
  /** The time so far that lies in a window and was dumped. */
  private counted = 0;
  private isCounting = true;

  constructor(source: BlockSource, receiver: ActivityReceiver<Signal>) {
    this.words = new WordScanner(source);
    this.receiver = receiver;
  }

  readDefinitions(): void {
    const { words, receiver } = this;
    for (let depth = 0; ; ) {
      const keyword = words.word("the definitions of a VCD");
      if (!keyword.startsWith("$")) throw words.fault(`Expected a $keyword but found ${words.quoted}.`, NOT_A_VCD);
      const parts = this.partsOf(keyword);
      if (keyword === "$enddefinitions") return;
      if (keyword === "$var") this.declare(parts);
      else if (keyword === "$scope") {
        receiver.enter(withoutEscapes(parts.slice(1).join("")));
        depth++;
      } else if (keyword === "$upscope") {
        if (depth-- === 0) throw words.fault("This $upscope closes no $scope.");
        receiver.leave();
      } else if (keyword === "$timescale") {
        this.timescale = parseTimescale(parts.join(""));
        if (Number.isNaN(this.timescale)) throw words.fault("The $timescale is not a time.", "Write it like 1ps.");
      }
    }
  }

  readChanges(windows: readonly TimeWindow[]): VcdSummary {
    const { words, bitCount, timescale } = this;
    if (Number.isNaN(timescale))
      throw words.fault("The definitions give no $timescale, so rates are unknown.", "Add one: $timescale 1ns $end");
    this.level = new Uint8Array(bitCount).fill(UNSET);
    [this.toggles, this.glitches, this.timeHigh] = [0, 1, 2].map(() => new Float64Array(bitCount));
    this.changedAt = new Float64Array(bitCount).fill(Number.NaN);
    // Whole ticks, so that an edge on a window's border falls on the side that was asked for.
    const ticks = windows.map((window) => window.map((time) => Math.ceil(time / timescale - 1e-6)));
    const isInside = (time: number): boolean => ticks.length === 0 || ticks.some(([a, b]) => a <= time && time < b);
    let [first, now, isDumping] = [Number.NaN, Number.NaN, true];
    let vector = new Uint8Array(64);
    while (words.next()) {
      const { bytes, start, end } = words;
      const letter = bytes[start];
      if (LEVELS[letter] !== INVALID) {
        const { firstBit, width } = this.variableAt(start + 1);
        if (firstBit >= 0) this.change(firstBit + width - 1, LEVELS[letter]);
      } else if (letter === HASH) {
        const time = end > start + 1 ? Number(bytes.toString("latin1", start + 1, end)) : Number.NaN;
        if (!(time >= 0 && time < Infinity) || time < now)
          throw words.fault(`The time ${words.quoted} is not a number, or lies before the one above it.`);
        if (Number.isNaN(now)) first = time;
        else if (isDumping) this.counted += ticks.length === 0 ? time - now : overlap(ticks, now, time);
        now = time;
        this.isCounting = isDumping && isInside(now);
      } else if ((letter | LOWER_CASE) === LETTER_B) {
        const length = end - start - 1;
        vector = withRoom(vector, length);
        for (let at = 0; at < length; at++) vector[at] = LEVELS[bytes[start + 1 + at]];
        if (length === 0 || vector.lastIndexOf(INVALID, length - 1) >= 0)
          throw words.fault(`${words.quoted} is not a binary value.`, NOT_A_VCD);
        this.changeVector(this.nextVariable(), vector, length);
      } else if ((letter | LOWER_CASE) === LETTER_R || (letter | LOWER_CASE) === LETTER_S) this.nextVariable();
      else if (letter !== DOLLAR) throw words.fault(`Expected a time or a value but found ${words.quoted}.`, NOT_A_VCD);
      else if (words.text === "$comment") this.partsOf("$comment");
      else if (words.text === "$dumpoff") isDumping = this.isCounting = false;
      else if (words.text === "$dumpon" && !isDumping) {
        // What follows restates the values: none of it is a toggle.
        this.level.fill(UNSET);
        isDumping = true;
        this.isCounting = isInside(now);
      }
    }
    this.deliver();
    return { duration: this.counted * timescale, span: [first * timescale || 0, now * timescale || 0] };
  }

  private partsOf(keyword: string): string[] {
    const parts: string[] = [];
    for (let word = this.words.word(keyword); word !== "$end"; word = this.words.word(keyword)) parts.push(word);
    return parts;
  }

  private declare([type, size, code, ...reference]: readonly string[]): void {
    const { words, wanted } = this;
    const width = Number(size);
    if (reference.length === 0 || !Number.isInteger(width) || width < 0 || width > INPUT_LIMITS.busBits)
      throw words.fault("This $var is malformed.", "It reads: $var wire WIDTH CODE NAME $end");
    const bytes = Buffer.from(code);
    const key = keyOf(bytes, 0, bytes.length);
    const variable = this.variables.get(key) ?? { width, firstBit: -1 };
    this.variables.set(key, variable);
    if (NOT_BITS.test(type)) return;
    if (variable.width !== width) throw words.fault(`The code ${code} is declared with two widths.`);
    bitNames(withoutEscapes(reference.join("")), width).forEach((name, place) => {
      const signal = this.receiver.find(name);
      if (signal === undefined) return;
      if (variable.firstBit < 0) {
        variable.firstBit = this.bitCount;
        this.bitCount += width;
      }
      wanted.signals.push(signal);
      wanted.bits.push(variable.firstBit + place);
    });
  }

  private nextVariable(): Variable {
    if (!this.words.next()) throw this.words.fault("The file ends inside a value change.", "It may be cut short.");
    return this.variableAt(this.words.start);
  }

  private variableAt(start: number): Variable {
    const { words } = this;
    if (start === words.end) return this.nextVariable();
    const variable = this.variables.get(keyOf(words.bytes, start, words.end));
    if (variable) return variable;
    throw words.fault(`${words.quoted} changes a variable that no $var declares.`, NOT_A_VCD);
  }

  /** A short value is extended to the left with 0, or with x if it starts with x or z. */
  private changeVector({ firstBit, width }: Variable, levels: Uint8Array, length: number): void {
    if (firstBit < 0) return;
    const filler = levels[0] === UNKNOWN ? UNKNOWN : LOW;
    for (let place = 0, at = length - width; place < width; place++, at++)
      this.change(firstBit + place, at < 0 ? filler : levels[at]);
  }

  /** A change to or from x is half a toggle, so that 0, x, 1 makes one. */
  private change(bit: number, level: number): void {
    const before = this.level[bit];
    if (before === level) return;
    const held = this.counted - this.changedAt[bit];
    if (before === HIGH) this.timeHigh[bit] += held;
    if (before !== UNSET && this.isCounting) {
      this.toggles[bit] += before === UNKNOWN || level === UNKNOWN ? 0.5 : 1;
      if (held === 0 && this.toggles[bit] >= 2) this.glitches[bit]++;
    }
    this.level[bit] = level;
    this.changedAt[bit] = this.counted;
  }

  private deliver(): void {
    const { signals, bits } = this.wanted;
    signals.forEach((signal, at) => {
      const bit = bits[at];
      const tail = this.level[bit] === HIGH ? this.counted - this.changedAt[bit] : 0;
      const timeHigh = (this.timeHigh[bit] + tail) * this.timescale;
      this.receiver.record(signal, { toggles: this.toggles[bit], glitches: this.glitches[bit], timeHigh });
    });
  }
}

/** A short code as a small integer, which a map finds with no string made. */
function keyOf(bytes: Buffer, start: number, end: number): number | string {
  if (end - start > 4) return bytes.toString("latin1", start, end);
  let key = 0;
  for (let at = start; at < end; at++) key = (key << 7) | (bytes[at] & 127);
  return key;
}

function overlap(windows: readonly (readonly number[])[], from: number, to: number): number {
  return windows.reduce((sum, [start, end]) => sum + Math.max(0, Math.min(end, to) - Math.max(start, from)), 0);
}

/** From the left. A vector with no range counts down to 0. */
function bitNames(reference: string, width: number): string[] {
  const range = /^(.*)\[(-?\d+):(-?\d+)\]$/.exec(reference);
  if (!range && width === 1) return [reference];
  const hasRange = range && Math.abs(Number(range[2]) - Number(range[3])) + 1 === width;
  const [left, step] = hasRange ? [Number(range[2]), Math.sign(Number(range[3]) - Number(range[2]))] : [width - 1, -1];
  return Array.from({ length: width }, (_, place) => `${range?.[1] ?? reference}[${left + step * place}]`);
}
