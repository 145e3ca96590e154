import type { Constraints } from "../../constraints/model.ts";
import {
  clocks,
  mapReferences,
  type Option,
  objects,
  options,
  referencesOf,
  type Statement,
} from "../../constraints/writing/statement.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { appendTo } from "../../support/multimap.ts";
import type { Timing } from "../../timing/types.ts";
import { shareSource } from "../insight/clock-relations.ts";
import {
  areClocksCut,
  CLOCK_COMMANDS,
  clockReferences,
  type Decision,
  isClock,
  keyOf,
  nameOf,
  pinReference,
  unusedName,
  withOptions,
  withoutOptions,
} from "./rewriting.ts";

export interface ModeToMerge {
  readonly name: string;
  readonly constraints: Constraints;
  readonly timing: Timing;
  /** Expanded: one for each bound and edge. */
  readonly statements: readonly Statement[];
}

/** What makes a clock arrive when it does: clocks that differ in these are not the same clock. */
const NETWORK_COMMANDS = ["set_clock_latency", "set_propagated_clock", "set_clock_transition", "set_input_jitter"];

/** The clocks of a merged mode, and which clock of which mode each stands for. */
export class MergedClocks {
  readonly statements: Statement[] = [];
  /** By merged clock, then by mode: the mode's own name for it. */
  readonly members = new Map<string, Map<ModeToMerge, string>>();
  /** Clocks that carry a propagated clock on past another mode's clock source. */
  readonly relays = new Set<string>();
  private readonly decisions: Decision[];

  /** With `keepsApart`, no two modes share a clock. */
  constructor(netlist: Netlist, modes: readonly ModeToMerge[], keepsApart: boolean, decisions: Decision[]) {
    this.decisions = decisions;
    const byIdentity = new Map<string, string>();
    for (const mode of modes) {
      const definitions = new Map(
        mode.statements.filter(({ command }) => CLOCK_COMMANDS.includes(command)).map((each) => [nameOf(each), each]),
      );
      const depth = (clock: { master?: object } | undefined): number => (clock ? 1 + depth(clock.master) : 0);
      for (const { name, master, definition } of mode.timing.clocks().toSorted((a, b) => depth(a) - depth(b))) {
        const own = definitions.get(name) as Statement;
        const statement = master
          ? withOptions(own, ["master_clock", clocks(this.namesOf(mode, master.name).slice(0, 1))])
          : own;
        const identity = [
          keyOf(withoutOptions(statement, "add", ...(definition.pins.length > 0 ? ["name"] : []))),
          ...this.networkOf(mode, name),
          keepsApart ? mode.name : "",
        ].join("\n");
        const known = byIdentity.get(identity);
        if (known === undefined || this.members.get(known)?.has(mode))
          byIdentity.set(identity, this.add(mode, name, name, statement));
        else {
          this.members.get(known)?.set(mode, name);
          if (known !== name)
            decisions.push({
              action: "rewritten",
              reason: `in ${mode.name}, this is the same clock as ${known}`,
              statement: own,
            });
        }
      }
    }
    for (const mode of modes) this.relayPastOthers(netlist, mode, modes);
  }

  namesOf(mode: ModeToMerge, clock: string): string[] {
    return [...this.members].filter(([, members]) => members.get(mode) === clock).map(([name]) => name);
  }

  modesOf(clock: string): ModeToMerge[] {
    return [...(this.members.get(clock)?.keys() ?? [])];
  }

  /** The clocks that only these modes have. */
  privateTo(modes: readonly ModeToMerge[]): string[] {
    return [...this.members.keys()].filter((clock) => this.modesOf(clock).every((mode) => modes.includes(mode)));
  }

  /** A mode's statement in terms of the merged clocks: one for each of them where it can name only one. */
  translate(mode: ModeToMerge, statement: Statement): Statement[] {
    const isSourceLatency =
      statement.command === "set_clock_latency" && statement.options.some(([name]) => name === "source");
    const namesOf = (clock: string): string[] =>
      this.namesOf(mode, clock).filter((name) => !(isSourceLatency && this.relays.has(name)));
    const single = statement.options.find(([name]) => name === "clock" && statement.command !== "set_timing_derate");
    if (single) {
      const [{ name }] = referencesOf({ ...statement, options: [single], operands: [] });
      return namesOf(name).map((merged) => withOptions(statement, ["clock", clocks([merged])]));
    }
    const mapped = mapReferences(statement, (each) => (isClock(each) ? clockReferences(namesOf(each.name)) : [each]));
    return mapped ? [mapped] : [];
  }

