import type { Origin } from "../../constraints/model.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { blockRules } from "./rules/blocks.ts";
import { clockDefinitionRules } from "./rules/clock-definitions.ts";
import { clockGroupRules } from "./rules/clock-groups.ts";
import { clockNetworkRules } from "./rules/clock-networks.ts";
import { constantRules } from "./rules/constants.ts";
import { driveRules } from "./rules/drives.ts";
import { exceptionPointRules } from "./rules/exception-points.ts";
import { exceptionRules } from "./rules/exceptions.ts";
import { generatedClockRules } from "./rules/generated-clocks.ts";
import { missingClockRules } from "./rules/missing-clocks.ts";
import { multicycleRules } from "./rules/multicycles.ts";
import { portRules } from "./rules/ports.ts";
import {
  type CheckContext,
  type Observation,
  type Phrase,
  type Rule,
  SEVERITIES,
  type Severity,
} from "./rules/rule.ts";
import { valueRules } from "./rules/values.ts";
import { lineOf } from "./wording.ts";

export const RULES: readonly Rule[] = [
  ...missingClockRules,
  ...clockDefinitionRules,
  ...generatedClockRules,
  ...clockNetworkRules,
  ...clockGroupRules,
  ...portRules,
  ...driveRules,
  ...valueRules,
  ...exceptionPointRules,
  ...exceptionRules,
  ...multicycleRules,
  ...constantRules,
  ...blockRules,
];

export interface Waiver {
  readonly rule: string;
  /** Absent: every finding of the rule. */
  readonly covers?: (object: string) => boolean;
  readonly reason: string;
  readonly origin: Origin;
}

export interface ConstraintFinding {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: string;
  /** Of the constraint at fault; empty if the fault is that there is none. */
  readonly location: string;
  readonly objects: readonly string[];
  /** The text of that constraint. */
  readonly constraint?: string;
  readonly witness?: string;
  /** Tcl that would mend it. Words in angle brackets are for the user to fill in. */
  readonly fix?: string;
  /** Where there are several modes, the scenes that have it. */
  readonly scenes?: readonly string[];
  /** The reason given for waiving it. */
  readonly waived?: string;
}

export interface ConstraintCheck {
  /** Most severe first. */
  readonly findings: readonly ConstraintFinding[];
  readonly waived: readonly ConstraintFinding[];
  readonly unusedWaivers: readonly Waiver[];
  readonly ruleCount: number;
}

export interface CheckOptions extends Pick<CheckContext, "stage" | "baseline"> {
  /** By default all. */
  readonly rules?: readonly string[];
  readonly waivers?: readonly Waiver[];
}

function toFinding(
  rule: Rule,
  { severity, message, origin, witness, command }: Observation,
  objects: readonly string[],
): ConstraintFinding {
  const say = (phrase: Phrase): string => (typeof phrase === "string" ? phrase : phrase(objects));
  const location = origin ? lineOf(origin) : "";
  return {
    rule: rule.name,
    severity,
    message: say(message),
    location,
    objects,
    constraint: origin?.text,
    witness,
    fix: command && say(command),
  };
}

/**
 * A finding about a list of objects is split, so that a waiver for one does not hide the next. Any other is about
 * one cause, and a waiver that names any of its objects takes it whole.
 */
function applyWaivers(
  rule: Rule,
  observation: Observation,
  waivers: readonly Waiver[],
  used: Set<Waiver>,
): ConstraintFinding[] {
  const findings: ConstraintFinding[] = [];
  let { objects } = observation;
  for (const waiver of waivers.filter((each) => each.rule === rule.name)) {
    const { covers, reason } = waiver;
    const covered = covers ? objects.filter(covers) : objects;
    if (covers && covered.length === 0) continue;
    used.add(waiver);
    const isWhole = covered.length === objects.length || typeof observation.message === "string";
    findings.push({ ...toFinding(rule, observation, isWhole ? objects : covered), waived: reason });
    if (isWhole) return findings;
    objects = objects.filter((object) => !covers?.(object));
  }
  return [...findings, toFinding(rule, observation, objects)];
}

/** Checks each mode once, in the first of its scenes. */
export function checkConstraints(scenes: readonly SceneDesign[], options: CheckOptions = {}): ConstraintCheck {
  const { waivers = [], stage, baseline } = options;
  const modes = scenes.filter(
    (scene, index) => scenes.findIndex(({ constraints }) => constraints === scene.constraints) === index,
  );
  const rules = RULES.filter(({ name }) => options.rules?.includes(name) ?? true);
  const used = new Set<Waiver>();
  const distinct = new Map<string, ConstraintFinding>();
  for (const [index, rule] of rules.entries()) {
    for (const scene of modes) {
      scene.monitor?.poll();
      scene.monitor?.progress("Checking constraints", index / rules.length);
      for (const observation of rule.check({ ...scene, modes, stage, baseline })) {
        for (const finding of applyWaivers(rule, observation, waivers, used)) {
          const key = [finding.rule, finding.location, finding.message, finding.objects[0], finding.waived].join("\n");
          const names = modes.length > 1 ? [...new Set([...(distinct.get(key)?.scenes ?? []), scene.name])] : undefined;
          distinct.set(key, { ...finding, scenes: names });
        }
      }
    }
  }
  const all = [...distinct.values()].sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
  return {
    findings: all.filter(({ waived }) => waived === undefined),
    waived: all.filter(({ waived }) => waived !== undefined),
    unusedWaivers: waivers.filter((waiver) => !used.has(waiver) && rules.some(({ name }) => name === waiver.rule)),
    ruleCount: rules.length,
  };
}
