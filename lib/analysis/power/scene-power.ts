import { isFirstMention } from "../../session/mentions.ts";
import { layoutSlot } from "../../session/placement.ts";
import type { Scene, Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import type { Timing } from "../../timing/types.ts";
import { reportedScene, sceneDesign } from "../reports/scene.ts";
import { Activity } from "./activity.ts";
import { powerFindings } from "./findings.ts";
import { DesignPower, type PowerAnnotation } from "./power.ts";
import { type ActivityEntry, type History, inOrder } from "./settings.ts";
import { SupplyVoltages } from "./voltages.ts";

export const activitySlot = defineSlot<History<ActivityEntry> | undefined>("design", () => undefined);
export const annotatedPowerSlot = defineSlot<History<PowerAnnotation> | undefined>("design", () => undefined);

/** Keeps one result for each timer, until one of the inputs is no longer the same object. */
function remembering<Result>(): (timing: Timing, inputs: readonly unknown[], make: () => Result) => Result {
  const results = new WeakMap<Timing, { readonly inputs: readonly unknown[]; readonly result: Result }>();
  return (timing, inputs, make) => {
    const known = results.get(timing);
    if (known?.inputs.every((input, at) => input === inputs[at])) return known.result;
    const result = make();
    results.set(timing, { inputs, result });
    return result;
  };
}

const rememberedActivity = remembering<Activity>();
const rememberedVoltages = remembering<SupplyVoltages>();
const rememberedPower = remembering<DesignPower>();

export function sceneActivity(session: Session, scene?: Scene): Activity {
  const design = reportedScene(session, scene);
  const history = session.get(activitySlot);
  return rememberedActivity(
    design.timing,
    [design.timing.revision, history],
    () => new Activity(design, inOrder(history)),
  );
}

export function supplyVoltages(session: Session, scene?: Scene): SupplyVoltages {
  const design = sceneDesign(session, scene);
  const layout = session.get(layoutSlot);
  const inputs = [design.timing.revision, design.constraints.keptCommands.version, layout];
  return rememberedVoltages(design.timing, inputs, () => new SupplyVoltages(design, layout));
}

/** Tells the user, once for each design, what makes the figures incomplete. */
export function scenePower(session: Session, scene?: Scene): DesignPower {
  const activity = sceneActivity(session, scene);
  const voltages = supplyVoltages(session, scene);
  const annotations = session.get(annotatedPowerSlot);
  return rememberedPower(activity.scene.timing, [activity, voltages, annotations], () => {
    const power = new DesignPower(activity, voltages, inOrder(annotations));
    for (const finding of powerFindings(power))
      if (isFirstMention(session, finding.message)) session.monitor.warn(finding);
    return power;
  });
}
