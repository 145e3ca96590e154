import type { Exception, PathPoints } from "../../constraints/model.ts";
import { EARLY, LATE, type Side } from "../../support/edges.ts";

/** The exceptions that decide one side of one path. */
export interface Ruling {
  /** A false path, a max or min delay, or this side's multicycle. */
  readonly winner?: Exception;
  /** On the early side, the multicycle that moved the setup edge. */
  readonly setupMulticycle?: Exception;
  readonly group?: Exception;
}

export const NO_RULING: Ruling = {};

const STRENGTH = { group: 0, multicycle: 1, path_delay: 2, false_path: 3 };

function namesObjects(points: PathPoints | undefined): number {
  return points && points.pins.length + points.instances.length + points.nets.length > 0 ? 1 : 0;
}

function namesClocks(points: PathPoints | undefined): number {
  return points && points.clocks.length > 0 ? 1 : 0;
}

/** From a pin, to a pin, through, from a clock, to a clock: each outweighs all that follow it. */
export function specificity({ from, throughs, to }: Exception): number {
  return (
    namesObjects(from) * 16 +
    namesObjects(to) * 8 +
    (throughs.length > 0 ? 4 : 0) +
    namesClocks(from) * 2 +
    namesClocks(to)
  );
}

/** Lower is tighter. */
function allowance({ effect, side }: Exception): number {
  if (effect.kind === "multicycle") return effect.multiplier;
  if (effect.kind === "path_delay") return side === EARLY ? -effect.delay : effect.delay;
  return 0;
}

/** Negative if `one` beats `other`: by kind, then by specificity, then (among multicycles) by naming its check, then by being tighter. */
export function compareStrength(one: Exception, other: Exception): number {
  return (
    STRENGTH[other.effect.kind] - STRENGTH[one.effect.kind] ||
    specificity(other) - specificity(one) ||
    (one.effect.kind === "multicycle" ? Number(one.side === undefined) - Number(other.side === undefined) : 0) ||
    allowance(one) - allowance(other) ||
    // Whatever still ties must not depend on the order of the constraints.
    JSON.stringify(one.effect).localeCompare(JSON.stringify(other.effect))
  );
}

export type ExceptionPart = "winner" | "setupMulticycle" | "group";

/** The part that an exception can play on a side, if any. */
export function partOn(exception: Exception, side: Side): ExceptionPart | undefined {
  const { effect } = exception;
  if (effect.kind === "group") return "group";
  if (effect.kind === "multicycle" && (exception.side ?? LATE) === LATE)
    return side === LATE ? "winner" : "setupMulticycle";
  if (effect.kind === "path_delay" && effect.datapathOnly) return "winner";
  return (exception.side ?? side) === side ? "winner" : undefined;
}

/** Whether the exception, having won, leaves the side with no check. */
export function cuts({ effect }: Exception, side: Side): boolean {
  return (
    effect.kind === "false_path" || (effect.kind === "path_delay" && effect.datapathOnly === true && side === EARLY)
  );
}

export function rule(matched: readonly Exception[], side: Side): Ruling {
  const ruling: { [Part in ExceptionPart]?: Exception } = {};
  for (const exception of matched) {
    const part = partOn(exception, side);
    const holder = part && ruling[part];
    if (part && (!holder || compareStrength(exception, holder) < 0)) ruling[part] = exception;
  }
  return ruling;
}
