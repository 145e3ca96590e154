import {
  clocks,
  hasOption,
  type Operand,
  type Option,
  type Reference,
  referencesIn,
  type Statement,
} from "../../constraints/writing/statement.ts";
import { registerPorts } from "../../design/library/register-ports.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import type { MergedClocks, ModeToMerge } from "./merge-clocks.ts";
import {
  CLOCK_COMMANDS,
  type Decision,
  EXCEPTION_COMMANDS,
  endOf,
  isClock,
  keyOf,
  withOptions,
  withoutOptions,
} from "./rewriting.ts";

/** These take paths or delays away, so they hold for the merge only if they hold for every mode. */
const NEEDS_AGREEMENT = /^set_(case_analysis|logic_|disable_|sense|ideal_|assigned_)/;
const LARGEST_IS_TIGHTEST =
  /^set_(clock_uncertainty|clock_gating_check|data_check|min_pulse_width|min_capacitance|fanout_load|system_jitter)$/;
const SMALLEST_IS_TIGHTEST = /^set_max_(transition|capacitance|fanout|time_borrow)$/;
/** The largest is tightest for late delays, and the smallest for early ones. */
const BOUNDS = /^set_(load|drive|input_transition|resistance|port_fanout_number|timing_derate)$/;
/** A later one overrides an earlier one, whatever these options say. */
const CHOICES: Readonly<Record<string, readonly string[]>> = {
  set_driving_cell: [
    "lib_cell",
    "library",
    "pin",
    "from_pin",
    "input_transition_rise",
    "input_transition_fall",
    "multiply_by",
  ],
  set_wire_load_model: ["name"],
  set_operating_conditions: ["analysis_type", "min", "max"],
};

function figureIn(operand: Operand | undefined): number | undefined {
  return typeof operand === "object"
    ? "amounts" in operand
      ? operand.amounts[0]
      : undefined
    : typeof operand === "number"
      ? operand
      : undefined;
}

function figureOf({ options, operands }: Statement): number {
  return (
    [...operands, ...options.map(([, operand]) => operand)].map(figureIn).find((figure) => figure !== undefined) ?? 0
  );
}

/** Equal for statements that set the same thing, to whatever value. */
function subjectOf(statement: Statement): string {
  const { command, options, operands } = withoutOptions(statement, ...(CHOICES[statement.command] ?? []));
  if (command === "set") return `set ${operands[0]}`;
  if (
    command === "group_path" ||
    NEEDS_AGREEMENT.test(command) ||
    EXCEPTION_COMMANDS.includes(command) ||
    command.endsWith("put_delay")
  )
    return keyOf(statement);
  const blanked = options.map(
    ([name, operand]): Option => (figureIn(operand) === undefined ? [name, operand] : [name]),
  );
  return keyOf({ command, options: blanked, operands: operands.filter((operand) => referencesIn(operand).length > 0) });
}

/** Merges everything but the clocks and their groups. */
export class StatementMerger {
  readonly merged: Statement[] = [];
  /** Whether the merge may have paths that no mode has. */
  hasDroppedConstants = false;
  private readonly netlist: Netlist;
  private readonly modes: readonly ModeToMerge[];
  private readonly clocks: MergedClocks;
  private readonly decisions: Decision[];

  constructor(netlist: Netlist, modes: readonly ModeToMerge[], mergedClocks: MergedClocks, decisions: Decision[]) {
    this.netlist = netlist;
    this.modes = modes;
    this.clocks = mergedClocks;
    this.decisions = decisions;
    const bySubject = new Map<string, Map<ModeToMerge, Statement>>();
    for (const mode of modes) {
      const others = mode.statements.filter(
        ({ command }) => !CLOCK_COMMANDS.includes(command) && command !== "set_clock_groups",
      );
      for (const statement of others.flatMap((each) => mergedClocks.translate(mode, each))) {
        const subject = subjectOf(statement);
        bySubject.set(subject, (bySubject.get(subject) ?? new Map()).set(mode, statement));
      }
    }
    for (const versions of bySubject.values()) this.merge([...versions.values()], [...versions.keys()]);
  }

