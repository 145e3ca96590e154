import type { Constraints } from "../../constraints/model.ts";
import {
  clocks,
  mapReferences,
  type Option,
  type Reference,
  referencesIn,
  referencesOf,
  type Statement,
} from "../../constraints/writing/statement.ts";
import { statementsOf } from "../../constraints/writing/write-sdc.ts";
import { Timer } from "../../timing/timer.ts";
import type { Block } from "./block.ts";
import { type Comparison, compareConstraints } from "./compare.ts";
import { Demotion } from "./demote.ts";
import { PromotedClocks } from "./promote-clocks.ts";
import {
  areClocksCut,
  CLOCK_COMMANDS,
  clockReferences,
  type Decision,
  EXCEPTION_COMMANDS,
  endOf,
  isClock,
  keyOf,
  withoutOptions,
} from "./rewriting.ts";

export interface Promotion {
  /** To be applied after the design's own. */
  readonly statements: readonly Statement[];
  readonly decisions: readonly Decision[];
  /** Between the block's registers: the design with these statements, against the block's own constraints. */
  readonly inside: Comparison;
  /** On the paths that do not touch the block: the design with these statements, against the design without. */
  readonly outside: Comparison;
}

/** On a port, these describe what is outside the block. */
const SURROUNDINGS =
  /^set_(input_delay|output_delay|drive|driving_cell|input_transition|load|fanout_load|port_fanout_number|ideal_.*)$/;

class Promoter {
  readonly statements: Statement[];
  readonly decisions: Decision[] = [];
  private readonly block: Block;
  private readonly design: Constraints;
  private readonly own: Constraints;
  private readonly clocks: PromotedClocks;
  private readonly known: Set<string>;

  constructor(block: Block, design: Constraints, own: Constraints) {
    this.block = block;
    this.design = design;
    this.own = own;
    const all = [...statementsOf(block.alone.netlist, own)];
    const isDefinition = ({ command }: Statement): boolean => CLOCK_COMMANDS.includes(command);
    this.clocks = new PromotedClocks(block, design, own, all.filter(isDefinition), this.decisions);
    this.statements = [...this.clocks.statements];
    this.known = new Set([...statementsOf(block.top.netlist, design)].map(keyOf));
    for (const statement of all) if (!isDefinition(statement)) this.promote(statement);
  }

  private promote(statement: Statement): void {
    const { command } = statement;
    const named = referencesOf(statement);
    const isOnPort = named.some(({ kind }) => kind === "port");
    const isOwn = ({ kind, name }: Reference): boolean =>
      kind === "clock" ? this.clocks.added.has(name) : !kind.startsWith("lib") && kind !== "design";
    const moved = this.moved(statement);
    if (command === "set_clock_groups") this.promoteGroups(statement);
    else if (moved && this.known.has(keyOf(moved))) this.drop("the design has it already", statement);
    else if (EXCEPTION_COMMANDS.includes(command) || command === "group_path") this.promotePaths(statement);
    else if (isOnPort && SURROUNDINGS.test(command))
      this.drop("in the design, the logic outside takes its place", statement);
    else if (isOnPort && /^set_(case_analysis|logic_)/.test(command)) this.checkConstant(statement);
    else if (moved && named.some(isOwn)) this.keep(moved, statement);
    else if (!moved) this.drop("it is about a virtual clock", statement);
    else
      this.drop(
        named.some(isClock) ? "the design's figures for its own clock apply" : "it would change the whole design",
        statement,
      );
  }

  private moved(statement: Statement): Statement | undefined {
    return mapReferences(statement, (each) =>
      isClock(each) ? clockReferences(this.clocks.names.get(each.name) ?? []) : [this.block.outward(each)],
    );
  }