  /** Groups that cut every pair of clocks that no mode times. `neverMeet` may know of further such pairs. */
  groups(neverMeet: (one: string, other: string) => boolean): Statement[] {
    const names = [...this.members.keys()];
    const kindOf = (one: string, other: string): string => {
      const both = this.modesOf(one).filter((mode) => this.modesOf(other).includes(mode));
      const own = (clock: string, mode: ModeToMerge): string => this.members.get(clock)?.get(mode) as string;
      if (both.length === 0)
        return this.displaces(one, other) || this.displaces(other, one)
          ? "physically_exclusive"
          : "logically_exclusive";
      if (both.every((mode) => areClocksCut(mode.constraints, own(one, mode), own(other, mode)))) return "asynchronous";
      return one !== other && neverMeet(one, other) ? "logically_exclusive" : "";
    };
    const alike = new Map<string, string[]>();
    for (const name of names) {
      const row = JSON.stringify(names.map((other) => kindOf(name, other)));
      appendTo(alike, row, name);
    }
    const classes = [...alike].map(([row, members]) => ({ kinds: JSON.parse(row) as string[], members }));
    return classes.flatMap(({ kinds, members }, index) =>
      [...new Set(kinds.filter(Boolean))].flatMap((kind): Statement[] => {
        const others = classes
          .slice(index + 1)
          .flatMap((later) => later.members.filter((name) => kinds[names.indexOf(name)] === kind));
        const given: Option[] = [[kind], ["group", clocks(members)], ["group", clocks(others)]];
        return others.length > 0 ? [{ command: "set_clock_groups", options: given, operands: [] }] : [];
      }),
    );
  }

  /** Whether the modes of one clock put a clock of their own on the source of the other. If not, a mux chooses. */
  private displaces(one: string, other: string): boolean {
    const [[home, name]] = this.members.get(other) ?? [];
    const clock = home.timing.clocks().find((each) => each.name === name);
    return this.modesOf(one).every(({ timing }) => timing.clocks().some((each) => clock && shareSource(each, clock)));
  }

  private networkOf({ statements }: ModeToMerge, clock: string): string[] {
    return statements
      .filter(
        (each) =>
          NETWORK_COMMANDS.includes(each.command) &&
          referencesOf(each).some((reference) => isClock(reference) && reference.name === clock),
      )
      .map((each) =>
        keyOf(
          mapReferences(each, (reference) => [
            isClock(reference) ? { kind: "clock", name: "" } : reference,
          ]) as Statement,
        ),
      )
      .sort();
  }

  private add(mode: ModeToMerge, own: string, wanted: string, statement: Statement): string {
    const name = unusedName(
      this.members.has(wanted) ? `${wanted}_${mode.name.replace(/\.\w+$/, "")}` : wanted,
      (each) => this.members.has(each),
    );
    this.members.set(name, new Map([[mode, own]]));
    const added = withOptions(statement, ["name", name], ["add"]);
    this.statements.push(added);
    if (name !== wanted)
      this.decisions.push({
        action: "rewritten",
        reason: `the ${own} of ${mode.name} is a clock of its own`,
        statement: added,
      });
    return name;
  }

  /** A clock source stops the clocks that reach it. Where only another mode has one, this mode's clocks start again. */
  private relayPastOthers(netlist: Netlist, mode: ModeToMerge, modes: readonly ModeToMerge[]): void {
    const sourcesOf = ({ timing }: ModeToMerge): number[] =>
      timing.clocks().flatMap(({ definition }) => definition.pins);
    const own = new Set(sourcesOf(mode));
    const at = (pin: number): ReturnType<typeof objects> => objects(pinReference(netlist, pin));
    for (const pin of new Set(modes.flatMap(sourcesOf).filter((each) => !own.has(each)))) {
      for (const { clock, pinEdge } of mode.timing.clocksAt(pin).filter(({ edge }) => edge === 0)) {
        const master_clock = clocks(this.namesOf(mode, clock.name).slice(0, 1));
        const given = options({
          source: at(clock.definition.pins[0]),
          master_clock,
          divide_by: 1,
          combinational: true,
          invert: pinEdge !== 0,
        });
        const name = this.add(mode, clock.name, `${clock.name}_onward`, {
          command: "create_generated_clock",
          options: given,
          operands: [at(pin)],
        });
        if (clock.isPropagated) this.relays.add(name);
        const reason = `another mode's clock starts here, and would stop the ${clock.name} of ${mode.name}`;
        this.decisions.push({ action: "added", reason, statement: this.statements.at(-1) as Statement });
      }
    }
  }
}
