import { logicLevels } from "../../analysis/explore/path-summary.ts";
import { minimumPeriod } from "../../analysis/reports/min-period.ts";
import type { SceneDesign } from "../../analysis/reports/scene.ts";
import { EARLY, LATE } from "../../support/edges.ts";
import type { Build } from "./build.ts";

export interface ClockResult {
  readonly name: string;
  /** Who defined it: the user, or the tool as a default or from a PLL. */
  readonly origin: "user" | "default" | "derived";
  readonly period: number;
  /** In MHz. Absent if no path lies within the clock. */
  readonly fmax?: number;
  readonly slack?: number;
  readonly logicLevels?: number;
}

export interface BuildSummary extends Build {
  readonly clocks: readonly ClockResult[];
  /** Over all paths, between clocks and at ports too. */
  readonly failing: { readonly setup: number; readonly hold: number };
}

export function summarizeBuild(build: Build, scene: SceneDesign): BuildSummary {
  const clocks = scene.timing.clocks().map((clock): ClockResult => {
    const { fmax, path } = minimumPeriod(scene, clock);
    const result = path && { fmax, slack: path.slack, logicLevels: logicLevels(path) };
    return { name: clock.name, origin: clock.definition.origin.implied ?? "user", period: clock.period, ...result };
  });
  const [setup, hold] = ([LATE, EARLY] as const).map((side) => scene.timing.totals(side).failing);
  return { ...build, clocks, failing: { setup, hold } };
}
