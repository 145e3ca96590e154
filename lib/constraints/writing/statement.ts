import type { Units } from "../../design/library/library.ts";
import { unescapeName } from "../../design/netlist/lookup.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { quote } from "../../tcl/index.ts";
import type { Origin } from "../model.ts";

/** An object by its full name, in which a backslash marks each `/` and bracket that is only a part of a name. */
export interface Reference {
  readonly kind: "port" | "pin" | "cell" | "net" | "design" | "clock" | "lib_cell" | "lib_pin";
  readonly name: string;
}

/** Quantities are in our units; several make a list. */
export type Operand =
  | string
  | number
  | { readonly amounts: readonly number[]; readonly unit?: keyof Units }
  | { readonly objects: readonly Reference[] };

export type Option = readonly [name: string, operand?: Operand];

/** One SDC command with nothing left to look up. It names objects, so it can pass from one design to another. */
export interface Statement {
  readonly command: string;
  readonly options: readonly Option[];
  readonly operands: readonly Operand[];
  readonly origin?: Origin;
}

export function time(...amounts: number[]): Operand {
  return { amounts, unit: "time" };
}

export function objects(...references: Reference[]): Operand {
  return { objects: references };
}

export function clocks(names: readonly string[]): Operand {
  return { objects: names.map((name) => ({ kind: "clock", name })) };
}

/** Options from a record: `true` is a flag, and `false` and `undefined` are left out. */
export function options(given: Readonly<Record<string, Operand | boolean | undefined>>): Option[] {
  return Object.entries(given).flatMap(([name, operand]): Option[] =>
    operand === undefined || operand === false ? [] : [operand === true ? [name] : [name, operand]],
  );
}

export function referencesIn(operand: Operand | undefined): readonly Reference[] {
  return typeof operand === "object" && "objects" in operand ? operand.objects : [];
}

export function referencesOf({ options, operands }: Statement): Reference[] {
  return [...options.map(([, operand]) => operand), ...operands].flatMap(referencesIn);
}

export function hasOption({ options }: Statement, name: string): boolean {
  return options.some(([each]) => each === name);
}

/** Undefined if that empties one of its lists: it would then mean something wider. */
export function mapReferences(
  statement: Statement,
  change: (reference: Reference, option: string | undefined) => readonly Reference[],
): Statement | undefined {
  const mapped = (operand: Operand, option?: string): Operand =>
    typeof operand === "object" && "objects" in operand
      ? { objects: operand.objects.flatMap((each) => change(each, option)) }
      : operand;
  const isEmpty = (operand: Operand | undefined): boolean =>
    typeof operand === "object" && "objects" in operand && operand.objects.length === 0;
  const all = statement.options.map(
    ([name, operand]): Option => (operand === undefined ? [name] : [name, mapped(operand, name)]),
  );
  const kept = all.filter(([name, operand]) => name !== "group" || !isEmpty(operand));
  const groups = (some: readonly Option[]): number => Math.min(2, some.filter(([name]) => name === "group").length);
  const operands = statement.operands.map((operand) => mapped(operand));
  if (groups(kept) < groups(all) || kept.some(([, operand]) => isEmpty(operand)) || operands.some(isEmpty))
    return undefined;
  return { ...statement, options: kept, operands };
}

export interface PrintStyle {
  readonly units: Units;
  /** Decimals; by default as many as the figure has. */
  readonly digits?: number;
  /** With it, names have backslashes only where they would otherwise find another object. */
  readonly netlist?: Netlist;
}

const FINDERS = { port: "findPort", pin: "findPin", cell: "findInstance", net: "findNet" } as const;

/** A pattern that matches only this name, and that Tcl takes literally between braces. */
function patternOf({ kind, name }: Reference, netlist: Netlist | undefined): string {
  let spelt = name;
  if (!(kind in FINDERS)) spelt = name.replaceAll("\\", "\\\\");
  else if (netlist && name.includes("\\") && !name.includes("\\\\")) {
    const finder = FINDERS[kind as keyof typeof FINDERS];
    if (netlist[finder](unescapeName(name)) === netlist[finder](name)) spelt = unescapeName(name);
  }
  // Tcl joins the lines at a backslash and a line feed even between braces, so a wildcard stands for that.
  return spelt.replace(/^[^\w\\\n\r]|[*?{}"\u2018-\u201d]|[^\S\n\r]/g, "\\$&").replace(/[\n\r]/g, "?");
}

function objectsText(references: readonly Reference[], { netlist }: PrintStyle): string {
  const queries = [...new Set(references.map(({ kind }) => kind))].map((kind) => {
    if (kind === "design") return "[current_design]";
    return `[get_${kind}s {${references
      .filter((each) => each.kind === kind)
      .map((each) => patternOf(each, netlist))
      .join(" ")}}]`;
  });
  return queries.length === 1 ? queries[0] : `[list ${queries.join(" ")}]`;
}

function operandText(operand: Operand, style: PrintStyle): string {
  if (typeof operand !== "object") return typeof operand === "string" ? quote(operand) : String(operand);
  if ("objects" in operand) return objectsText(operand.objects, style);
  const figures = operand.amounts.map((amount) => {
    const figure = amount / (operand.unit ? style.units[operand.unit] : 1);
    return style.digits === undefined ? String(Number(figure.toPrecision(14))) : figure.toFixed(style.digits);
  });
  return figures.length === 1 ? figures[0] : `{${figures.join(" ")}}`;
}

export function statementText({ command, options, operands }: Statement, style: PrintStyle): string {
  const words = options.map(([name, operand]) =>
    operand === undefined ? `-${name}` : `-${name} ${operandText(operand, style)}`,
  );
  const [first, ...rest] = operands.map((operand) => operandText(operand, style));
  const leadsWithValue = first !== undefined && referencesIn(operands[0]).length === 0;
  return (
    leadsWithValue
      ? [command, first, ...words, ...rest]
      : [command, ...words, ...(first === undefined ? [] : [first]), ...rest]
  ).join(" ");
}
