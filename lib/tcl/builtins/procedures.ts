import { fireCommandTraces } from "../command-traces.ts";
import { TclError, wrongArguments } from "../errors.ts";
import { invoke, runNested } from "../evaluator.ts";
import { attempt, CODES, Flow, type Outcome } from "../flow.ts";
import type { Interpreter } from "../interpreter.ts";
import { splitList } from "../list-syntax.ts";
import { type Command, splitName } from "../namespace.ts";
import { asNumber } from "../numbers.ts";
import { Procedure } from "../procedure.ts";
import { Literal, list, toList, toText, type Value } from "../values.ts";
import { type Frame, splitElement } from "../variables.ts";
import { scriptOf } from "./control.ts";
import type { Builtins } from "./table.ts";

const splitLiterals = new WeakMap<Literal, readonly Value[]>();

/** The elements of a list of scripts, such as a lambda; those in braces keep their place in the source. */
export function scriptElements(value: Value): readonly Value[] {
  if (!(value instanceof Literal)) return toList(value);
  let elements = splitLiterals.get(value);
  if (!elements) {
    const { source, start, end } = value;
    // Blanking line continuations keeps every offset as it is in the source.
    const text = source.text.slice(start, end).replace(/\\./gs, (pair) => (pair[1] === "\n" ? "  " : pair));
    const plain = toList(value);
    const spans = splitList(text, "list", (from, to) => ({ from, to }));
    elements = plain.map((element, index) => {
      const span = spans[index];
      return typeof span === "object"
        ? new Literal(toText(element), source, start + span.from, start + span.to)
        : element;
    });
    splitLiterals.set(value, elements);
  }
  return elements;
}

function isLevel(word: Value): boolean {
  return typeof word !== "object" || word instanceof Literal ? /^[#\d]/.test(toText(word)) : false;
}

/** The frame at `1` (relative) or `#0` (absolute). */
function frameAt(interpreter: Interpreter, word: Value): Frame {
  const text = toText(word);
  const absolute = text.startsWith("#");
  const number = asNumber(absolute ? text.slice(1) : word);
  let frame: Frame | undefined = interpreter.frame;
  const level = typeof number === "number" ? (absolute ? number : frame.level - number) : -1;
  while (frame && frame.level !== level) frame = frame.caller;
  if (!frame) throw new TclError(`bad level "${text}"`, { errorCode: list(["TCL", "LOOKUP", "LEVEL", text]) });
  return frame;
}

function proc(interpreter: Interpreter, [nameWord, parameters, body]: readonly Value[]): Outcome {
  const [qualifier, name] = splitName(toText(nameWord));
  const namespace = interpreter.frame.namespace.find(qualifier);
  if (!namespace) throw new TclError(`can't create procedure "${toText(nameWord)}": unknown namespace`);
  const procedure = new Procedure(parameters, interpreter.literal(body));
  const command: Command = interpreter.addCommand(namespace, name, (_, args, called) =>
    procedure.call(interpreter, command.namespace, called, args),
  );
  command.procedure = procedure;
  procedure.command = command;
  return "";
}

const lambdas = new WeakMap<object, Procedure>();

function apply(interpreter: Interpreter, [lambda, ...args]: readonly Value[], name: string): Outcome {
  const term = typeof lambda === "object" ? lambda : interpreter.literal(lambda);
  const elements = attempt(() => list(scriptElements(term)));
  const [parameters, body, home = "", extra] =
    elements instanceof TclError || elements instanceof Flow ? [] : toList(elements);
  if (body === undefined || extra !== undefined)
    throw new TclError(`can't interpret "${toText(lambda)}" as a lambda expression`);
  const procedure = lambdas.get(term) ?? new Procedure(parameters, interpreter.literal(body));
  lambdas.set(term, procedure);
  const namespace = interpreter.globalFrame.namespace.find(toText(home));
  if (!namespace) throw new TclError(`namespace "::${toText(home).replace(/^::/, "")}" not found`);
  return procedure.call(interpreter, namespace, name, args, lambda);
}

function rename(interpreter: Interpreter, args: readonly Value[]): Outcome {
  const [from, to] = args.map(toText);
  const { namespace: current } = interpreter.frame;
  const command = current.findCommand(from);
  if (!command) throw new TclError(`can't ${to === "" ? "delete" : "rename"} "${from}": command doesn't exist`);
  if (to === "") {
    interpreter.removeCommand(command);
    return "";
  }
  const [qualifier, name] = splitName(to);
  const namespace = current.ensure(qualifier);
  if (namespace.commands.has(name)) throw new TclError(`can't rename to "${to}": command already exists`);
  interpreter.willChange(command);
  const oldName = command.fullName;
  command.namespace.commands.delete(command.name);
  Object.assign(command, { namespace, name, restriction: command.restriction ?? interpreter.restriction });
  namespace.commands.set(name, command);
  interpreter.epoch = {};
  attempt(() => fireCommandTraces(interpreter, command, "rename", [oldName, command.fullName]));
  return "";
}

export const procedureCommands: Builtins = {
  "proc name args body": proc,
  "apply lambdaExpr ?arg ...?": apply,
  "rename oldName newName": rename,
  "tailcall ?command? ?arg ...?": (interpreter, [head, ...args]) => {
    const { locals, namespace } = interpreter.frame;
    if (!locals) throw new TclError("tailcall can only be called from a proc, lambda or method");
    const flow = new Flow(CODES.ok, "", 1);
    const { restriction } = interpreter;
    const call = (): Outcome => invoke(interpreter, head, args, namespace);
    if (head !== undefined) flow.tailCall = restriction ? () => interpreter.restricted(restriction, call) : call;
    return flow;
  },
  "uplevel ?level? command ?arg ...?": (interpreter, args, name) => {
    const levelGiven = isLevel(args[0]);
    const frame = frameAt(interpreter, levelGiven ? args[0] : 1);
    if (levelGiven && args.length === 1) throw wrongArguments(`${name} ?level? command ?arg ...?`);
    return runNested(interpreter, scriptOf(levelGiven ? args.slice(1) : args), '"uplevel" body', frame);
  },
  "upvar ?level? otherVar localVar ?otherVar localVar ...?": (interpreter, args) => {
    const first = args.length % 2;
    const frame = frameAt(interpreter, first === 1 ? args[0] : 1);
    for (let at = first; at < args.length; at += 2) {
      interpreter.frame.link(toText(args[at + 1]), frame.ensure(...splitElement(toText(args[at])), "access"));
    }
    return "";
  },
};
