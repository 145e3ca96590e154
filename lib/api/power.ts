import type { ColumnTable } from "arquero";
import { drivenNets, netActivity } from "../analysis/power/annotation-census.ts";
import type { DesignPower, PowerRow } from "../analysis/power/power.ts";
import { sceneActivity, scenePower } from "../analysis/power/scene-power.ts";
import { type Shell, selectScene } from "../commands/framework/index.ts";
import { NONE } from "../design/netlist/netlist.ts";
import { instanceCentre } from "../design/placement.ts";
import { placementSlot } from "../session/placement.ts";
import type { Scene } from "../session/session.ts";
import { InputError } from "../support/errors.ts";
import type { SceneOptions } from "./options.ts";
import { checkOptions } from "./options.ts";
import { recordProvenance } from "./table-provenance.ts";
import { tableByKeys, tableOf } from "./tables.ts";

/** Average power in watts, in the columns internal, switching, leakage and total. */
export interface PowerTables {
  total(options?: SceneOptions): { internal: number; switching: number; leakage: number; total: number };
  /** Each leaf, the most power first, with its cell, group, clock and place. */
  cells(options?: SceneOptions): ColumnTable;
  /** Sequential, combinational, clock, macro and pad cells. */
  groups(options?: SceneOptions): ColumnTable;
  /** Each module with everything inside it. */
  modules(options?: SceneOptions): ColumnTable;
  clocks(options?: SceneOptions): ColumnTable;
  /** Every term of one leaf's power; energies are in pJ. */
  terms(instance: string, options?: SceneOptions): ColumnTable;
  /** Each net's toggles per ns, its probability of being high, and where they came from. */
  activity(options?: SceneOptions): ColumnTable;
}

export function powerTables(shell: Shell): PowerTables {
  const { session } = shell;
  const sceneOf = (options: SceneOptions = {}): Scene => {
    checkOptions(options, ["scenes"]);
    session.journal.settle();
    return selectScene(options, shell);
  };
  const ofPower =
    (make: (power: DesignPower) => ColumnTable) =>
    (options?: SceneOptions): ColumnTable => {
      const scene = sceneOf(options);
      const table = make(scenePower(session, scene));
      recordProvenance(table, { units: "W", scene: scene.name });
      return table;
    };
  const summary = (rows: readonly PowerRow[]): ColumnTable =>
    tableByKeys(rows, ["name", "cells", "internal", "switching", "leakage", "total"]);
  return {
    total(options) {
      const { internal, switching, leakage, total } = scenePower(session, sceneOf(options)).total();
      return { internal, switching, leakage, total };
    },
    cells: ofPower((power) => {
      const [{ netlist }, placement] = [session, session.get(placementSlot)];
      return tableOf([...power.highest(Infinity)], {
        name: (instance) => netlist.instanceName(instance),
        cell: (instance) => netlist.cellOf(instance).name,
        group: (instance) => power.groupOf(instance),
        clock: (instance) => power.clockOf(instance),
        internal: (instance) => power.internal[instance],
        switching: (instance) => power.switching[instance],
        leakage: (instance) => power.leakage[instance],
        total: (instance) => power.totalOf(instance),
        x: (instance) => placement && instanceCentre(placement, instance)?.x,
        y: (instance) => placement && instanceCentre(placement, instance)?.y,
      });
    }),
    groups: ofPower((power) => summary(power.byGroup())),
    modules: ofPower((power) => summary(power.byModule())),
    clocks: ofPower((power) => summary(power.byClock())),
    terms(name, options) {
      const power = scenePower(session, sceneOf(options));
      const instance = session.netlist.findInstance(String(name));
      if (instance === NONE || session.netlist.scopes.has(instance))
        throw new InputError(`There is no leaf cell "${name}"`);
      return tableByKeys(power.calculator.termsOf(instance), [
        "kind",
        "pin",
        "relatedPin",
        "when",
        "supply",
        "slew",
        "load",
        "energy",
        "rate",
        "share",
        "watts",
      ]);
    },
    activity(options) {
      const activity = sceneActivity(session, sceneOf(options));
      const rows = Array.from(drivenNets(activity), (net) => netActivity(activity, net));
      return tableByKeys(rows, ["net", "driver", "origin", "clock", "toggleRate", "glitchRate", "probability"]);
    },
  };
}
