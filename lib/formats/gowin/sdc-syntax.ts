import { type Diagnostic, InputError, type SourceLocation } from "../../support/errors.ts";

/** The commands of the vendor's SDC. Only inside these is the loose syntax mended: other lines are plain Tcl. */
const VENDOR_COMMAND =
  /^(create_(generated_)?clock|set_clock_(latency|uncertainty|groups)|set_(in|out)put_delay|set_(max|min)_delay|set_false_path|set_multicycle_path|set_operati(ng|on)_conditions|report_(timing|exceptions?|high_fanout_nets|route_congestion|min_pulse_width|max_frequency))\b/i;

/** Spellings from the vendor's manuals that a unique prefix does not cover. */
const SPELLINGS: Readonly<Record<string, string>> = {
  report_exception: "report_exceptions",
  set_operation_conditions: "set_operating_conditions",
  get_registers: "get_regs",
  "-edge": "-edges",
  "-loc": "-LOC",
};

const respell = (word: string): string => (Object.hasOwn(SPELLINGS, word) ? SPELLINGS[word] : word);

/** A line that starts like this cannot be a command, so it carries the one before on. */
const CONTINUATION = /^\s*[-[{\d]/;

interface Line {
  text: string;
  /** Whether it starts outside braces and quotes. */
  readonly isOutside: boolean;
}

/** Splits into lines and drops the comments. Inside braces and quotes nothing is a comment: `{uut/*}` is a pattern. */
function stripComments(script: string, place: (line: number) => SourceLocation): Line[] {
  const lines: Line[] = [{ text: "", isOutside: true }];
  let depth = 0;
  let isQuoted = false;
  for (let at = 0; at < script.length; at++) {
    const character = script[at];
    const line = lines[lines.length - 1];
    const isOutside = depth === 0 && !isQuoted;
    const isMarker = character === "#" || (character === "/" && /[/*]/.test(script[at + 1] ?? ""));
    const startsWord = isMarker && /^$|[\s;\]}]/.test(line.text.slice(-1));
    const isTouching = isMarker && script.startsWith("//", at) && VENDOR_COMMAND.test(line.text.trimStart());
    if (character === "\n") lines.push({ text: "", isOutside });
    else if (isOutside && startsWord && script.startsWith("/*", at)) {
      const end = script.indexOf("*/", at + 2);
      if (end < 0) throw new InputError("This /* comment is never closed.", { location: place(lines.length) });
      line.text += " ";
      for (const _ of script.slice(at, end).matchAll(/\n/g)) lines.push({ text: "", isOutside });
      at = end + 1;
    } else if (isOutside && (startsWord || isTouching)) {
      const end = script.indexOf("\n", at);
      at = (end < 0 ? script.length : end) - 1;
    } else {
      line.text += character;
      if (character === "\\" && script[at + 1] !== "\n") line.text += script[++at] ?? "";
      else if (character === '"' && depth === 0) isQuoted = !isQuoted;
      else if (character === "{" && !isQuoted) depth++;
      else if (character === "}" && !isQuoted) depth = Math.max(0, depth - 1);
    }
  }
  return lines;
}

function mendWords(text: string): string {
  return text
    .replace(/[\\¥]([*?])/g, "$1")
    .replace(
      /(\{[^{}]*\}|"[^"]*")(?=(-[a-z]|\[)?)|(?<=^|[\s[\]}])(-[a-z_]+|get_[a-z]+)(?=([{[])?)|\](?=-[a-z]|\[(get|all)_)/gi,
      (whole, literal, next, word, opening) => {
        if (literal) return next ? `${literal} ` : literal;
        if (word) return respell(word.toLowerCase()) + (opening ? " " : "");
        return `${whole} `;
      },
    )
    .replace(/(-LOC\s+)(R[^\s;]+)/, "$1{$2}");
}

/** Turns the vendor's SDC into Tcl, line for line. */
export function gowinToTcl(
  script: string,
  place: (line: number) => SourceLocation,
): { script: string; warnings: Diagnostic[] } {
  const lines = stripComments(script.replaceAll("\r\n", "\n"), place);
  const warnings: Diagnostic[] = [];
  /** The last line so far of the vendor command that is being read. */
  let open: number | undefined;
  for (const [index, line] of lines.entries()) {
    if (line.text.trim() === "") continue;
    const wasEscaped = open === index - 1 && lines[open].text.endsWith("\\");
    if (open !== undefined && (wasEscaped || !line.isOutside || CONTINUATION.test(line.text))) {
      if (line.isOutside)
        for (const earlier of lines.slice(open, index)) earlier.text = earlier.text.replace(/\s*\\?$/, " \\");
      if (wasEscaped && warnings.length === 0) {
        const fix = "Drop the backslash: the vendor's tool reads on over the next line by itself.";
        warnings.push({
          message: "The vendor's tool is known to refuse a line continued with a backslash.",
          location: place(index),
          fix,
        });
      }
    } else if (line.isOutside && VENDOR_COMMAND.test(line.text.trimStart())) {
      line.text = line.text.replace(/\w+/, (name) => respell(name.toLowerCase()));
    } else {
      open = undefined;
      continue;
    }
    line.text = mendWords(line.text);
    open = line.text.trimEnd().endsWith(";") ? undefined : index;
  }
  return { script: lines.map(({ text }) => text).join("\n"), warnings };
}