  private merge(versions: readonly Statement[], having: readonly ModeToMerge[]): void {
    const [first] = versions;
    const { command } = first;
    const lacking = this.concerned(first).filter((mode) => !having.includes(mode));
    const isUnanimous = lacking.length === 0 && versions.every((each) => keyOf(each) === keyOf(first));
    const only = `only ${having.map(({ name }) => name).join(" and ")} ${having.length > 1 ? "have" : "has"} it`;
    if (command.endsWith("put_delay")) this.merged.push(withOptions(first, ["add_delay"]));
    else if (isUnanimous || command === "group_path") this.merged.push(first);
    else if (EXCEPTION_COMMANDS.includes(command)) this.mergeException(first, having, only);
    else if (NEEDS_AGREEMENT.test(command)) {
      this.hasDroppedConstants = true;
      this.decide("dropped", only, first);
    } else if (LARGEST_IS_TIGHTEST.test(command) || SMALLEST_IS_TIGHTEST.test(command) || BOUNDS.test(command)) {
      this.mergeFigures(versions, lacking.length > 0);
    } else {
      this.merged.push(first);
      this.decide("conflict", `the modes do not agree, and that of ${having[0].name} is used`, first);
    }
  }

  /** The modes in which a statement could apply: those that have one of the clocks of each of its lists. */
  private concerned({ options, operands }: Statement): ModeToMerge[] {
    const lists = [...options.map(([, operand]) => operand), ...operands]
      .map(referencesIn)
      .filter((list) => list.length > 0 && list.every(isClock));
    return this.modes.filter((mode) =>
      lists.every((list) => list.some(({ name }) => this.clocks.modesOf(name).includes(mode))),
    );
  }

  private mergeFigures(versions: readonly Statement[], isLacking: boolean): void {
    const { command } = versions[0];
    const isEarly = hasOption(versions[0], "min") || hasOption(versions[0], "early");
    const sign = SMALLEST_IS_TIGHTEST.test(command) || (BOUNDS.test(command) && isEarly) ? -1 : 1;
    const tightest = versions.reduce((best, each) => (sign * figureOf(each) > sign * figureOf(best) ? each : best));
    const unset = command === "set_timing_derate" && !hasOption(tightest, "increment") ? 1 : 0;
    if (isLacking && BOUNDS.test(command) && sign * unset > sign * figureOf(tightest)) {
      this.decide("dropped", `for ${isEarly ? "early" : "late"} delays, a mode without it is tighter`, tightest);
      return;
    }
    this.merged.push(tightest);
    this.decide("kept", "it is the tightest of the modes' figures", tightest);
  }

  private mergeException(statement: Statement, having: readonly ModeToMerge[], only: string): void {
    const confined = this.confined(statement, this.clocks.privateTo(having));
    const isDelay = statement.command.endsWith("_delay");
    if (confined ?? isDelay) this.merged.push(confined ?? statement);
    if (confined) this.decide("rewritten", `${only}, so it is confined to their clocks`, confined);
    else
      this.decide(isDelay ? "kept" : "dropped", `${only}, and no clock tells their paths from the others'`, statement);
  }

  /** The exception for just the paths that one of these clocks launches or captures. */
  private confined(statement: Statement, own: readonly string[]): Statement | undefined {
    if (own.length === 0) return undefined;
    const ends = (["from", "to"] as const).map((end) => ({ end, option: endOf(statement, end) }));
    for (const { option } of ends) {
      const named = referencesIn(option?.[1]);
      const left = named.filter(({ name }) => own.includes(name));
      if (option && named.every(isClock) && left.length > 0)
        return withOptions(statement, [option[0], { objects: left }]);
    }
    const open = ends.find(({ option }) => !option);
    if (open) return withOptions(statement, [open.end, clocks(own)]);
    const [name, operand] = ends[0].option as Option;
    const starts = referencesIn(operand).flatMap((reference) => this.firstStepsOf(reference));
    if (name !== "from" || starts.length === 0 || statement.command.endsWith("_delay")) return undefined;
    return {
      ...statement,
      options: [["from", clocks(own)], ["through", { objects: starts }], ...withoutOptions(statement, name).options],
    };
  }

  /** What every path from a start passes through first. */
  private firstStepsOf(reference: Reference): Reference[] {
    const { netlist } = this;
    if (reference.kind !== "cell" && reference.kind !== "pin") return reference.kind === "port" ? [reference] : [];
    const instance =
      reference.kind === "cell"
        ? netlist.findInstance(reference.name)
        : netlist.pinInstance[netlist.findPin(reference.name)];
    const ports = registerPorts(netlist.cellOf(instance));
    if (!ports || ports.isLatch || ports.clocks.length > 1) return [];
    const isStart =
      reference.kind === "cell" ||
      netlist.findPin(reference.name) === netlist.instanceFirstPin[instance] + ports.clocks[0].port;
    return isStart
      ? ports.outputs.map((port) => ({
          kind: "pin",
          name: netlist.pinName(netlist.instanceFirstPin[instance] + port, true),
        }))
      : [];
  }

  private decide(action: Decision["action"], reason: string, statement: Statement): void {
    this.decisions.push({ action, reason, statement });
  }
}
