import { type Netlist, TOP } from "../../design/netlist/netlist.ts";
import { UNIT_KINDS, unitName } from "../../support/units.ts";
import { quote } from "../../tcl/index.ts";
import type { Constraints } from "../model.ts";
import { RULE_VARIABLES, ruleText, STANDARD_RULES, type VariableRule } from "../timing-rules.ts";
import { clockStatements } from "./clock-statements.ts";
import {
  conditionStatements,
  delayStatements,
  driveAndLoadStatements,
  keptStatements,
} from "./environment-statements.ts";
import { checkStatements, constantStatements, exceptionStatement, portDelayStatements } from "./path-statements.ts";
import { mapReferences, type PrintStyle, type Statement, statementText, time } from "./statement.ts";
import { Writer } from "./writer.ts";

function* ruleStatements({ constraints: { rules, ruleSettings } }: Writer): Generator<Statement> {
  for (const [rule, variable] of Object.entries(RULE_VARIABLES) as [VariableRule, string][]) {
    const value = rules[rule];
    if (ruleText(value, 1) === ruleText(STANDARD_RULES[rule], 1)) continue;
    const operand = typeof value === "object" ? time(...value) : ruleText(value, 1);
    yield { command: "set", options: [], operands: [variable, operand], origin: ruleSettings.get(rule)?.origin };
  }
  if (rules.delayCalculator === "lumped_cap")
    yield { command: "set_delay_calculator", options: [], operands: ["lumped_cap"] };
}

function* exceptionStatements(writer: Writer): Generator<Statement> {
  for (const exception of writer.constraints.exceptions.values()) yield exceptionStatement(writer, exception);
}

const PARTS = [
  ruleStatements,
  conditionStatements,
  clockStatements,
  portDelayStatements,
  constantStatements,
  exceptionStatements,
  checkStatements,
  driveAndLoadStatements,
  delayStatements,
  keptStatements,
];

/** Statements that give the same timing. With `isExpanded`, each sets one bound and one edge. */
export function* statementsOf(netlist: Netlist, constraints: Constraints, isExpanded = false): Generator<Statement> {
  const writer = new Writer(netlist, constraints, isExpanded);
  for (const part of PARTS) {
    for (const statement of part(writer)) {
      // What names only deleted objects or clocks has no effect, and could not be read back.
      const live = mapReferences(statement, (each) =>
        each.kind !== "clock" || constraints.clocks.has(each.name) ? [each] : [],
      );
      if (live) yield live;
    }
  }
}

export interface FileStyle extends PrintStyle {
  readonly netlist: Netlist;
  readonly version?: string;
  /** Says what the file is. */
  readonly heading?: string;
  /** Why a statement must be left as a comment, if it must. */
  objection?(statement: Statement): string | undefined;
}

function comment(text: string): string {
  return text.replace(/^/gm, "# ").replace(/\\$/gm, "\\ ");
}

/** The lines of a constraint file. */
export function* sdcLines(statements: Iterable<Statement>, style: FileStyle): Generator<string> {
  const { netlist, units, version = "2.1", heading } = style;
  if (heading) yield `${comment(heading)}\n`;
  yield `set sdc_version ${version}\ncurrent_design ${quote(netlist.cellOf(TOP).name)}\n`;
  const stated = UNIT_KINDS.slice(0, 3).map((kind) => `-${kind} ${unitName(kind, units[kind]).replace("ohm", "Ohm")}`);
  yield `${Number(version) < 1.7 ? "# " : ""}set_units ${stated.join(" ")}\n`;
  for (const statement of statements) {
    const objection = style.objection?.(statement);
    const text = statementText(statement, style);
    if (statement.origin?.implied) yield `${comment(`Implied: ${statement.origin.text}`)}\n`;
    yield `${objection ? comment(`${objection}: ${text}`) : text}\n`;
  }
}
