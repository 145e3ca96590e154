import { didYouMean } from "../support/suggest.ts";
import { TclError } from "./errors.ts";
import { type Namespace, splitName } from "./namespace.ts";
import { list, toText, type Value } from "./values.ts";

export type TraceOperation = "read" | "write" | "unset" | "array";

export interface VariableTrace {
  readonly operations: readonly string[];
  /** Absent for the interpreter's own traces, which scripts do not see. */
  readonly script?: Value;
  fire(name: string, index: string | undefined, operation: TraceOperation): void;
}

/** A scalar, an array, a link made by `upvar`, or (with none of these) a name that is not set. */
export class Variable {
  value: Value | undefined = undefined;
  elements: Map<string, Variable> | undefined = undefined;
  link: Variable | undefined = undefined;
  traces: VariableTrace[] | undefined = undefined;
  /** Something links here, so `unset` must leave the entry in its table. */
  linked = false;
  /** Named by `variable`. */
  declared = false;
  tracing = false;
  isElement = false;

  get exists(): boolean {
    return this.value !== undefined || this.elements !== undefined;
  }

  get target(): Variable {
    return this.link ? this.link.target : this;
  }
}

/** Splits `a(b)` into the array's name and the index. */
export function splitElement(name: string): [name: string, index: string | undefined] {
  const open = name.endsWith(")") ? name.indexOf("(") : -1;
  return open < 0 ? [name, undefined] : [name.slice(0, open), name.slice(open + 1, -1)];
}

function shown(name: string, index: string | undefined): string {
  return index === undefined ? name : `${name}(${index})`;
}

function refusal(verb: string, name: string, index: string | undefined, reason: string, fix?: string): TclError {
  const lookup = reason === "no such variable" || reason === "variable isn't array";
  const errorCode = lookup
    ? list(["TCL", "LOOKUP", "VARNAME", name])
    : `TCL ${verb === "set" ? "WRITE" : "READ"} VARNAME`;
  return new TclError(`can't ${verb} "${shown(name, index)}": ${reason}`, { fix, errorCode });
}

const MOST_SUGGESTION_CANDIDATES = 2000;

function suggestFrom(name: string, table: ReadonlyMap<string, Variable> | undefined): string | undefined {
  if (!table || table.size > MOST_SUGGESTION_CANDIDATES) return undefined;
  return didYouMean(
    name,
    [...table.keys()].filter((key) => table.get(key)?.target.exists),
  );
}

/** One level of the call stack, and the variables that it sees. */
export class Frame {
  readonly namespace: Namespace;
  /** Only a procedure has locals. */
  readonly locals: Map<string, Variable> | undefined;
  readonly caller: Frame | undefined;
  readonly level: number;
  readonly name: string;
  readonly args: readonly Value[];
  /** A local may have unset traces to run when the procedure returns. */
  hasTraces = false;

  constructor(
    namespace: Namespace,
    caller?: Frame,
    name = "",
    args: readonly Value[] = [],
    locals?: Map<string, Variable>,
  ) {
    this.namespace = namespace;
    this.caller = caller;
    this.level = caller ? caller.level + 1 : 0;
    this.name = name;
    this.args = args;
    this.locals = locals;
  }

  /** The table that holds a name or would hold it, and its key there. */
  private home(name: string): [table: Map<string, Variable> | undefined, key: string] {
    const [qualifier, tail] = splitName(name);
    if (qualifier === undefined && this.locals) return [this.locals, name];
    const own = this.namespace.find(qualifier)?.variables;
    if (own?.has(tail)) return [own, tail];
    const global = this.namespace.root.find(qualifier)?.variables;
    return [global?.has(tail) ? global : own, tail];
  }

  /** The scalar or whole array of that name, with links followed. */
  find(name: string): Variable | undefined {
    let variable = (this.locals ?? this.namespace.variables).get(name);
    if (!variable) {
      const [table, key] = this.home(name);
      variable = table?.get(key);
    }
    return variable?.link ? variable.target : variable;
  }

  /** The variable or element, made (unset) if need be. */
  ensure(name: string, index?: string, verb = "set"): Variable {
    let variable = this.find(name);
    if (!variable) {
      const [table, key] = this.home(name);
      if (!table) throw refusal(verb, name, index, "parent namespace doesn't exist");
      table.set(key, (variable = new Variable()));
    }
    if (index === undefined) return variable;
    if (variable.value !== undefined || variable.isElement) throw refusal(verb, name, index, "variable isn't array");
    let element = (variable.elements ??= new Map()).get(index);
    if (!element) {
      variable.elements.set(index, (element = new Variable()));
      element.isElement = true;
    }
    return element;
  }

  /** The value of `name` or `name(index)` once read traces have run, or undefined. */
  peek(name: string, index?: string): Value | undefined {
    if (index === undefined && name.charCodeAt(name.length - 1) === 41) [name, index] = splitElement(name);
    const variable = this.find(name);
    if (!variable) return undefined;
    if (index === undefined) {
      if (variable.traces) fireTraces(undefined, variable, name, index, "read");
      return variable.value;
    }
    const element = variable.elements?.get(index);
    if (!variable.traces && !element?.traces) return element?.value;
    if (!variable.elements) return undefined;
    fireTraces(variable, element, name, index, "read");
    return variable.elements?.get(index)?.value;
  }

