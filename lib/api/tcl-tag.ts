import type { Shell } from "../commands/framework/index.ts";
import { InputError } from "../support/errors.ts";
import { fromJavaScript, toText } from "../tcl/index.ts";
import { withCallerStack } from "./caller-stack.ts";

/** A template tag, or a function of plain Tcl text. It gives the text of the result. */
export type TclTag = (script: TemplateStringsArray | string, ...values: unknown[]) => string;

/** In braces Tcl substitutes nothing, so a value cannot be passed there as a variable. */
function isInBraces(before: string): boolean {
  let depth = 0;
  for (const [token] of before.matchAll(/\\.|[{}]/gs)) depth += token === "{" ? 1 : token === "}" ? -1 : 0;
  return depth > 0;
}

/** Backslashes make a text one word wherever it stands: bare, in quotes, in a list or in a script in braces. */
function escaped(text: string): string {
  const escapeOne = (character: string): string =>
    character < " " ? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}` : `\\${character}`;
  return text === "" ? "{}" : text.replace(/[\s"#$;[\\\]{}]/g, escapeOne);
}

export function tclTag(shell: Shell): TclTag {
  const { interpreter } = shell;
  let count = 0;
  const evaluate = (script: string): string => {
    try {
      return toText(withCallerStack(() => interpreter.eval(script)));
    } finally {
      // In a program no cell ever ends, to count the warnings that were held back.
      if (!shell.session.journal.hasOpenCell) shell.flushWarnings();
    }
  };
  return (template, ...values) => {
    if (typeof template === "string") return evaluate(template);
    const variables: string[] = [];
    let script = template.raw[0];
    for (const [index, data] of values.entries()) {
      // It would become an empty word, and `-to {}` is easily taken for a constraint that applied.
      if (data === undefined) throw new InputError(`The value after "${script.slice(-30).trim()}" is undefined`);
      const value = fromJavaScript(data);
      if (isInBraces(script)) script += escaped(toText(value));
      else {
        const variable = `::edgewise_value_${++count}`;
        variables.push(variable);
        interpreter.setVariable(variable, value);
        script += `\${${variable}}`;
      }
      script += template.raw[index + 1];
    }
    try {
      return evaluate(script);
    } finally {
      for (const variable of variables) interpreter.unsetVariable(variable);
      count -= variables.length;
    }
  };
}
