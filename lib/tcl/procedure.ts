import { TclError, tooDeep, wrongArguments } from "./errors.ts";
import { runScript } from "./evaluator.ts";
import { CODES, Flow, leaveLevel, type Outcome, strayFlow } from "./flow.ts";
import type { Interpreter } from "./interpreter.ts";
import { quote } from "./list-syntax.ts";
import type { Command, Namespace } from "./namespace.ts";
import { type Literal, list, toList, toText, type Value } from "./values.ts";
import { clearVariable, Frame, splitElement, Variable } from "./variables.ts";

export interface Parameter {
  readonly name: string;
  readonly fallback: Value | undefined;
}

function parseParameter(specifier: Value): Parameter {
  const fields = toList(specifier);
  const name = toText(fields[0] ?? "");
  if (fields.length > 2) throw new TclError(`too many fields in argument specifier "${toText(specifier)}"`);
  if (name === "") throw new TclError("argument with no name");
  if (splitElement(name)[1] !== undefined) throw new TclError(`formal parameter "${name}" is an array element`);
  if (name.includes("::")) throw new TclError(`formal parameter "${name}" is not a simple name`);
  return { name, fallback: fields[1] };
}

/** A `proc` or a lambda. */
export class Procedure {
  readonly parameters: readonly Parameter[];
  readonly signature: Value;
  readonly body: Literal;
  command: Command | undefined;
  private readonly variadic: boolean;

  constructor(parameters: Value, body: Literal) {
    this.parameters = toList(parameters).map(parseParameter);
    this.variadic = this.parameters.at(-1)?.name === "args";
    this.signature = parameters;
    this.body = body;
  }

  usage(name: string): string {
    const words = this.parameters.map(({ name, fallback }, index) => {
      if (fallback !== undefined) return quote(`?${name}?`);
      return this.variadic && index === this.parameters.length - 1 ? "?arg ...?" : quote(name);
    });
    return [name, ...words].join(" ");
  }

  private bind(args: readonly Value[], name: string): Map<string, Variable> {
    const { parameters, variadic } = this;
    if (args.length > parameters.length && !variadic) throw wrongArguments(this.usage(name));
    const locals = new Map<string, Variable>();
    for (let index = 0; index < parameters.length; index++) {
      const variable = new Variable();
      const rest = variadic && index === parameters.length - 1;
      variable.value = rest ? list(args.slice(index)) : (args[index] ?? parameters[index].fallback);
      if (variable.value === undefined) throw wrongArguments(this.usage(name));
      locals.set(parameters[index].name, variable);
    }
    return locals;
  }

  /** For a lambda, `lambda` is the term that `apply` was given. */
  call(interpreter: Interpreter, namespace: Namespace, name: string, args: readonly Value[], lambda?: Value): Outcome {
    const { frame: caller, nesting } = interpreter;
    if (nesting >= interpreter.recursionLimit) throw tooDeep();
    const locals = this.bind(args, lambda === undefined ? name : "apply lambdaExpr");
    // Through an ensemble the name is several words, but `info level` must give one that can be called.
    const called = this.command && name.includes(" ") ? this.command.fullName : name;
    const frame = new Frame(namespace, caller, called, lambda === undefined ? args : [lambda, ...args], locals);
    let outcome: Outcome;
    interpreter.frame = frame;
    interpreter.nesting = nesting + 1;
    try {
      outcome = runScript(interpreter, interpreter.compile(this.body));
      if (outcome instanceof Flow && (outcome.visibleCode === CODES.break || outcome.visibleCode === CODES.continue)) {
        throw strayFlow(outcome);
      }
    } catch (thrown) {
      if (thrown instanceof TclError) {
        thrown.leave(
          lambda === undefined ? `procedure "${shorten(name)}"` : `lambda term "${shorten(toText(lambda))}"`,
          this.body,
        );
      }
      throw thrown;
    } finally {
      interpreter.frame = caller;
      interpreter.nesting = nesting;
      if (frame.hasTraces) for (const [key, variable] of locals) clearVariable(variable, key);
    }
    if (!(outcome instanceof Flow && outcome.tailCall)) return leaveLevel(outcome);
    return runTailCalls(interpreter, outcome);
  }
}

function shorten(text: string): string {
  return text.length > 60 ? `${text.slice(0, 60)}...` : text;
}

/** A procedure that this loop called hands its own tail call back, so a chain of them takes no stack. */
function runTailCalls(interpreter: Interpreter, first: Flow): Outcome {
  const { tailCallDepth, depth } = interpreter;
  if (tailCallDepth === depth) return first;
  interpreter.tailCallDepth = depth;
  try {
    let outcome: Outcome = first;
    while (outcome instanceof Flow && outcome.tailCall) {
      interpreter.tick();
      outcome = outcome.tailCall();
    }
    return outcome;
  } finally {
    interpreter.tailCallDepth = tailCallDepth;
  }
}
