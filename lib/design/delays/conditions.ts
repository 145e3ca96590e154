import { unescapeSdfName } from "../../formats/sdf/entries.ts";
import type { Cell, Logic } from "../library/library.ts";
import { findPort } from "../library/ports.ts";

interface Conditional {
  readonly when?: Logic;
  readonly sdfCondition?: string;
}

/** Conditions are compared by truth table, up to this many inputs. */
const MAX_INPUTS = 10;
const MAX_TOKENS = 200;
const TOKEN = /[!=]==?|&&|\|\||[!~&|^()]|\d*'[bB][01]|(?:\\.|[\w[\]$])+/g;
const LEVELS: readonly RegExp[] = [/^\|\|$/, /^&&$/, /^\|$/, /^\^$/, /^&$/, /^[!=]==?$/];

export function isConditional({ when, sdfCondition }: Conditional): boolean {
  return when !== undefined || sdfCondition !== undefined;
}

/** Whether an SDF condition, without its blanks, is that of an arc or a check: by spelling, else by meaning. */
export function conditionMatches(cell: Cell, { when, sdfCondition }: Conditional, condition: string): boolean {
  if (sdfCondition?.replace(/\s/g, "") === condition) return true;
  const parsed = parseCondition(cell, condition);
  const own = when ?? (sdfCondition === undefined ? undefined : parseCondition(cell, sdfCondition));
  if (!parsed || !own) return false;
  const inputs = [...new Set([...inputsOf(parsed), ...inputsOf(own)])];
  if (inputs.length > MAX_INPUTS) return false;
  for (let row = 0; row < 1 << inputs.length; row++) {
    const level = (input: number | string): number => (row >> inputs.indexOf(input)) & 1;
    if (evaluate(parsed, level) !== evaluate(own, level)) return false;
  }
  return true;
}

export function formatCondition(cell: Cell, { when, sdfCondition }: Conditional): string | undefined {
  const format = (logic: Logic): string => {
    if (logic.op === "port") return cell.ports[logic.port].name;
    if (logic.op === "state") return logic.name;
    if (logic.op === "constant") return `1'b${logic.value}`;
    if (logic.op === "not") return `!${format(logic.operand)}`;
    return `(${format(logic.left)} ${{ and: "&&", or: "||", xor: "^" }[logic.op]} ${format(logic.right)})`;
  };
  return sdfCondition ?? (when && format(when));
}

function inputsOf(logic: Logic): (number | string)[] {
  if (logic.op === "constant") return [];
  if (logic.op === "port") return [logic.port];
  if (logic.op === "state") return [logic.name];
  return logic.op === "not" ? inputsOf(logic.operand) : [...inputsOf(logic.left), ...inputsOf(logic.right)];
}

function evaluate(logic: Logic, level: (input: number | string) => number): number {
  if (logic.op === "constant") return logic.value;
  if (logic.op === "port") return level(logic.port);
  if (logic.op === "state") return level(logic.name);
  if (logic.op === "not") return 1 - evaluate(logic.operand, level);
  const [left, right] = [evaluate(logic.left, level), evaluate(logic.right, level)];
  return logic.op === "and" ? left & right : logic.op === "or" ? left | right : left ^ right;
}

/** Undefined for anything beyond the Boolean operators. */
function parseCondition(cell: Cell, text: string): Logic | undefined {
  const tokens = [...(text.match(TOKEN) ?? [])];
  if (tokens.length > MAX_TOKENS || tokens.join("") !== text.replace(/\s/g, "")) return undefined;
  const operand = (): Logic | undefined => {
    const token = tokens.shift() ?? ")";
    if (token === "!" || token === "~") {
      const inner = operand();
      return inner && { op: "not", operand: inner };
    }
    if (token === "(") {
      const inner = expression(0);
      return tokens.shift() === ")" ? inner : undefined;
    }
    if (/^(\d*'[bB])?[01]$/.test(token)) return { op: "constant", value: token.endsWith("1") ? 1 : 0 };
    if (!/^[\w\\]/.test(token)) return undefined;
    const port = findPort(cell, unescapeSdfName(token));
    return port < 0 ? { op: "state", name: token } : { op: "port", port };
  };
  const expression = (level: number): Logic | undefined => {
    if (level === LEVELS.length) return operand();
    let left = expression(level + 1);
    while (left && LEVELS[level].test(tokens[0] ?? "")) {
      const [operator] = tokens.shift() ?? "";
      const right = expression(level + 1);
      if (!right) return undefined;
      const joined: Logic = { op: operator === "&" ? "and" : operator === "|" ? "or" : "xor", left, right };
      left = operator === "=" ? { op: "not", operand: joined } : joined;
    }
    return left;
  };
  const logic = expression(0);
  return tokens.length === 0 ? logic : undefined;
}
