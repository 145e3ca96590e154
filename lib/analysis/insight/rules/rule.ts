import type { Origin } from "../../../constraints/model.ts";
import { slipsOf } from "../../../constraints/slips.ts";
import type { TimingPath } from "../../../timing/types.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { endpointsOf, worstOf } from "../census.ts";
import { ns } from "../wording.ts";

/** `error`: timing is missing or wrong. `warning`: it very likely is. `info`: correct constraints often have it too. */
export const SEVERITIES = ["error", "warning", "info"] as const;
export type Severity = (typeof SEVERITIES)[number];

export type DesignStage = "pre_cts" | "post_cts";

export interface CheckContext extends SceneDesign {
  /** One scene of each mode, this one included. */
  readonly modes: readonly SceneDesign[];
  /** Before or after clock tree synthesis, if the user said which. */
  readonly stage?: DesignStage;
  /** How many objects each exception named at the last snapshot, by its text. */
  readonly baseline?: { readonly name: string; readonly exceptionSizes: ReadonlyMap<string, number> };
}

/** A text that may depend on the objects, of which a waiver can take some away. */
export type Phrase = string | ((objects: readonly string[]) => string);

/** What one cause does to some objects. */
export interface Observation {
  readonly severity: Severity;
  readonly message: Phrase;
  readonly origin?: Origin;
  readonly objects: readonly string[];
  readonly witness?: string;
  /** Tcl. Words in angle brackets are for the user to fill in. */
  readonly command?: Phrase;
}

export interface Rule {
  readonly name: string;
  /** What makes it fire, in a sentence. */
  readonly summary: string;
  check(context: CheckContext): Iterable<Observation>;
}

export function pinNames({ netlist }: SceneDesign, pins: Iterable<number>): string[] {
  return Array.from(pins, (pin) => netlist.pinName(pin));
}

export function describePath(
  { netlist }: SceneDesign,
  { startpoint, endpoint, launch, capture, slack }: TimingPath,
): string {
  const clocks = launch && capture ? [`${launch.clock.name} → ${capture.clock.name}`] : [];
  const facts = [...clocks, slack < Infinity ? `slack ${ns(slack)}` : "not timed"];
  return `${netlist.pinName(startpoint)} → ${netlist.pinName(endpoint)} (${facts.join(", ")})`;
}

/** The endpoints of some paths as the objects, and the worst of them as the witness. */
export function evidence(scene: SceneDesign, paths: readonly TimingPath[]): Pick<Observation, "objects" | "witness"> {
  return { objects: pinNames(scene, endpointsOf(paths)), witness: describePath(scene, worstOf(paths)) };
}

/** The commands of some names that were not applied, because they named no object. */
export function droppedCommands({ constraints }: SceneDesign, names: RegExp, severity: Severity): Observation[] {
  return slipsOf(constraints).flatMap((slip) => {
    if (slip.kind !== "dropped" || !names.test(slip.command)) return [];
    const message = `This ${slip.command} was not applied, because nothing matches its ${slip.argument}. Correct the name, or delete it.`;
    return { severity, message, origin: slip.origin, objects: [] };
  });
}
