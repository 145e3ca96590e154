import { asDouble, TclError, toText, type Value } from "../../tcl/index.ts";
import { namePattern, type PatternOptions } from "./pattern.ts";

type Test<Subject> = (subject: Subject) => boolean;

const TOKEN = /\s*(&&|\|\||[=!]~|[=!<>]=|[()<>!]|"(?:[^"\\]|\\.)*"|\{[^{}]*\}|(?:[^\s()&|=!<>"]|!(?![=~]))+)/y;
const COMPARISONS = ["==", "!=", "=~", "!~", "<", "<=", ">", ">="];
const DEEPEST_NESTING = 100;

/** Other tools' spellings of the values that properties have here. */
const SYNONYMS: Readonly<Record<string, string>> = {
  true: "1",
  false: "0",
  in: "input",
  out: "output",
  inout: "bidirect",
};

function tokensOf(expression: string): string[] {
  const tokens: string[] = [];
  for (let at = 0; expression.slice(at).trim() !== ""; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(expression);
    if (!match) throw refusal(expression, `cannot read "${expression.slice(at).trim()}"`);
    tokens.push(match[1]);
  }
  return tokens;
}

function refusal(expression: string, why: string): TclError {
  return new TclError(`bad filter "${expression}": ${why}`, {
    fix: "A filter reads like {ref_name =~ DFF* && !is_hierarchical}.",
  });
}

function comparison(property: string, operator: string, wanted: string, options: PatternOptions): Test<Value> {
  if (operator.endsWith("~")) {
    const pattern = namePattern(wanted, options);
    return (value) => pattern.test(toText(value)) === (operator === "=~");
  }
  const takesSynonyms = /direction$/i.test(property) || /^(true|false)$/i.test(wanted);
  const synonym = takesSynonyms ? (SYNONYMS[wanted.toLowerCase()] ?? wanted.toLowerCase()) : wanted;
  const number = asDouble(wanted);
  const fold = (text: string): string => (options.nocase ? text.toLowerCase() : text);
  if (operator === "==" || operator === "!=") {
    const isEqual = (value: Value): boolean =>
      typeof value !== "string" && number !== undefined && asDouble(value) !== undefined
        ? asDouble(value) === number
        : [fold(wanted), synonym].includes(fold(toText(value)));
    return (value) => isEqual(value) === (operator === "==");
  }
  if (number === undefined) throw new TclError(`${operator} in a filter needs a number but got "${wanted}"`);
  return (value) => {
    const own = asDouble(value) ?? Number.NaN;
    return (operator.endsWith("=") && own === number) || (operator.startsWith("<") ? own < number : own > number);
  };
}

/** Comparisons of properties with `== != =~ !~ < <= > >=`, joined by `&&`, `||` and `!`. A bare property must be true. */
export function compileFilter<Subject>(
  expression: string,
  readerOf: (property: string) => (subject: Subject) => Value,
  options: PatternOptions = {},
): Test<Subject> {
  const tokens = tokensOf(expression);
  let at = 0;
  const accept = (...choices: string[]): boolean => choices.includes(tokens[at]?.toLowerCase()) && ++at > 0;
  const word = (what: string): string => {
    const token = tokens[at++];
    if (token === undefined || [...COMPARISONS, "&&", "||", "(", ")"].includes(token))
      throw refusal(expression, `${what} is missing`);
    return /^["{]/.test(token) ? token.slice(1, -1) : token;
  };
  const closed = <Result>(result: Result): Result => {
    if (!accept(")")) throw refusal(expression, "a ) is missing");
    return result;
  };
  const term = (depth: number): Test<Subject> => {
    if (depth > DEEPEST_NESTING) throw refusal(expression, "it is nested too deeply");
    if (accept("(")) return closed(either(depth + 1));
    if (accept("!", "not")) {
      const inner = term(depth + 1);
      return (subject) => !inner(subject);
    }
    const name = word("a property").replace(/^@/, "");
    if (/^(un)?defined$/.test(name) && accept("(")) {
      const read = closed(readerOf(word("a property")));
      return (subject) => (toText(read(subject)) !== "") === (name === "defined");
    }
    const read = readerOf(name);
    if (!COMPARISONS.includes(tokens[at])) return (subject) => !["", "0"].includes(toText(read(subject)));
    const holds = comparison(name, tokens[at++], word("a value"), options);
    return (subject) => holds(read(subject));
  };
  const both = (depth: number): Test<Subject> => {
    const terms = [term(depth)];
    while (accept("&&", "and")) terms.push(term(depth));
    return terms.length === 1 ? terms[0] : (subject) => terms.every((test) => test(subject));
  };
  const either = (depth: number): Test<Subject> => {
    const terms = [both(depth)];
    while (accept("||", "or")) terms.push(both(depth));
    return terms.length === 1 ? terms[0] : (subject) => terms.some((test) => test(subject));
  };
  const test = either(0);
  if (at < tokens.length) throw refusal(expression, `"${tokens[at]}" is out of place`);
  return test;
}
