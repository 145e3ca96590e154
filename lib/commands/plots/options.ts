import { dirname } from "node:path";
import { rtlSourceOf } from "../../analysis/explore/rtl-source.ts";
import { type PathContext, type ScenePath, type TimedDesign, worstPaths } from "../../analysis/explore/timed-design.ts";
import { reportedScene } from "../../analysis/reports/scene.ts";
import type { Box } from "../../design/placement.ts";
import { placementSlot } from "../../session/placement.ts";
import type { Session } from "../../session/session.ts";
import { EARLY, LATE } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import { arg, type Call, type Parsed, pathSpecification, sceneOptions, selectScenes } from "../framework/index.ts";

/** Spread into the options of a picture; read with `timedDesign`. */
export const pictureOptions = {
  path_delay: arg
    .choice(["max", "min"], "max for setup checks, min for hold checks")
    .default("max")
    .alias("delay_type"),
  ...sceneOptions,
};

/** What `summarizePath` needs to give places on the die and in the RTL. */
export function pathContext(session: Session): PathContext {
  const { netlist } = session;
  const folders = [...new Set([...session.files.inputs.records().map(({ path }) => dirname(path)), process.cwd()])];
  return {
    netlist,
    placement: session.get(placementSlot),
    sourceOf: (instance) => rtlSourceOf(netlist, instance, folders),
  };
}

export function timedDesign(
  args: Parsed<typeof pictureOptions>,
  { session }: { readonly session: Session },
): TimedDesign {
  const side = args.path_delay === "min" ? EARLY : LATE;
  const scenes = selectScenes(args, { session }).map((scene) => {
    // The timer makes some of its findings only as it works out the slacks.
    session.timing(scene).totals(side);
    return reportedScene(session, scene);
  });
  return { ...pathContext(session), scenes, side };
}

/** The worst path that the call's -from, -through and -to allow; if none is timed, the longest untimed one. */
export function findWorstPath(design: TimedDesign, call: Call): ScenePath | undefined {
  const specification = pathSpecification(call);
  return (
    worstPaths(design, 1, specification).at(0) ??
    worstPaths(design, 1, { ...specification, includeUntimed: true }).at(0)
  );
}

export function requireWorstPath(design: TimedDesign, call: Call): ScenePath {
  const found = findWorstPath(design, call);
  if (found) return found;
  throw new InputError("No path matches", {
    fix: "A path runs from an input port or a register's clock pin to an output port or a register's data pin.",
  });
}

export function toBox(figures: readonly number[], option: string): Box {
  const [x1, y1, x2, y2] = figures;
  if (figures.length === 4 && figures.every((figure) => Math.abs(figure) <= 1e6) && x1 < x2 && y1 < y2)
    return { x1, y1, x2, y2 };
  throw new InputError(`${option} needs the corners of a rectangle`, {
    fix: "Give {x1 y1 x2 y2}, with x1 < x2 and y1 < y2.",
  });
}
