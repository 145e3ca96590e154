import type { Logic } from "../../design/library/library.ts";

export const UNKNOWN = 2;
/** 0, 1 or UNKNOWN for each port of a cell. */
export type PortValues = ArrayLike<number>;

/** Past this many free inputs a function is not enumerated: it counts as unknown and non-unate, which is safe. */
const MOST_FREE_INPUTS = 12;

type Variable = number | string;

function collectFree(logic: Logic, values: PortValues, into: Variable[]): Variable[] {
  if (logic.op === "not") return collectFree(logic.operand, values, into);
  if (logic.op === "constant") return into;
  if (logic.op === "port" || logic.op === "state") {
    const variable = logic.op === "port" ? logic.port : logic.name;
    const isFree = logic.op === "state" || values[logic.port] === UNKNOWN;
    if (isFree && !into.includes(variable)) into.push(variable);
    return into;
  }
  return collectFree(logic.right, values, collectFree(logic.left, values, into));
}

/** Bit `i` of `assignment` is the value of `free[i]`. */
function evaluate(logic: Logic, values: PortValues, free: readonly Variable[], assignment: number): number {
  switch (logic.op) {
    case "constant":
      return logic.value;
    case "state":
      return (assignment >> free.indexOf(logic.name)) & 1;
    case "port":
      return values[logic.port] === UNKNOWN ? (assignment >> free.indexOf(logic.port)) & 1 : values[logic.port];
    case "not":
      return 1 - evaluate(logic.operand, values, free, assignment);
    default: {
      const left = evaluate(logic.left, values, free, assignment);
      const right = evaluate(logic.right, values, free, assignment);
      if (logic.op === "xor") return left ^ right;
      return logic.op === "and" ? left & right : left | right;
    }
  }
}

/** The value that the function has whatever its unknown inputs are, or UNKNOWN. */
export function valueUnder(logic: Logic, values: PortValues): number {
  const free = collectFree(logic, values, []);
  if (free.length > MOST_FREE_INPUTS) return UNKNOWN;
  const first = evaluate(logic, values, free, 0);
  for (let assignment = 1; assignment < 1 << free.length; assignment++) {
    if (evaluate(logic, values, free, assignment) !== first) return UNKNOWN;
  }
  return first;
}

export function mentions(logic: Logic, port: number): boolean {
  if (logic.op === "port") return logic.port === port;
  if (logic.op === "not") return mentions(logic.operand, port);
  return "left" in logic && (mentions(logic.left, port) || mentions(logic.right, port));
}

export const FOLLOWS = 1;
export const INVERTS = 2;

/** How the function can answer a change of an unknown port: FOLLOWS, INVERTS, both, or 0 for not at all. */
export function senseUnder(logic: Logic, port: number, values: PortValues): number {
  const free = collectFree(logic, values, [port]);
  if (free.length > MOST_FREE_INPUTS) return FOLLOWS | INVERTS;
  let sense = 0;
  for (let assignment = 0; assignment < 1 << free.length; assignment += 2) {
    const change = evaluate(logic, values, free, assignment + 1) - evaluate(logic, values, free, assignment);
    if (change !== 0) sense |= change > 0 ? FOLLOWS : INVERTS;
  }
  return sense;
}
