import {
  type ConstraintCheck,
  type ConstraintFinding,
  checkConstraints,
  RULES,
  type Waiver,
} from "../../analysis/insight/check-constraints.ts";
import { endpointCoverage } from "../../analysis/insight/coverage.ts";
import { type DesignStage, SEVERITIES, type Severity } from "../../analysis/insight/rules/rule.ts";
import { type SceneDesign, sceneDesign } from "../../analysis/reports/scene.ts";
import type { Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import { LATE } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import { plural } from "../../support/wording.ts";
import { findingsJson, findingsLines, findingsView } from "../../views/insight/findings.ts";
import { cappedText } from "../../views/reports/report-view.ts";
import { arg, defineCommand, sceneOptions, selectScenes } from "../framework/index.ts";
import { namePattern } from "../objects/pattern.ts";
import { report } from "../reports/reporting.ts";
import { snapshotsSlot } from "./snapshots.ts";

const waiversSlot = defineSlot<readonly Waiver[]>("design", () => []);

function requireRule(name: string): void {
  const names = RULES.map((rule) => rule.name);
  if (!names.includes(name))
    throw new InputError(`There is no rule "${name}"`, {
      fix: didYouMean(name, names) ?? "help check_constraints lists them.",
    });
}

export interface CheckRequest {
  readonly rules?: readonly string[];
  readonly stage?: DesignStage;
  readonly scenes?: readonly string[];
}

/** The timer's own warnings are not repeated here: the rules report the same faults in full. */
function scenesToCheck(session: Session, request: CheckRequest): SceneDesign[] {
  return selectScenes(request, { session }).map((scene) => sceneDesign(session, scene));
}

export function runChecks(session: Session, request: CheckRequest): ConstraintCheck {
  request.rules?.forEach(requireRule);
  const scenes = scenesToCheck(session, request);
  const baseline = [...session.get(snapshotsSlot).values()].at(-1);
  return checkConstraints(scenes, { ...request, waivers: session.get(waiversSlot), baseline });
}

export const checkCommands = [
  defineCommand({
    name: "check_constraints",
    summary: "Looks for constraints that are missing, contradictory, masked or unlike the design.",
    details:
      "Each finding has a severity, the place of the constraint, a witness and a suggested command. An error or a warning " +
      "needs an answer: mend it, or use waive_finding. A note (info) is something that correct constraints often have too. " +
      `The rules are ${RULES.map(({ name }) => name).join(", ")}.`,
    example: "check_constraints -severity warning",
    options: {
      format: arg
        .choice(["text", "json"], "json prints an array of {rule, severity, message, location, objects, ...}")
        .default("text"),
      rules: arg.list(arg.text("Only these rules")).alias("rule"),
      severity: arg.choice(SEVERITIES, "Only findings at least this severe").default("info"),
      stage: arg.choice(
        ["pre_cts", "post_cts"],
        "Before or after clock tree synthesis; by default after, if a clock is propagated or delays are extracted",
      ),
      verbose: arg.flag("Lists every finding, the waived ones too, with more of its objects"),
      fail_on: arg.choice(SEVERITIES, "Raises an error if a finding is at least this severe, to stop a script"),
      ...sceneOptions,
    },
    run(args, call) {
      const all = runChecks(call.session, args);
      const atLeast = (severity: Severity) => (finding: ConstraintFinding) =>
        SEVERITIES.indexOf(finding.severity) <= SEVERITIES.indexOf(severity);
      const check = { ...all, findings: all.findings.filter(atLeast(args.severity)) };
      if (args.format === "json") {
        const json = findingsJson(args.verbose ? [...check.findings, ...check.waived] : check.findings);
        if (call.isDrawing) call.show({ text: () => cappedText(json.split("\n")) });
        else call.print(json);
      } else {
        const scenes = scenesToCheck(call.session, args);
        const provenance = { scene: scenes.map(({ name }) => name).join(", ") };
        const style = { provenance, coverage: endpointCoverage(scenes[0], LATE), isVerbose: args.verbose };
        report(
          call,
          () => findingsLines(check, style),
          () => findingsView(check, style),
        );
      }
      const fatal = args.fail_on ? all.findings.filter(atLeast(args.fail_on)).length : 0;
      if (fatal > 0)
        throw new InputError(`check_constraints has ${plural(fatal, "finding")} of severity ${args.fail_on} or worse`);
    },
  }),
  defineCommand({
    name: "waive_finding",
    role: "change",
    summary: "Accepts findings of check_constraints, with a reason.",
    details:
      "A waived finding is counted but not listed. A waiver that matches nothing is reported, so that none goes stale.",
    example: 'waive_finding no-io-delay -objects {test_*} -reason "tied off on the board"',
    options: {
      objects: arg.list(arg.text("Only for these objects, by name or by pattern; by default for all")),
      reason: arg.text("Why it is acceptable").required(),
    },
    positionals: { rule: arg.text("The name of the rule").required() },
    validate({ rule, reason }) {
      requireRule(rule);
      if (reason.trim() === "") throw new InputError("waive_finding: -reason is empty");
    },
    run({ rule, objects, reason }, { session, origin }) {
      const patterns = objects?.map((pattern) => namePattern(pattern));
      const covers = patterns && ((name: string): boolean => patterns.some((pattern) => pattern.test(name)));
      session.set(waiversSlot, [...session.get(waiversSlot), { rule, covers, reason, origin }]);
    },
  }),
];
