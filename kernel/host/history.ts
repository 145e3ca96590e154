import { globMatch } from "../../lib/tcl/glob-match.ts";
import type { JsonObject } from "../../lib/views/view.ts";

const MOST_ENTRIES = 1000;
const LONGEST_TEXT = 20_000;
/** History is not kept across restarts, so there is only ever one session. */
const SESSION = 1;

interface Entry {
  readonly line: number;
  readonly input: string;
  output: string | null;
}

/** The latest cells, for a console's arrow keys and search. */
export class History {
  private readonly entries: Entry[] = [];

  add(line: number, input: string): void {
    if (input.length > LONGEST_TEXT) return;
    if (this.entries.push({ line, input, output: null }) > MOST_ENTRIES) this.entries.shift();
  }

  setOutput(line: number, output: string): void {
    const last = this.entries.at(-1);
    if (last?.line === line && output.length <= LONGEST_TEXT) last.output = output;
  }

  /** The `history` of a `history_reply`. */
  find(request: JsonObject): unknown[] {
    const found = this.select(request);
    const count = request.hist_access_type !== "range" && typeof request.n === "number" ? request.n : found.length;
    return found
      .slice(Math.max(0, found.length - count))
      .map(({ line, input, output }) => [SESSION, line, request.output ? [input, output] : input]);
  }

  private select({ hist_access_type, SESSION: wanted, start, stop, pattern, unique }: JsonObject): Entry[] {
    if (hist_access_type === "range") {
      if (wanted && wanted !== SESSION) return [];
      return this.entries.filter(({ line }) => line >= Number(start ?? 0) && line < Number(stop ?? Infinity));
    }
    if (hist_access_type !== "search") return this.entries;
    const matches = this.entries.filter(({ input }) => globMatch(`${pattern ?? "*"}`, input));
    if (!unique) return matches;
    const latest = new Map(matches.map((entry) => [entry.input, entry]));
    return matches.filter((entry) => latest.get(entry.input) === entry);
  }
}
