/** The constraints that an exercise gives, as against those that its answer adds. */
import type { Constraints, Origin } from "../../constraints/model.ts";
import { Store } from "../../constraints/store.ts";

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;
const isOrigin = (value: unknown): value is Origin => isObject(value) && "location" in value && "text" in value;

function storesOf(constraints: Constraints): Store<unknown, unknown>[] {
  return Object.values(constraints).filter((field) => field instanceof Store);
}

function originsIn(value: unknown): Origin[] {
  if (isOrigin(value)) return [value];
  // A setting's value may be a whole library cell, and holds no further constraint.
  if (isObject(value) && "value" in value && isOrigin(value.origin)) return [value.origin];
  return isObject(value) ? Object.values(value).flatMap(originsIn) : [];
}

/** Whether all that `given` says still holds, whoever has said it again and whatever has been added. */
function isKept(given: unknown, now: unknown): boolean {
  if (given === now || given === undefined) return true;
  if (!isObject(given) || !isObject(now)) return false;
  return isOrigin(given) || Object.entries(given).every(([key, part]) => isKept(part, now[key]));
}

export function isGiven(given: Constraints, origin: Origin): boolean {
  return storesOf(given).some((store) => originsIn([...store.values()]).includes(origin));
}

/** A given constraint that the solution leaves alone and the answer does not: moving it can fake any slack. */
export function findOverridden(given: Constraints, solution: Constraints, answer: Constraints): Origin | undefined {
  const [inSolution, inAnswer] = [storesOf(solution), storesOf(answer)];
  for (const [at, store] of storesOf(given).entries()) {
    for (const [key, value] of store.entries()) {
      if (isKept(value, inSolution[at].get(key)) && !isKept(value, inAnswer[at].get(key))) return originsIn(value)[0];
    }
  }
  return undefined;
}