  private keep(promoted: Statement, original: Statement, reason?: string): void {
    if (this.known.has(keyOf(promoted))) {
      this.drop("the design has it already", original);
      return;
    }
    this.known.add(keyOf(promoted));
    this.statements.push(promoted);
    const action = reason ? "rewritten" : "kept";
    this.decisions.push({
      action,
      reason: reason ?? "its names get the block's path",
      statement: promoted,
      origin: original.origin,
    });
  }

  private drop(reason: string, statement: Statement, action: Decision["action"] = "dropped"): void {
    this.decisions.push({ action, reason, statement });
  }

  private checkConstant(statement: Statement): void {
    const { netlist } = this.block.top;
    const pin = netlist.findPin(this.block.outward(referencesOf(statement)[0]).name);
    const value = this.clocks.timing.constantAt(netlist.pinsAcross(pin).inside[0] ?? pin)?.value;
    const wanted = { set_logic_zero: 0, set_logic_one: 1 }[statement.command] ?? statement.operands[0];
    if (value === wanted || statement.command === "set_logic_dc")
      this.drop("the design gives this pin its value", statement);
    else
      this.drop(
        value === undefined ? "in the design this pin is not constant" : `in the design this pin is ${value}`,
        statement,
        "conflict",
      );
  }

  /** The ports whose delays count from any of these virtual clocks. */
  private portsOf(virtualClocks: readonly Reference[], end: "from" | "to"): Reference[] {
    const { netlist } = this.block.alone;
    const delays = [...this.own[end === "from" ? "inputDelays" : "outputDelays"].entries()];
    const chosen = delays.filter(([, some]) =>
      some.some(({ clock }) => virtualClocks.some(({ name }) => name === clock)),
    );
    return chosen.map(([pin]) => ({ kind: "port", name: netlist.pinName(pin, true) }));
  }

  /** The forms that one end of an exception takes in the design, where ports and virtual clocks become `-through` its pins. */
  private formsOf(statement: Statement, end: "from" | "to", needsAnchor: boolean): Option[][] {
    const option = endOf(statement, end);
    if (!option) return [[]];
    const [name, operand] = option;
    const named = referencesIn(operand);
    const isVirtual = (each: Reference): boolean => isClock(each) && !this.clocks.names.has(each.name);
    const through = (references: readonly Reference[], as = "through"): Option[] => [[as, { objects: references }]];
    const inner = named.filter((each) => each.kind !== "port" && !isClock(each));
    const real = named.filter((each) => isClock(each) && !isVirtual(each));
    const isShared = real.some((each) => !this.clocks.added.has(each.name));
    const anchor = needsAnchor && isShared ? through(this.block.registers(end === "from" ? "outputs" : "checked")) : [];
    const byClock = (references: readonly Reference[]): Option[] =>
      end === "from" ? [[name, { objects: references }], ...anchor] : [...anchor, [name, { objects: references }]];
    const forms = [
      ...(anchor.length > 0 ? [through(inner, name), byClock(real)] : [through([...real, ...inner], name)]),
      through(
        named.filter(({ kind }) => kind === "port"),
        name.replace(end, "through"),
      ),
      through(this.portsOf(named.filter(isVirtual), end)),
    ];
    return forms.filter((form) => form.every(([, each]) => referencesIn(each).length > 0));
  }

