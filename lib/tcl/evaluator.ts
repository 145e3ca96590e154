import { didYouMean } from "../support/suggest.ts";
import { runTraced } from "./command-traces.ts";
import { asTclError, TclError, tooDeep } from "./errors.ts";
import { Flow, type Outcome, valueOrThrow } from "./flow.ts";
import type { Interpreter } from "./interpreter.ts";
import type { Command } from "./namespace.ts";
import type { ParsedCommand, Part, Script, ScriptPart, Word } from "./parser.ts";
import type { Span } from "./source.ts";
import { HostList, HostObject, list, TclList, toList, toText, type Value } from "./values.ts";
import type { Frame } from "./variables.ts";

const BUS_SUBSCRIPT = /^[\d*?][\d*?:-]*$/;
const absentCommands = /^(?:::)?(?:oo::.*|coroutine|yield|yieldto|socket|fileevent|zlib|load|unload|history|case)$/;
const LONGEST_TRACED_COMMAND = 150;

export function runScript(interpreter: Interpreter, script: Script): Outcome {
  const { commands } = script;
  let outcome: Outcome = "";
  for (let index = 0; index < commands.length; index++) {
    outcome = runCommand(interpreter, commands[index], false);
    if (outcome instanceof Flow) return outcome;
  }
  if (script.fault) throw script.fault.toError();
  return outcome;
}

/** With `maybeBusBit`, a lone word such as `3` or `7:0` that names no command stands for itself in brackets. */
export function runCommand(interpreter: Interpreter, parsed: ParsedCommand, maybeBusBit: boolean): Outcome {
  const depth = interpreter.depth;
  let words = parsed.words;
  let running = false;
  try {
    interpreter.tick();
    let head: Value | undefined;
    const args: Value[] = [];
    for (let index = 0; index < words.length; index++) {
      const word = words[index];
      if (word.expand) {
        words = expandWords(interpreter, words, index, args);
        if (index === 0) head = args.shift();
        break;
      }
      const value = word.constant ?? substitute(interpreter, word.parts);
      if (index === 0) head = value;
      else args.push(value);
    }
    if (head === undefined) return "";
    const { namespace } = interpreter.frame;
    let command = parsed.resolved;
    if (parsed.epoch !== interpreter.epoch || parsed.namespace !== namespace) {
      command = typeof head === "string" ? namespace.findCommand(head) : undefined;
      if (words === parsed.words && words[0].constant !== undefined) {
        parsed.resolved = command;
        parsed.epoch = interpreter.epoch;
        parsed.namespace = namespace;
      }
    }
    if (!command && maybeBusBit && args.length === 0 && BUS_SUBSCRIPT.test(toText(head))) return `[${toText(head)}]`;
    interpreter.runningCommands[depth] = parsed;
    interpreter.runningWords[depth] = words;
    interpreter.depth = depth + 1;
    running = true;
    if (!command) return invoke(interpreter, head, args);
    if (command.traces || command.restriction) return invokeCommand(interpreter, command, head as string, args);
    return command.run(interpreter, args, head as string);
  } catch (thrown) {
    if (thrown instanceof Flow) return thrown;
    throw recordError(thrown, parsed, running ? words : []);
  } finally {
    interpreter.depth = depth;
  }
}

/** Substitutes the words from the first `{*}` on; returns the word that each value of the command came from. */
function expandWords(interpreter: Interpreter, words: readonly Word[], from: number, values: Value[]): Word[] {
  const origins = words.slice(0, from);
  for (const word of words.slice(from)) {
    const value = word.constant ?? substitute(interpreter, word.parts);
    for (const element of word.expand ? toList(value) : [value]) {
      values.push(element);
      origins.push(word);
    }
  }
  return origins;
}

function recordError(thrown: unknown, parsed: ParsedCommand, words: readonly Span[]): unknown {
  const error = asTclError(thrown);
  if (!error) return thrown;
  const { source, start, end } = parsed;
  const { span } = error;
  if (!span) error.placeAt((error.trace ? undefined : words[(error.argument ?? -1) + 1]) ?? parsed.words[0]);
  else if (!error.recorded && source.origin && (span.source !== source || span.start < start || span.start > end)) {
    error.callers.push(source.locate(start));
  }
  // Like compiled Tcl, the trace names the innermost command of each procedure, file or `eval`.
  if (!error.recorded) {
    const text = source.text.slice(start, Math.min(end, start + LONGEST_TRACED_COMMAND));
    const how = error.trace === undefined ? "while executing" : "invoked from within";
    error.trace = `${error.errorInfo}\n    ${how}\n"${text}${end - start > LONGEST_TRACED_COMMAND ? "..." : ""}"`;
  }
  if (error.recorded?.source !== source) error.recorded = parsed;
  return error;
}