  get(name: string, index?: string): Value {
    const value = this.peek(name, index);
    if (value !== undefined) return value;
    throw index === undefined ? this.missing("read", ...splitElement(name)) : this.missing("read", name, index);
  }

  private missing(verb: string, name: string, index: string | undefined): TclError {
    const variable = this.find(name);
    if (!variable?.exists) {
      const isGlobal = this.locals && this.namespace.root.variables.get(name)?.exists;
      const fix = isGlobal ? `It is a global variable: write $::${name}.` : suggestFrom(name, this.home(name)[0]);
      return refusal(verb, name, index, "no such variable", fix);
    }
    if (index === undefined) return refusal(verb, name, index, "variable is array");
    if (!variable.elements) return refusal(verb, name, index, "variable isn't array");
    return refusal(verb, name, index, "no such element in array", suggestFrom(index, variable.elements));
  }

  /** Returns the value that the variable has once write traces have run. */
  set(name: string, value: Value, index?: string): Value {
    if (index === undefined && name.charCodeAt(name.length - 1) === 41) [name, index] = splitElement(name);
    const variable = this.ensure(name, index);
    if (variable.elements) throw refusal("set", name, index, "variable is array");
    variable.value = value;
    const array = index === undefined ? undefined : this.find(name);
    if (!variable.traces && !array?.traces) return value;
    fireTraces(array, variable, name, index, "write");
    return variable.value ?? "";
  }

  exists(fullName: string): boolean {
    const [name, index] = splitElement(fullName);
    try {
      return this.peek(name, index) !== undefined || (index === undefined && this.find(name)?.exists === true);
    } catch (thrown) {
      if (thrown instanceof TclError) return false;
      throw thrown;
    }
  }

  unset(fullName: string, complain = true): void {
    const [name, index] = splitElement(fullName);
    const whole = this.find(name);
    const variable = index === undefined ? whole : whole?.elements?.get(index);
    const error = complain && !variable?.exists ? this.missing("unset", name, index) : undefined;
    if (variable) {
      const [table, key] = index === undefined ? this.home(name) : [whole?.elements, index];
      if (!variable.linked) table?.delete(key);
      clearVariable(variable, name, index, index === undefined ? undefined : whole);
    }
    if (error) throw error;
  }

  /** Makes `name` in this frame another name for `target`. */
  link(name: string, target: Variable): void {
    if (splitElement(name)[1] !== undefined) {
      throw new TclError(
        `bad variable name "${name}": can't create a scalar variable that looks like an array element`,
      );
    }
    const [qualifier, key] = splitName(name);
    const table = qualifier === undefined && this.locals ? this.locals : this.namespace.find(qualifier)?.variables;
    if (!table) throw refusal("create", name, undefined, "parent namespace doesn't exist");
    const variable = table.get(key) ?? new Variable();
    if (variable === target) throw new TclError("can't upvar from variable to itself");
    if (variable.traces) throw new TclError(`variable "${name}" has traces: can't use for upvar`);
    if (variable.exists) throw new TclError(`variable "${name}" already exists`);
    variable.link = target;
    target.linked = true;
    table.set(key, variable);
  }
}

/** Empties a variable and runs its unset traces, whose errors Tcl ignores. */
export function clearVariable(variable: Variable, name: string, index?: string, array?: Variable): void {
  const { traces, elements } = variable;
  variable.value = variable.elements = variable.traces = undefined;
  variable.declared = false;
  for (const trace of [...(array?.tracing ? [] : (array?.traces ?? [])), ...(traces ?? [])]) {
    try {
      if (trace.operations.includes("unset")) trace.fire(name, index, "unset");
    } catch (thrown) {
      if (!(thrown instanceof TclError)) throw thrown;
    }
  }
  for (const [key, element] of elements ?? []) if (element.traces || element.linked) clearVariable(element, name, key);
}

/** Variables whose traces are running, so that `recover` can release them. */
export const tracingVariables: Variable[] = [];

export function fireTraces(
  array: Variable | undefined,
  variable: Variable | undefined,
  name: string,
  index: string | undefined,
  operation: TraceOperation,
): void {
  const guarded = variable ?? array;
  if (!guarded || guarded.tracing) return;
  guarded.tracing = true;
  tracingVariables.push(guarded);
  try {
    for (const owner of [array?.tracing && array !== guarded ? undefined : array, variable]) {
      for (const trace of owner?.traces ?? []) {
        if (trace.operations.includes(operation) && owner?.traces?.includes(trace)) trace.fire(name, index, operation);
      }
    }
  } catch (thrown) {
    if (!(thrown instanceof TclError)) throw thrown;
    const verb = operation === "write" ? "set" : operation === "array" ? "trace array" : operation;
    throw refusal(verb, name, index, toText(thrown.result ?? thrown.message), thrown.diagnostic.fix);
  } finally {
    guarded.tracing = false;
    tracingVariables.pop();
  }
}
