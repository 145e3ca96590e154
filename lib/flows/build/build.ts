import { join, relative } from "node:path";
import { markStale } from "../../design/staleness.ts";
import type { JsonDesign, JsonModule } from "../../formats/yosys/json.ts";
import type { Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import { InputError, Interrupted } from "../../support/errors.ts";
import { type JsonOptions, loadJsonNetlist } from "../netlists/load-json.ts";
import { exportNetlist, type NetlistFormat } from "./export.ts";
import { writeResult } from "./folders.ts";
import type { BuildPlan } from "./plan.ts";
import { countResources, type Resources, type Utilisation } from "./resources.ts";
import { placeAndRoute } from "./route.ts";
import { type Synthesis, synthesize } from "./synthesize.ts";

export interface Phase {
  readonly name: "Synthesis" | "Place and route";
  readonly tool: string;
  readonly seconds: number;
  readonly wasSkipped: boolean;
  readonly logFile: string;
}

/** What is remembered of the build that made the linked design. */
export interface Build {
  readonly top: string;
  readonly target: string;
  /** The results' path, without an ending. */
  readonly stem: string;
  readonly phases: readonly Phase[];
  readonly resources: Resources;
  /** The files of RTL, relative to the project's folder. */
  readonly sources: readonly string[];
  readonly isRouted: boolean;
  /** nextpnr's, once it has run. Empty for standard cells. */
  readonly utilisation: readonly Utilisation[];
}

const buildSlot = defineSlot<Build | undefined>("design", () => undefined);

export function builtDesign(session: Session): Build | undefined {
  return session.get(buildSlot);
}

export function requireBuild(session: Session): Build {
  const build = builtDesign(session);
  if (build) return build;
  throw new InputError("The design was not built here.", { fix: "Build one with run, synthesis or synthesize." });
}

export interface BuildRequest extends Pick<JsonOptions, "device" | "dialect"> {
  /** Made here so that a fault in it counts as a failed build. */
  plan(): BuildPlan;
  readonly stopsAfterSynthesis?: boolean;
  /** Applies the constraints to the new design. If it throws, the old design stays. */
  constrain?(): void;
}

export interface FinishedBuild extends Build {
  /** As synthesis left it. */
  netlistAs(format: NetlistFormat): Buffer;
}

/** Builds the design and links it. If that fails, the previous design stays, marked stale if it too was built. */
export function buildDesign(session: Session, request: BuildRequest): FinishedBuild {
  const { monitor, files } = session;
  const previous = session.get(buildSlot) && session.netlist;
  try {
    const plan = request.plan();
    const synthesis = synthesize(plan, files);
    const { router } = plan.target;
    const routing =
      router && !request.stopsAfterSynthesis ? placeAndRoute(plan, router, synthesis, monitor) : undefined;

    const stem = join(plan.folder, plan.name);
    const netlistFile = routing ? `${stem}.json` : `${stem}.synthesized.json`;
    writeResult(netlistFile, JSON.stringify(routing?.design ?? unplacedDesign(synthesis)));
    if (routing) writeResult(`${stem}.sdf`, routing.sdf);

    const phase = (name: Phase["name"], { tool, step }: Pick<Synthesis, "tool" | "step">): Phase => ({
      name,
      tool,
      seconds: step.seconds,
      wasSkipped: step.wasSkipped,
      logFile: step.logFile,
    });
    const resources = countResources(synthesis.module, plan.target.kindOf);
    const build: Build = {
      top: synthesis.top,
      target: plan.target.description,
      stem,
      phases: [phase("Synthesis", synthesis), ...(routing ? [phase("Place and route", routing)] : [])],
      resources,
      sources: plan.sources.flatMap((source) => ("path" in source ? relative(plan.root, source.path) : [])),
      isRouted: routing !== undefined,
      utilisation: routing?.utilisation ?? plan.target.utilisation?.(resources) ?? [],
    };
    session.journal.transaction(() => {
      loadJsonNetlist(session, netlistFile, { ...request, sdf: routing && `${stem}.sdf` });
      session.set(buildSlot, build);
      request.constrain?.();
    });
    return { ...build, netlistAs: (format) => exportNetlist(plan, synthesis, format, monitor) };
  } catch (error) {
    const outcome = error instanceof Interrupted ? "was interrupted" : "failed";
    if (previous) {
      markStale(previous, `STALE: the last build ${outcome}`);
      monitor.warn({ message: `The build ${outcome}. The previous design is still loaded, and is marked stale.` });
    }
    throw error;
  }
}

function unplacedDesign({ top, module, netAliases }: Synthesis): JsonDesign {
  const netnames: JsonModule["netnames"] = { ...module.netnames };
  for (const [name, aliases] of Object.entries(netAliases)) {
    for (const alias of Object.hasOwn(module.netnames, name) ? aliases : [])
      netnames[alias] = { bits: module.netnames[name].bits };
  }
  return { modules: { [top]: { ...module, netnames } } };
}
