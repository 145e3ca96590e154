import type { Setting } from "../constraints/model.ts";
import type { TimingRules } from "../constraints/timing-rules.ts";
import type { Units } from "../design/library/library.ts";
import type { Context, Scene } from "./session.ts";

export type RuleSettings = ReadonlyMap<keyof TimingRules, Setting<TimingRules[keyof TimingRules]>>;

/** What outlives a link, besides the libraries. */
export interface Setup {
  readonly scenes: readonly Omit<Scene, "corner">[];
  readonly units: Partial<Units>;
  readonly rules: RuleSettings;
}

export function setupOf({
  scenes,
  context,
  rules,
}: {
  scenes: readonly Scene[];
  context: Context;
  rules: RuleSettings;
}): Setup {
  return {
    // The implicit scene goes back to the default mode, whose name it has.
    scenes: scenes.map(({ name, modeName, isImplicit, chosenLibraries }) =>
      isImplicit ? { name, modeName: name, isImplicit } : { name, modeName, chosenLibraries },
    ),
    units: context.units,
    rules,
  };
}

/** Makes to any setup the changes that led from `before` to `after`. */
export function changesOfSetup(before: Setup, after: Setup): (setup: Setup) => Setup {
  const hasSameScenes =
    before.scenes.length === after.scenes.length &&
    after.scenes.every(({ name, modeName, chosenLibraries }, at) => {
      const old = before.scenes[at];
      return name === old.name && modeName === old.modeName && chosenLibraries === old.chosenLibraries;
    });
  const units = Object.entries(after.units).filter(([kind, size]) => before.units[kind as keyof Units] !== size);
  const rules = [...after.rules].filter(([name, setting]) => before.rules.get(name) !== setting);
  return (setup) => ({
    scenes: hasSameScenes ? setup.scenes : after.scenes,
    units: { ...setup.units, ...Object.fromEntries(units) },
    rules: new Map([...setup.rules, ...rules]),
  });
}
