import { TclError } from "./errors.ts";
import { runCommand } from "./evaluator.ts";
import { attempt, Flow, leaveLevel, type Outcome, strayFlow } from "./flow.ts";
import type { Interpreter } from "./interpreter.ts";
import { LIMITS } from "./limits.ts";
import { type ParsedCommand, Parser, SyntaxFault } from "./parser.ts";
import { type Origin, Source } from "./source.ts";

/** Parses a script command by command from a window of its text, which grows only while one command does not fit. */
class CommandReader {
  private readonly chunks: Iterator<string>;
  private parser: Parser;
  private exhausted = false;

  constructor(chunks: Iterator<string>, origin: Origin | undefined) {
    this.chunks = chunks;
    this.parser = new Parser(new Source("", origin));
  }

  next(): ParsedCommand | SyntaxFault | undefined {
    for (;;) {
      const { parser } = this;
      const start = parser.at;
      try {
        const command = parser.command();
        if (this.exhausted || parser.at < parser.end) return command;
      } catch (thrown) {
        if (!(thrown instanceof SyntaxFault)) throw thrown;
        const lineEnd = endOfLogicalLine(parser.text, thrown.span.start);
        if (this.exhausted || (!thrown.incomplete && lineEnd < parser.end)) {
          this.parser = new Parser(parser.source, lineEnd);
          return thrown;
        }
      }
      this.refill(start);
    }
  }

  /** Drops what lies before `start` and at least doubles the rest, so that reparsing costs linear time in all. */
  private refill(start: number): void {
    const { source } = this.parser;
    const rest = source.text.slice(start);
    const origin = source.origin && source.locate(start);
    if (rest.length > LIMITS.commandLength) {
      const message = `a command is longer than ${LIMITS.commandLength} characters`;
      throw new TclError(message, {
        location: origin,
        fix: "Look for a brace, bracket or quote that is never closed.",
      });
    }
    let text = rest;
    while (!this.exhausted && text.length <= 2 * rest.length) {
      const chunk = this.chunks.next();
      if (chunk.done) this.exhausted = true;
      else text += chunk.value;
    }
    this.parser = new Parser(new Source(text, origin));
  }
}

function endOfLogicalLine(text: string, from: number): number {
  let end = text.indexOf("\n", from);
  while (end > 0 && text[end - 1] === "\\") end = text.indexOf("\n", end + 1);
  return end < 0 ? text.length : end;
}

/** CRLF becomes LF, also where a chunk ends between the two, and Ctrl-Z ends the text. */
function* withPlainNewlines(chunks: Iterable<string>): Generator<string> {
  let held = "";
  for (const chunk of chunks) {
    const [text, afterEnd] = (held + chunk).split("\x1a", 2);
    held = text.endsWith("\r") ? "\r" : "";
    yield (held ? text.slice(0, -1) : text).replaceAll("\r\n", "\n");
    if (afterEnd !== undefined) break;
  }
  if (held) yield "\n";
}

/** Evaluates a script as a file is evaluated: `return` ends it. Nothing of the parse is kept. */
export function runStream(
  interpreter: Interpreter,
  chunks: Iterable<string>,
  origin: Origin | undefined,
  onError: ((error: TclError) => void) | undefined,
): Outcome {
  const text = withPlainNewlines(chunks);
  const reader = new CommandReader(text, origin);
  let result: Outcome = "";
  try {
    for (let next = reader.next(); next; next = reader.next()) {
      const command = next;
      if (command instanceof SyntaxFault) {
        if (!onError) throw command.toError();
        onError(command.toError());
        interpreter.monitor.poll();
        continue;
      }
      let returned = false;
      const outcome = attempt(() => {
        const ending = runCommand(interpreter, command, false);
        if (!(ending instanceof Flow)) return ending;
        // As in tclsh, `break` in a sourced file ends the loop around the `source`.
        returned = ending.level > 0 || (interpreter.depth > 0 && !onError);
        if (!returned) throw strayFlow(ending);
        return leaveLevel(ending);
      });
      if (outcome instanceof TclError) {
        outcome.placeAt(command.words[0]);
        if (!onError) throw outcome;
        onError(outcome);
      } else result = outcome;
      if (returned) break;
    }
    return result;
  } finally {
    text.return(undefined);
  }
}
