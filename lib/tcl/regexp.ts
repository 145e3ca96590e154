import { RegexpMachine } from "./regexp-machine.ts";
import { fault, type RegexpOptions, Translator } from "./regexp-syntax.ts";

/** An expression on which JavaScript's engine could give another match than Tcl's, or take exponential time. */
class MachineRegexp extends RegExp {
  private readonly machine: RegexpMachine;
  /** JavaScript's engine is far quicker at telling whether there is a match, and where it starts. */
  private readonly finder: RegExp | undefined;

  constructor(plain: RegExp, machine: RegexpMachine, mayExplode: boolean) {
    super(plain);
    this.machine = machine;
    this.finder = mayExplode ? undefined : plain;
  }

  override test(text: string): boolean {
    return this.finder?.test(text) ?? this.machine.search(text, 0) !== undefined;
  }

  override exec(text: string): RegExpExecArray | null {
    const from = this.finder ? text.search(this.finder) : 0;
    const marks = from < 0 ? undefined : this.machine.search(text, from);
    if (!marks) return null;
    const indices = Array.from({ length: marks.length / 2 }, (_, group) =>
      marks[2 * group] < 0 ? undefined : [marks[2 * group], marks[2 * group + 1]],
    );
    const groups = indices.map((range) => range && text.slice(range[0], range[1]));
    return Object.assign(groups, { index: marks[0], input: text, indices }) as RegExpExecArray;
  }
}

function translate(pattern: string, options: RegexpOptions): RegExp {
  const translator = new Translator(pattern, options);
  const { source, term } = translator.translate();
  const { groups, isAmbiguous, mayExplode, hasBackReference, prefersShort = false } = translator;
  const { ignoreCase = false, indices } = translator.options;
  try {
    const plain = new RegExp(source, `u${ignoreCase ? "i" : ""}${indices ? "d" : ""}`);
    // V8 compiles on first use, and only then finds a pattern too large.
    plain.test("");
    if (!(isAmbiguous || mayExplode) || hasBackReference || !RegexpMachine.canRun(term)) return plain;
    return new MachineRegexp(plain, new RegexpMachine(term, groups, ignoreCase, prefersShort), mayExplode);
  } catch {
    throw fault("ETOOBIG");
  }
}

const compiled = new Map<string, RegExp>();
const MOST_COMPILED = 500;

/** The JavaScript form of a Tcl regular expression. It has no `g` flag, so it holds no state. */
export function compileRegexp(pattern: string, options: RegexpOptions = {}): RegExp {
  const { ignoreCase, expanded, lineStop, lineAnchor, notAtLineStart, indices } = options;
  let variant = 0;
  for (const option of [ignoreCase, expanded, lineStop, lineAnchor, notAtLineStart, indices])
    variant = variant * 2 + (option ? 1 : 0);
  const key = String.fromCharCode(variant) + pattern;
  let regexp = compiled.get(key);
  if (!regexp) {
    regexp = translate(pattern, options);
    if (compiled.size >= MOST_COMPILED) compiled.clear();
    compiled.set(key, regexp);
  }
  return regexp;
}