  private promotePaths(statement: Statement): void {
    const ends = (["from", "to"] as const).map((end) => endOf(statement, end));
    const middle = withoutOptions(statement, ...ends.flatMap((option) => option?.[0] ?? []));
    const isInner = (each: Reference): boolean =>
      !isClock(each) || this.clocks.added.has(each.name) || !this.clocks.names.has(each.name);
    const lists = statement.options.map(([, operand]) => referencesIn(operand)).filter((list) => list.length > 0);
    // One that names only the design's clocks, or nothing, would cover the paths outside the block too.
    const needsAnchor = !lists.some((list) => list.every(isInner));
    const everywhere: Option[][] = lists.length === 0 ? [[["to", { objects: this.block.registers() }]]] : [[]];
    const [starts, finishes] = (["from", "to"] as const).map((end) => this.formsOf(statement, end, needsAnchor));
    for (const [from, to] of starts.flatMap((start) =>
      (ends[1] ? finishes : everywhere).map((finish) => [start, finish]),
    )) {
      const crossesBoundary = [from, to].some((form) => form.length === 1 && form[0][0].endsWith("through"));
      const promoted = this.moved({ ...middle, options: [...from, ...middle.options, ...to] });
      if (!promoted) continue;
      if (crossesBoundary && statement.command.endsWith("_delay")) {
        this.drop("it counts from or to a port; in the design the path goes on", statement, "conflict");
      } else
        this.keep(
          promoted,
          statement,
          crossesBoundary
            ? "a port becomes a pin that paths pass through"
            : needsAnchor
              ? "it is confined to the block"
              : undefined,
        );
    }
  }

  /** Groups hold for the whole design, so between clocks that also run outside they become false paths inside. */
  private promoteGroups(statement: Statement): void {
    const names = [...this.clocks.names.keys()];
    const groups = statement.options
      .filter(([name]) => name === "group")
      .map(([, operand]) => referencesIn(operand).map(({ name }) => name));
    if (groups.length === 1) groups.push(names.filter((name) => !groups[0].includes(name)));
    const inDesign = (clock: string): readonly string[] => this.clocks.names.get(clock) ?? [];
    const pairs = groups.flatMap((group, index) =>
      group.flatMap((one) =>
        groups
          .slice(index + 1)
          .flat()
          .map((other) => [one, other]),
      ),
    );
    const open = pairs.filter(([one, other]) =>
      inDesign(one).some((a) => inDesign(other).some((b) => !areClocksCut(this.design, a, b))),
    );
    if (open.length === 0 || statement.options.some(([name]) => name === "allow_paths")) {
      this.drop("it cuts nothing that the design times", statement);
      return;
    }
    for (const pair of open) {
      if (pair.some((clock) => this.clocks.added.has(clock))) {
        const options = [
          ...withoutOptions(statement, "group", "name").options,
          ...pair.map((clock): Option => ["group", clocks(inDesign(clock))]),
        ];
        this.keep({ ...statement, options }, statement);
        continue;
      }
      for (const [from, to] of [pair, pair.toReversed()]) {
        this.promotePaths({
          ...statement,
          command: "set_false_path",
          options: [
            ["from", clocks([from])],
            ["to", clocks([to])],
          ],
        });
      }
    }
  }
}

export function promotedStatements(
  block: Block,
  design: Constraints,
  own: Constraints,
): Pick<Promotion, "statements" | "decisions"> {
  const { statements, decisions } = new Promoter(block, design, own);
  return { statements, decisions };
}

/** Rewrites the constraints of a block's module for its instance in the design, and checks the result by comparison. */
export function promoteBlock(block: Block, design: Constraints, own: Constraints): Promotion {
  const { top, alone } = block;
  const { statements, decisions } = promotedStatements(block, design, own);
  const promoted = top.load([...statementsOf(top.netlist, design), ...statements]);
  const outside = compareConstraints(top, design, promoted, {
    names: ["the design before", "the design after"],
    ignoring: block.pathsTouching,
  });

  // What surrounds the block is no part of what is promoted, yet its slews reach the paths inside.
  const bare = (some: readonly Statement[]): Constraints =>
    alone.load(
      some.filter(
        (each) => !(SURROUNDINGS.test(each.command) && referencesOf(each).some(({ kind }) => kind === "port")),
      ),
    );
  const seen = new Demotion(block, promoted, new Timer(top.netlist, promoted, top.corner, top.monitor)).statements();
  const names = ["the block's own", "the design after"] as const;
  const inside = compareConstraints(alone, bare([...statementsOf(alone.netlist, own)]), bare(seen), {
    names,
    ignoring: block.pathsAtPorts,
  });
  return { statements, decisions, inside, outside };
}
