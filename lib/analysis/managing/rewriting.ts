import type { Constraints, Origin } from "../../constraints/model.ts";
import {
  type Option,
  type Reference,
  referencesIn,
  type Statement,
  statementText,
} from "../../constraints/writing/statement.ts";
import { type Netlist, TOP } from "../../design/netlist/netlist.ts";
import type { Bench } from "./compare.ts";

/** A design that statements can be tried on. What is checked is then what is written. */
export interface Target extends Bench {
  load(statements: readonly Statement[]): Constraints;
}

/** What became of one constraint, for the user to review. */
export interface Decision {
  readonly action: "kept" | "rewritten" | "added" | "dropped" | "conflict";
  readonly reason: string;
  readonly statement: Statement;
  readonly origin?: Origin;
}

export const EXCEPTION_COMMANDS = ["set_false_path", "set_multicycle_path", "set_max_delay", "set_min_delay"];
export const CLOCK_COMMANDS = ["create_clock", "create_generated_clock"];

const OUR_UNITS = { time: 1, capacitance: 1, resistance: 1, voltage: 1, current: 1, power: 1 };

/** Equal for statements that say the same, in whatever order they list their objects. */
export function keyOf(statement: Statement): string {
  const sorted = ([name, operand]: Option): Option => {
    const references = referencesIn(operand);
    return references.length > 1
      ? [name, { objects: references.toSorted((a, b) => (a.kind + a.name < b.kind + b.name ? -1 : 1)) }]
      : [name, operand];
  };
  return statementText(
    { ...statement, options: withoutOptions(statement, "comment").options.map(sorted) },
    { units: OUR_UNITS },
  );
}

export function withoutOptions(statement: Statement, ...names: string[]): Statement {
  return { ...statement, options: statement.options.filter(([name]) => !names.includes(name)) };
}

export function withOptions(statement: Statement, ...options: Option[]): Statement {
  return {
    ...statement,
    options: [...options, ...withoutOptions(statement, ...options.map(([name]) => name)).options],
  };
}

export function nameOf({ options }: Statement): string {
  return String(options.find(([name]) => name === "name")?.[1]);
}

export function clockReferences(names: readonly string[]): Reference[] {
  return names.map((name) => ({ kind: "clock", name }));
}

export function pinReference(netlist: Netlist, pin: number): Reference {
  return { kind: netlist.pinInstance[pin] === TOP ? "port" : "pin", name: netlist.pinName(pin, true) };
}

export function isClock({ kind }: Reference): boolean {
  return kind === "clock";
}

/** The `-from` or `-to` option of an exception, in any of its forms. */
export function endOf({ options }: Statement, end: "from" | "to"): Option | undefined {
  return options.find(([name]) => name === end || name.endsWith(`_${end}`));
}

export function unusedName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let number = 2; isTaken(name); number++) name = `${wanted}_${number}`;
  return name;
}

export function areClocksCut({ clockGroups }: Constraints, one: string, other: string): boolean {
  return [...clockGroups.values()].some(({ groups, allowPaths }) => {
    const [a, b] = [one, other].map((clock) => groups.findIndex((group) => group.includes(clock)));
    return !allowPaths && a !== b && (groups.length === 1 || (a >= 0 && b >= 0));
  });
}
