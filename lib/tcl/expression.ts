import { didYouMean } from "../support/suggest.ts";
import { binaryOperators, realResult, unaryOperators } from "./arithmetic.ts";
import { TclError } from "./errors.ts";
import { invokeCommand, substitute, substitutePart } from "./evaluator.ts";
import { valueOrThrow } from "./flow.ts";
import type { Interpreter } from "./interpreter.ts";
import { LIMITS } from "./limits.ts";
import { isSpace } from "./list-syntax.ts";
import type { Command } from "./namespace.ts";
import { asNumber, booleanWord, toBoolean } from "./numbers.ts";
import { Parser, SyntaxFault } from "./parser.ts";
import type { Span } from "./source.ts";
import { HostList, HostObject, toText, type Value } from "./values.ts";

export type Expression = (interpreter: Interpreter) => Value;

// biome-ignore format: a table
const PRECEDENCES: Readonly<Record<string, number>> = {
  "**": 12, "*": 11, "/": 11, "%": 11, "+": 10, "-": 10, "<<": 9, ">>": 9, "<": 8, ">": 8, "<=": 8, ">=": 8,
  "==": 7, "!=": 7, eq: 7, ne: 7, in: 7, ni: 7, "&": 6, "^": 5, "|": 4, "&&": 3, "||": 2, "?": 1,
};
const UNARY_PRECEDENCE = 13;
const OPERATOR_TOKEN = /\*\*|<<|>>|[<>=!]=|&&|\|\||[-+*/%<>&^|?]|(?:eq|ne|in|ni)(?![a-zA-Z])/y;
const NUMBER_TOKEN = /0x[\da-f]+|0b[01]+|0o[0-7]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const BAREWORD_TOKEN = /[a-zA-Z\d]\w*/y;
const QUOTED_CONTEXT = 25;

class ExpressionParser {
  private readonly parser: Parser;
  private readonly start: number;
  private depth = 0;

  constructor({ source, start, end }: Span) {
    this.parser = new Parser(source, start, end);
    this.start = start;
  }

  parse(): Expression {
    try {
      if (this.peek() === "") throw this.error("empty expression");
      const expression = this.binary(1);
      this.expect("");
      return expression;
    } catch (thrown) {
      if (!(thrown instanceof SyntaxFault)) throw thrown;
      this.parser.at = thrown.span.start;
      throw this.error(thrown.message, 1);
    }
  }

  /** The next character that is not space, or "" at the end. */
  private peek(): string {
    const { parser } = this;
    for (; parser.at < parser.end; parser.at++) {
      if (!isSpace(parser.text.charCodeAt(parser.at)) && !parser.text.startsWith("\\\n", parser.at))
        return parser.text[parser.at];
    }
    return "";
  }

  private match(token: RegExp, at = this.parser.at): string | undefined {
    token.lastIndex = at;
    return at < this.parser.end ? token.exec(this.parser.text)?.[0] : undefined;
  }

  private expect(closer: "" | ")" | ":"): void {
    const next = this.peek();
    if (next === closer) {
      this.parser.at += closer.length;
      return;
    }
    if (closer === ":" && ["", ")", ","].includes(next)) throw this.error('missing operator ":" at _@_');
    if (next === "") throw this.error("unbalanced open paren");
    if (next === ")") throw this.error("unbalanced close paren", 1);
    if (next === ",") throw this.error('unexpected "," outside function argument list', 1);
    if (next === ":") throw this.error('unexpected operator ":" without preceding "?"', 1);
    const { at } = this.parser;
    // A word that could not be an operand either is the better thing to complain of.
    if (!'$[{"(!~'.includes(next)) this.primary();
    this.parser.at = at;
    throw this.error("missing operator at _@_");
  }

  private binary(lowest: number): Expression {
    if (++this.depth > LIMITS.nesting) throw this.error(`more than ${LIMITS.nesting} nested operators`);
    let left = this.unary();
    for (;;) {
      const operator = this.peek() === "" ? undefined : this.match(OPERATOR_TOKEN);
      if (operator === undefined || PRECEDENCES[operator] < lowest) break;
      this.parser.at += operator.length;
      left =
        operator === "?"
          ? this.conditional(left)
          : combine(operator, left, this.binary(PRECEDENCES[operator] + (operator === "**" ? 0 : 1)));
    }
    this.depth--;
    return left;
  }

  private conditional(condition: Expression): Expression {
    const then = this.binary(1);
    this.expect(":");
    const otherwise = this.binary(1);
    return (interpreter) => (toBoolean(condition(interpreter)) ? then(interpreter) : otherwise(interpreter));
  }

  private unary(): Expression {
    const sign = this.peek();
    if (!Object.hasOwn(unaryOperators, sign) || this.match(OPERATOR_TOKEN) === "!=") return this.primary();
    this.parser.at++;
    const operate = unaryOperators[sign];
    const inner = this.binary(UNARY_PRECEDENCE);
    return (interpreter) => operate(inner(interpreter));
  }