export function substitute(interpreter: Interpreter, parts: readonly Part[]): Value {
  if (parts.length === 1) return substitutePart(interpreter, parts[0]);
  let text = "";
  for (const part of parts) text += toText(substitutePart(interpreter, part));
  return text;
}

export function substitutePart(interpreter: Interpreter, part: Part): Value {
  if (typeof part === "string") return part;
  if (part.kind === "script") return substituteScript(interpreter, part);
  const index = part.index && toText(substitute(interpreter, part.index));
  try {
    return interpreter.frame.get(part.name, index);
  } catch (thrown) {
    throw thrown instanceof TclError ? thrown.placeAt(part.span) : thrown;
  }
}

function substituteScript(interpreter: Interpreter, { script, attached }: ScriptPart): Value {
  const { commands } = script;
  return valueOrThrow(
    commands.length === 1 ? runCommand(interpreter, commands[0], attached) : runScript(interpreter, script),
  );
}

export function invokeCommand(
  interpreter: Interpreter,
  command: Command,
  name: string,
  args: readonly Value[],
): Outcome {
  const run = (): Outcome =>
    command.traces ? runTraced(interpreter, command, name, args) : command.run(interpreter, args, name);
  return command.restriction ? interpreter.restricted(command.restriction, run) : run();
}

/** Calls a command with ready values; its name is looked up in `namespace`. */
export function invoke(
  interpreter: Interpreter,
  head: Value,
  args: readonly Value[],
  namespace = interpreter.frame.namespace,
): Outcome {
  const receiver = head instanceof TclList && head.length === 1 ? head.peek()[0] : head;
  if ((receiver instanceof HostObject || receiver instanceof HostList) && receiver.invoke) {
    return receiver.invoke(args, interpreter) ?? "";
  }
  const name = toText(head);
  const command = namespace.findCommand(name);
  if (command) return invokeCommand(interpreter, command, name, args);
  const [handlerName, ...prefix] = toList(namespace.unknown ?? namespace.root.unknown ?? "::unknown");
  const handler = namespace.findCommand(toText(handlerName));
  if (!handler) return unknownCommand(interpreter, name, args);
  return nested(interpreter, () =>
    invokeCommand(interpreter, handler, toText(handlerName), [...prefix, head, ...args]),
  );
}

/** What the built-in `unknown` does: asks the host, then fails with a suggestion. */
export function unknownCommand(interpreter: Interpreter, name: string, args: readonly Value[]): Value {
  const served = interpreter.onUnknown?.(name, args, interpreter);
  if (served !== undefined) return served;
  const fix = name.startsWith("-")
    ? "An option starts the line: end the line before with a backslash, and put nothing after that."
    : absentCommands.test(name)
      ? "That part of Tcl is not in Edgewise: docs/tcl.md lists what is left out."
      : didYouMean(name, interpreter.commandNames());
  throw new TclError(`invalid command name "${name}"`, { fix, errorCode: list(["TCL", "LOOKUP", "COMMAND", name]) });
}

/** Runs `action` one level deeper, counting against the recursion limit, and in another frame if one is given. */
export function nested<Result>(
  interpreter: Interpreter,
  action: () => Result,
  frame: Frame = interpreter.frame,
): Result {
  const { frame: outer, nesting } = interpreter;
  if (nesting >= interpreter.recursionLimit) throw tooDeep();
  interpreter.nesting = nesting + 1;
  interpreter.frame = frame;
  try {
    return action();
  } finally {
    interpreter.frame = outer;
    interpreter.nesting = nesting;
  }
}

/** Evaluates a script for `eval` and its like; `context` names it in `errorInfo`. A pure list is called as it is. */
export function runNested(interpreter: Interpreter, code: Value, context: string, frame?: Frame): Outcome {
  const script = code instanceof TclList ? undefined : interpreter.compile(code);
  const run = (): Outcome => {
    if (script) return runScript(interpreter, script);
    const [head, ...args] = toList(code);
    return head === undefined ? "" : invoke(interpreter, head, args);
  };
  try {
    return nested(interpreter, run, frame);
  } catch (thrown) {
    if (thrown instanceof TclError && script) thrown.leave(context, script);
    throw thrown;
  }
}
