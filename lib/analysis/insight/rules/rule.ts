import type { Origin } from "../../../constraints/model.ts";
import { type Slip, slipsOf } from "../../../constraints/slips.ts";
import { groupBy } from "../../../support/multimap.ts";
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

type Dropped = Slip & { readonly kind: "dropped" };

export function isAboutClock({ command }: Dropped): boolean {
  return /^create_(generated_)?clock$/.test(command);
}

export function isAboutPortClock({ command, argument }: Dropped): boolean {
  return /^set_(in|out)put_delay$/.test(command) && argument === "-clock";
}

/** Some of the commands that were not applied, because they named no object. */
export function droppedCommands(
  { constraints }: SceneDesign,
  isWanted: (slip: Dropped) => boolean,
  severity: Severity,
): Observation[] {
  return slipsOf(constraints).flatMap((slip) => {
    if (slip.kind !== "dropped" || !isWanted(slip)) return [];
    const message = `This ${slip.command} was not applied, because nothing matches its ${slip.argument}. Correct the name, or delete it.`;
    return { severity, message, origin: slip.origin, objects: [] };
  });
}

/** An observation about one object. */
export interface Flaw extends Omit<Observation, "objects"> {
  readonly object: string;
}

/** One observation for each command, about all the objects that it was given. */
export function merged(flaws: Iterable<Flaw>): Observation[] {
  return [...groupBy(flaws, ({ origin }) => JSON.stringify(origin)).values()].map((group) => ({
    ...group[0],
    objects: [...new Set(group.map(({ object }) => object))],
  }));
}

/** In a shell or a later cell, a new figure is an experiment; within one file it is a contradiction. */
export function areInOneFile({ location }: Origin, other: Origin): boolean {
  return location.file !== undefined && location.file === other.location.file;
}