  private primary(): Expression {
    const { parser } = this;
    const first = this.peek();
    if (first === "(") {
      parser.at++;
      if (this.peek() === ")") throw this.error("empty subexpression at _@_");
      if (this.peek() === "") throw this.error("unbalanced open paren");
      const inner = this.binary(1);
      this.expect(")");
      return inner;
    }
    if (first === "[" || (first === "$" && parser.startsVariable())) {
      const part = first === "[" ? parser.bracketed(false) : parser.variable();
      return (interpreter) => substitutePart(interpreter, part);
    }
    if (first === '"') {
      const parts = parser.quoted();
      return (interpreter) => substitute(interpreter, parts);
    }
    if (first === "{") {
      const literal = parser.braced();
      return () => literal;
    }
    if (first === ")" && parser.at === this.start) throw this.error("unbalanced close paren", 1);
    if ("),:".includes(first) || this.match(OPERATOR_TOKEN)) throw this.error("missing operand at _@_");
    return this.number() ?? this.bareword(first);
  }

  private number(): Expression | undefined {
    const text = this.match(NUMBER_TOKEN);
    const number = text === undefined ? undefined : asNumber(text);
    if (text === undefined || number === undefined) return undefined;
    const end = this.parser.at + text.length;
    if (/^\w+$/.test(text) && this.match(/\w/y, end) && !this.match(OPERATOR_TOKEN, end)) return undefined;
    this.parser.at = end;
    // `eq` compares numbers as they were written.
    const value = toText(number) === text ? number : text;
    return () => value;
  }

  private bareword(first: string): Expression {
    const { parser } = this;
    const start = parser.at;
    const word = this.match(BAREWORD_TOKEN);
    if (word === undefined)
      throw this.error(first === "=" ? 'incomplete operator "="' : `invalid character "${first}"`, 1);
    parser.at += word.length;
    if (this.peek() === "(") return this.call(word);
    if (booleanWord(word) !== undefined || asNumber(word) !== undefined) return () => word;
    parser.at = start;
    const hint = /^0b/.test(word)
      ? " (invalid binary number?)"
      : /^0[o\d]/.test(word)
        ? " (invalid octal number?)"
        : "";
    const advice = `;\nshould be "$${word}" or "{${word}}" or "${word}(...)" or ...${hint}`;
    throw this.error(`invalid bareword "${word}"`, word.length, advice);
  }

  private call(name: string): Expression {
    const args: Expression[] = [];
    this.parser.at++;
    while (args.length > 0 || this.peek() !== ")") {
      if (this.peek() === "" && args.length === 0) throw this.error("unbalanced open paren");
      if (this.peek() === (args.length > 0 ? ")" : ",") || this.peek() === "")
        throw this.error("missing function argument at _@_");
      args.push(this.binary(1));
      if (this.peek() !== ",") break;
      this.parser.at++;
    }
    this.expect(")");
    return functionCall(name, args);
  }

  private error(message: string, length = 0, advice = ""): TclError {
    const { text, at, end, source } = this.parser;
    const before =
      at - this.start < QUOTED_CONTEXT ? text.slice(this.start, at) : `...${text.slice(at - QUOTED_CONTEXT + 3, at)}`;
    const rest = at + length;
    const after =
      end - rest < QUOTED_CONTEXT ? text.slice(rest, end) : `${text.slice(rest, rest + QUOTED_CONTEXT - 3)}...`;
    const quoted = `${before}${message.endsWith("_@_") ? "_@_" : text.slice(at, rest)}${after}`;
    const error = new TclError(`${message}\nin expression "${quoted}"${advice}`, { errorCode: "TCL PARSE EXPR" });
    return error.placeAt({ source, start: at, end: rest });
  }
}

function combine(operator: string, left: Expression, right: Expression): Expression {
  if (operator === "&&")
    return (interpreter) => (toBoolean(left(interpreter)) && toBoolean(right(interpreter)) ? 1 : 0);
  if (operator === "||")
    return (interpreter) => (toBoolean(left(interpreter)) || toBoolean(right(interpreter)) ? 1 : 0);
  const operate = binaryOperators[operator];
  return (interpreter) => operate(left(interpreter), right(interpreter));
}

function functionCall(name: string, args: readonly Expression[]): Expression {
  const commandName = `tcl::mathfunc::${name}`;
  let cached: { epoch: object; namespace: object; command: Command | undefined } | undefined;
  return (interpreter) => {
    const values = args.map((argument) => argument(interpreter));
    const { epoch, frame } = interpreter;
    const { namespace } = frame;
    if (cached?.epoch !== epoch || cached.namespace !== namespace)
      cached = { epoch, namespace, command: namespace.findCommand(commandName) };
    if (cached.command) return valueOrThrow(invokeCommand(interpreter, cached.command, commandName, values));
    const fix = didYouMean(name, namespace.find("::tcl::mathfunc")?.commands.keys() ?? []);
    throw new TclError(`invalid command name "${commandName}"`, {
      fix,
      errorCode: `TCL LOOKUP COMMAND ${commandName}`,
    });
  };
}

export function parseExpression(span: Span): Expression {
  return new ExpressionParser(span).parse();
}

/** The result of `expr`: a number comes out in its canonical form, and typed values as they went in. */
export function evaluateExpression(interpreter: Interpreter, expression: Value): Value {
  const value = interpreter.compileExpression(expression)(interpreter);
  if (value instanceof HostObject || value instanceof HostList) return value;
  const number = asNumber(value);
  return Number.isNaN(number) ? realResult(Number.NaN) : (number ?? value);
}
