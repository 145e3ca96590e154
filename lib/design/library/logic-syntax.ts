import { INPUT_LIMITS } from "../../formats/input/limits.ts";
import type { Logic } from "./library.ts";

const TOKEN = /[!'^*&+|()]|\\?"[^"]*"|(?:\\.|[^\s!'^*&+|()"\\])+|\S/g;
/** Each is a level of the tree, which others walk recursively. */
const MOST_TOKENS = 4000;

/**
 * A Liberty function. Inversion binds tightest, then `^`, then and (`*`, `&` or a space), then or (`+`, `|`).
 * Undefined if it is malformed or `resolve` does not know a name.
 */
export function parseLogic(text: string, resolve: (name: string) => Logic | undefined): Logic | undefined {
  const tokens = text.replace(/&&/g, "&").replace(/\|\|/g, "|").match(TOKEN) ?? [];
  let at = 0;
  let isSound = tokens.length <= MOST_TOKENS;

  const take = (...wanted: string[]): boolean => wanted.includes(tokens[at]) && ++at > 0;
  const startsOperand = (): boolean => at < tokens.length && !"'^*&+|)".includes(tokens[at]);
  const fail = (): Logic => {
    isSound = false;
    at = tokens.length;
    return { op: "constant", value: 0 };
  };
  const primary = (depth: number): Logic => {
    if (depth > INPUT_LIMITS.nesting || !startsOperand()) return fail();
    if (take("!")) return { op: "not", operand: operand(depth + 1) };
    if (take("(")) {
      const inner = sum(depth + 1);
      return take(")") ? inner : fail();
    }
    const name = tokens[at++].replace(/[\\"]/g, "");
    return name === "0" || name === "1" ? { op: "constant", value: name === "1" ? 1 : 0 } : (resolve(name) ?? fail());
  };
  const operand = (depth: number): Logic => {
    let logic = primary(depth);
    while (take("'")) logic = { op: "not", operand: logic };
    return logic;
  };
  const parity = (depth: number): Logic => {
    let left = operand(depth);
    while (take("^")) left = { op: "xor", left, right: operand(depth) };
    return left;
  };
  const product = (depth: number): Logic => {
    let left = parity(depth);
    while (take("*", "&") || startsOperand()) left = { op: "and", left, right: parity(depth) };
    return left;
  };
  const sum = (depth: number): Logic => {
    let left = product(depth);
    while (take("+", "|")) left = { op: "or", left, right: product(depth) };
    return left;
  };

  const logic = isSound ? sum(0) : undefined;
  return isSound && at === tokens.length ? logic : undefined;
}

/** How a function follows one of its ports, as bits: both where it is not unate, neither where it ignores the port. */
export const POSITIVE = 1;
export const NEGATIVE = 2;
export const NON_UNATE = 3;

export function invertSense(sense: number): number {
  return sense === POSITIVE || sense === NEGATIVE ? NON_UNATE - sense : sense;
}

export function senseOf(logic: Logic | undefined, port: number): number {
  switch (logic?.op) {
    case "port":
      return logic.port === port ? POSITIVE : 0;
    case "not":
      return invertSense(senseOf(logic.operand, port));
    case "and":
    case "or":
      return senseOf(logic.left, port) | senseOf(logic.right, port);
    case "xor":
      return senseOf(logic.left, port) | senseOf(logic.right, port) ? NON_UNATE : 0;
    default:
      return 0;
  }
}

export function statesOf(logic: Logic | undefined): string[] {
  if (logic === undefined || logic.op === "port" || logic.op === "constant") return [];
  if (logic.op === "state") return [logic.name];
  return logic.op === "not" ? statesOf(logic.operand) : [...statesOf(logic.left), ...statesOf(logic.right)];
}
