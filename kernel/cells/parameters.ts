import { InputError } from "../../lib/support/errors.ts";

/** A value for a variable of both languages. Tcl gets the text, so `0.80` stays as it was typed. */
export interface Parameter {
  readonly name: string;
  readonly text: string;
  readonly value: unknown;
}

/** The first line of the cell that papermill injects, and that `edgewise run` therefore injects too. */
const HEADING = "# Parameters";
const ASSIGNMENT = /^([A-Za-z_]\w*) ?= ?(.*)$/s;
const PYTHON_WORDS: Readonly<Record<string, string>> = { True: "true", False: "false", None: "null" };

function parseLiteral(text: string): unknown {
  const stringOrWord = /"(?:[^"\\]|\\.)*"|\b(?:True|False|None)\b/g;
  const json = text
    .replace(stringOrWord, (token) => PYTHON_WORDS[token] ?? token)
    .replace(/\\(?:x([\da-f]{2})|U([\da-f]{8})|.)/g, (all, short?: string, long?: string) => {
      const digits = short ?? long;
      return digits ? JSON.stringify(String.fromCodePoint(Number.parseInt(digits, 16))).slice(1, -1) : all;
    });
  return JSON.parse(json);
}

/** From `name=value` on a command line: a number or `true`/`false` if it reads as one, else a string. */
export function parseParameter(argument: string): Parameter {
  const [, name, text] = ASSIGNMENT.exec(argument) ?? [];
  if (name === undefined) {
    throw new InputError(`"${argument}" is no parameter.`, { fix: "Write name=value, such as period=0.8." });
  }
  const isLiteral = /^(true|false|-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d+)?)$/.test(text);
  return { name, text, value: isLiteral ? JSON.parse(text) : text };
}

export function writeParameterCell(parameters: readonly Parameter[]): string {
  const literal = ({ text, value }: Parameter): string => (typeof value === "number" ? text : JSON.stringify(value));
  return [HEADING, ...parameters.map((parameter) => `${parameter.name} = ${literal(parameter)}`)].join("\n");
}

/** Undefined for any other cell, such as Tcl that happens to start with the same comment. */
export function readParameterCell(code: string): Parameter[] | undefined {
  if (!code.startsWith(`${HEADING}\n`)) return undefined;
  const lines = code.split("\n").filter((line) => line.trim() !== "" && !line.startsWith("#"));
  try {
    return lines.map((line) => {
      const [, name, text] = ASSIGNMENT.exec(line) as RegExpExecArray;
      const value = parseLiteral(text);
      return { name, text: typeof value === "string" ? value : text, value };
    });
  } catch {
    return undefined;
  }
}
