import type { SourceLocation } from "../support/errors.ts";

/** The file or cell that a script comes from, and the line of it on which the script starts (1 unless given). */
export type Origin = SourceLocation;

const EXCERPT_WIDTH = 160;

/** The text of a script, or of one chunk of a long one. A script computed at run time has no origin. */
export class Source {
  readonly text: string;
  readonly origin: Origin | undefined;
  private lineStarts: number[] | undefined;

  constructor(text: string, origin?: Origin) {
    this.text = text;
    this.origin = origin;
  }

  /** The zero-based line within this text. */
  lineIndex(offset: number): number {
    const starts = (this.lineStarts ??= findLineStarts(this.text));
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  locate(offset: number): SourceLocation {
    const index = this.lineIndex(offset);
    const { file, cell, line: firstLine = 1, column: firstColumn = 1 } = this.origin ?? {};
    const line = firstLine + index;
    const column = offset - (this.lineStarts?.[index] ?? 0) + (index === 0 ? firstColumn : 1);
    if (file !== undefined) return { file, line, column };
    return cell === undefined ? { line, column } : { cell, line, column };
  }

  /** The line that holds `start`, and below it carets under the range. */
  excerpt(start: number, end: number): string {
    const lineStart = start === 0 ? 0 : this.text.lastIndexOf("\n", start - 1) + 1;
    const newline = this.text.indexOf("\n", start);
    const lineEnd = newline < 0 ? this.text.length : newline;
    const from = start - lineStart > EXCERPT_WIDTH - 40 ? start - 40 : lineStart;
    const to = Math.min(lineEnd, from + EXCERPT_WIDTH);
    const lead = `${from > lineStart ? "..." : ""}${this.text.slice(from, start)}`;
    const line = `${lead}${this.text.slice(start, to).trimEnd()}${to < lineEnd ? "..." : ""}`;
    return `${line}\n${lead.replace(/[^\t]/g, " ")}${"^".repeat(Math.max(1, Math.min(end, to) - start))}`;
  }
}

function findLineStarts(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return starts;
}

/** A stretch of source text. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}
