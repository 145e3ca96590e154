import { type CellPower, cellPower, type InternalEnergy, type Leakage } from "../../design/library/liberty-power.ts";
import type { Cell, Library } from "../../design/library/library.ts";
import { NEGATIVE, senseOf } from "../../design/library/logic-syntax.ts";
import { groupBy } from "../../support/multimap.ts";
import { decisionsFor } from "./cell-behaviour.ts";
import { ALWAYS, type Decisions } from "./decisions.ts";

export interface EnergyCost {
  readonly energy: InternalEnergy;
  /** The node whose probability weighs it. */
  readonly condition: number;
  /** A fixed weight on top of that. */
  readonly weight: number;
  /** The port rises when the related pin falls. */
  readonly inverts: boolean;
}

/** The energies of one port on one supply. */
export interface PortCosts {
  readonly port: number;
  readonly isOutput: boolean;
  readonly supply?: string;
  readonly costs: readonly EnergyCost[];
}

/** The leakage through one supply. */
export interface LeakageCosts {
  readonly supply?: string;
  readonly states: readonly { readonly leakage: Leakage; readonly condition: number }[];
  /** In the states that no condition covers. */
  readonly otherwise: number;
}

/** A cell's power data with its conditions compiled. */
export interface CellCosts {
  /** The cell of the corner's library. */
  readonly cell: Cell;
  readonly power: CellPower;
  readonly decisions: Decisions;
  readonly ports: readonly PortCosts[];
  readonly leakages: readonly LeakageCosts[];
}

/** The linked cell, or its namesake in a corner's libraries. */
export function cellInCorner(linked: Cell, libraries: readonly Library[]): Cell {
  if (linked.library && libraries.includes(linked.library)) return linked;
  const found = libraries.find(({ cells }) => cells.has(linked.name))?.cells.get(linked.name);
  const isAlike = found?.ports.length === linked.ports.length && found.storage.length === linked.storage.length;
  return found && isAlike && found.ports.every(({ name }, at) => name === linked.ports[at].name) ? found : linked;
}

export function costsOf(cell: Cell): CellCosts {
  const power = cellPower(cell);
  const decisions = decisionsFor(cell);
  const costOf = (energy: InternalEnergy): EnergyCost => {
    const { port, related, when } = energy;
    const logic = cell.ports[port].function;
    const inverts = related !== undefined && senseOf(logic, related) === NEGATIVE;
    if (when) return { energy, inverts, condition: decisions.of(when), weight: 1 };
    if (related === undefined) return { energy, inverts, condition: ALWAYS, weight: 1 };
    const node = logic ? decisions.of(logic) : ALWAYS;
    const passes = decisions.support(node).includes(related);
    // A clock or a reset is not in the output's function: take it that half of its edges move the output.
    return {
      energy,
      inverts,
      condition: passes ? decisions.difference(node, related) : ALWAYS,
      weight: passes ? 1 : 0.5,
    };
  };
  const ports = [
    ...groupBy(power.internal, ({ port, supply, related }) => `${port} ${related === undefined} ${supply}`).values(),
  ].map((energies): PortCosts => {
    const [{ port, supply, related }] = energies;
    return { port, supply, isOutput: related !== undefined, costs: energies.map(costOf) };
  });
  const hasPlainLeakage = power.leakages.some(({ when }) => !when);
  const bySupply = [...groupBy(power.leakages, ({ supply }) => `${supply}`).values()].filter((all) =>
    all.some(({ watts }) => watts),
  );
  const leakages = bySupply.map((all): LeakageCosts => {
    const plain = all.filter(({ when }) => !when).reduce((sum, { watts }) => sum + watts, 0);
    return {
      supply: all[0].supply,
      states: all.flatMap((leakage) => (leakage.when ? [{ leakage, condition: decisions.of(leakage.when) }] : [])),
      otherwise: hasPlainLeakage ? plain : (power.meanLeakage ?? 0) / bySupply.length,
    };
  });
  if (leakages.length === 0 && power.meanLeakage) leakages.push({ states: [], otherwise: power.meanLeakage });
  return { cell, power, decisions, ports, leakages };
}
