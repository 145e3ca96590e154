/** A regular expression taken apart. Each `source` is in JavaScript's syntax. */
export type Term =
  | { readonly kind: "character"; readonly source: string }
  /** An anchor or a lookahead. */
  | { readonly kind: "constraint"; readonly source: string }
  | { readonly kind: "sequence"; readonly terms: readonly Term[] }
  /** In order of preference. */
  | { readonly kind: "choice"; readonly terms: readonly Term[] }
  | { readonly kind: "group"; readonly term: Term; readonly number: number }
  | {
      readonly kind: "repeat";
      readonly term: Term;
      readonly least: number;
      readonly most: number;
      readonly isLazy: boolean;
    };

type Step =
  | { readonly kind: "character"; readonly test: RegExp; readonly ascii: Int8Array; readonly next: Step }
  | { readonly kind: "constraint"; readonly test: RegExp; readonly next: Step }
  | { readonly kind: "fork"; ways: readonly Step[] }
  | { readonly kind: "mark"; readonly slot: number; readonly next: Step }
  | { readonly kind: "end" };

/** A place in the expression, and the start and end of each group on the way there; -1 for those not passed. */
interface Thread {
  readonly step: Step;
  readonly marks: readonly number[];
}

/** Counted repeats are written out, and nested ones multiply. */
const MOST_STEPS = 20_000;

/** How many steps the machine needs for a term. */
function sizeOf(term: Term): number {
  if ("terms" in term) return term.terms.reduce((sum, each) => sum + sizeOf(each), 1);
  if (term.kind === "repeat") return (sizeOf(term.term) + 1) * (term.most === Infinity ? term.least + 1 : term.most);
  return term.kind === "group" ? sizeOf(term.term) + 2 : 1;
}

/**
 * Follows every way through an expression at once, a character at a time (Pike's method). So its time is linear in
 * the text, and it sees every end that a match can have: Tcl takes the longest, where JavaScript takes the first.
 */
export class RegexpMachine {
  private readonly start: Step;
  private readonly flags: string;
  private readonly unmarked: readonly number[];
  private readonly prefersShort: boolean;

  static canRun(term: Term): boolean {
    return sizeOf(term) <= MOST_STEPS;
  }

  constructor(term: Term, groups: number, ignoreCase: boolean, prefersShort: boolean) {
    this.flags = ignoreCase ? "iuy" : "uy";
    this.unmarked = Array(2 * groups + 2).fill(-1);
    this.prefersShort = prefersShort;
    this.start = this.compile({ kind: "group", term, number: 0 }, { kind: "end" });
  }

  /** The marks of the leftmost match that starts at or after `from`. */
  search(text: string, from: number): readonly number[] | undefined {
    let best: readonly number[] | undefined;
    let waiting: Thread[] = [];
    for (let at = from; ; ) {
      if (!best) waiting.push({ step: this.start, marks: this.unmarked });
      const threads = advance(waiting, text, at);
      const code = text.codePointAt(at);
      waiting = [];
      // Threads are in order of their starts, then of preference.
      for (const { step, marks } of threads) {
        if (best && (marks[0] > best[0] || (marks[0] === best[0] && this.prefersShort))) break;
        if (step.kind === "end") best = marks;
        else if (step.kind === "character" && code !== undefined && takes(step, text, at, code))
          waiting.push({ step: step.next, marks });
      }
      if (code === undefined || (best && waiting.length === 0)) return best;
      at += code > 0xffff ? 2 : 1;
    }
  }

  private compile(term: Term, next: Step): Step {
    switch (term.kind) {
      case "character":
        return { kind: "character", test: new RegExp(term.source, this.flags), ascii: new Int8Array(128), next };
      case "constraint":
        return { kind: "constraint", test: new RegExp(term.source, this.flags), next };
      case "sequence":
        return term.terms.reduceRight<Step>((after, each) => this.compile(each, after), next);
      case "choice":
        return { kind: "fork", ways: term.terms.map((each) => this.compile(each, next)) };
      case "group": {
        const inside = this.compile(term.term, { kind: "mark", slot: 2 * term.number + 1, next });
        return { kind: "mark", slot: 2 * term.number, next: inside };
      }
      case "repeat":
        return this.compileRepeat(term, next);
    }
  }

  private compileRepeat({ term, least, most, isLazy }: Extract<Term, { kind: "repeat" }>, next: Step): Step {
    let rest = next;
    for (let count = most === Infinity ? 1 : most - least; count > 0; count--) {
      const fork: Step = { kind: "fork", ways: [] };
      const again = this.compile(term, most === Infinity ? fork : rest);
      fork.ways = isLazy ? [next, again] : [again, next];
      rest = fork;
    }
    for (let count = 0; count < least; count++) rest = this.compile(term, rest);
    return rest;
  }
}

/** Moves threads on until each waits for a character or has ended. Of two that meet, the first goes on. */
function advance(threads: Thread[], text: string, at: number): Thread[] {
  const [ready, seen] = [[] as Thread[], new Set<Step>()];
  const stack = threads.reverse();
  for (let thread = stack.pop(); thread; thread = stack.pop()) {
    const { step, marks } = thread;
    if (seen.has(step)) continue;
    seen.add(step);
    if (step.kind === "fork") for (const way of step.ways.toReversed()) stack.push({ step: way, marks });
    else if (step.kind === "mark") stack.push({ step: step.next, marks: marks.with(step.slot, at) });
    else if (step.kind !== "constraint") ready.push(thread);
    else if (matchesAt(step.test, text, at)) stack.push({ step: step.next, marks });
  }
  return ready;
}

/** The answers for ASCII are remembered, as 1 and -1. */
function takes({ test, ascii }: Extract<Step, { kind: "character" }>, text: string, at: number, code: number): boolean {
  if (code >= ascii.length) return matchesAt(test, text, at);
  return (ascii[code] ||= matchesAt(test, text, at) ? 1 : -1) > 0;
}

function matchesAt(test: RegExp, text: string, at: number): boolean {
  test.lastIndex = at;
  return test.test(text);
}
