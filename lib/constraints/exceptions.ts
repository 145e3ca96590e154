import { createHash } from "node:crypto";
import { LATE, type Side } from "../support/edges.ts";
import type { Constraints, Exception, PathPoints, PathSpecification } from "./model.ts";

/*
 * An exception stands for a product: one member from each of its parts (from, each through, to). A later
 * one of the same kind and shape replaces it where the two products overlap, and the rest of it stays.
 */

/** Tells the members of a part apart: an id with its kind in the low bits, or a clock's name. */
type Member = number | string;

function membersOf({ pins, instances, nets, clocks }: PathPoints): Member[] {
  return [
    ...pins.map((id) => id * 4),
    ...instances.map((id) => id * 4 + 1),
    ...nets.map((id) => id * 4 + 2),
    ...clocks,
  ];
}

function filtered(points: PathPoints, keeps: (member: Member) => boolean): PathPoints {
  return {
    ...points,
    pins: points.pins.filter((id) => keeps(id * 4)),
    instances: points.instances.filter((id) => keeps(id * 4 + 1)),
    nets: points.nets.filter((id) => keeps(id * 4 + 2)),
    clocks: points.clocks.filter(keeps),
  };
}

function isEmptyPoints({ pins, instances, nets, clocks }: PathPoints): boolean {
  return pins.length + instances.length + nets.length + clocks.length === 0;
}

export function partsOf({ from, throughs, to }: PathSpecification): PathPoints[] {
  return [...(from ? [from] : []), ...throughs, ...(to ? [to] : [])];
}

/** `parts` as `partsOf` orders them. */
function withParts<Path extends PathSpecification>(path: Path, parts: readonly PathPoints[]): Path {
  const first = path.from ? 1 : 0;
  const throughs = parts.slice(first, first + path.throughs.length);
  return { ...path, from: path.from && parts[0], throughs, to: path.to && parts.at(-1) };
}

/** What is left of `old` without the product of `cuts`, one for each part (undefined: all of it). Undefined if they are disjoint. */
function subtract(old: Exception, cuts: readonly (ReadonlySet<Member> | undefined)[]): Exception[] | undefined {
  const parts = partsOf(old);
  const shared = parts.map((part, index) => filtered(part, (member) => cuts[index]?.has(member) ?? true));
  if (shared.some(isEmptyPoints)) return undefined;
  return parts.flatMap((part, index) => {
    const rest = filtered(part, (member) => cuts[index]?.has(member) === false);
    return isEmptyPoints(rest) ? [] : [withParts(old, [...shared.slice(0, index), rest, ...parts.slice(index + 1)])];
  });
}

function shapeOf({ effect, side, from, throughs, to, endEdge }: Exception): string {
  const edge = (points: PathPoints | undefined): string => (points ? String(points.edge ?? "*") : "");
  return `${effect.kind} ${side} ${endEdge} ${edge(from)}/${throughs.map(edge)}/${edge(to)}`;
}

const LONGEST_PLAIN_KEY = 120;

function keyOf(exception: Exception): string {
  const text = shapeOf(exception) + JSON.stringify(partsOf(exception).map((part) => membersOf(part).sort()));
  return text.length <= LONGEST_PLAIN_KEY ? text : createHash("sha256").update(text).digest("base64");
}

/** Finds the exceptions that share a member with a new one, so that adding many stays linear. */
class OverlapIndex {
  /** The store's version that it is true for. */
  version = -1;
  private readonly byShape = new Map<string, Map<Member, Set<string>>[]>();

  /** Keys of removed exceptions may linger. */
  add(key: string, exception: Exception): void {
    if (exception.effect.kind === "false_path") return;
    const parts = partsOf(exception);
    const shape = shapeOf(exception);
    const maps = this.byShape.get(shape) ?? parts.map(() => new Map<Member, Set<string>>());
    this.byShape.set(shape, maps);
    for (const [index, part] of parts.entries()) {
      for (const member of membersOf(part))
        maps[index].set(member, (maps[index].get(member) ?? new Set<string>()).add(key));
    }
  }

  /** From the part with the fewest: ten thousand exceptions may all start at one clock. */
  candidates(exception: Exception): string[] {
    const maps = this.byShape.get(shapeOf(exception));
    if (!maps?.length) return [];
    const sets = partsOf(exception).map((part, index) =>
      membersOf(part).flatMap((member) => maps[index].get(member) ?? []),
    );
    const total = (list: Set<string>[]): number => list.reduce((sum, set) => sum + set.size, 0);
    const fewest = sets.reduce((best, list) => (total(list) < total(best) ? list : best));
    return [...new Set(fewest.flatMap((set) => [...set]))];
  }
}

const indices = new WeakMap<Constraints, OverlapIndex>();

function indexOf(constraints: Constraints): OverlapIndex {
  const known = indices.get(constraints);
  if (known?.version === constraints.exceptions.version) return known;
  const index = new OverlapIndex();
  for (const [key, exception] of constraints.exceptions.entries()) index.add(key, exception);
  indices.set(constraints, index);
  return index;
}

/** Adds an exception, in place of earlier ones of its kind for the same points. Returns those that are wholly replaced. */
export function addException(constraints: Constraints, exception: Exception): Exception[] {
  const { exceptions } = constraints;
  const index = indexOf(constraints);
  const put = (added: Exception): void => {
    const key = keyOf(added);
    exceptions.set(key, added);
    index.add(key, added);
  };
  const keys = index.candidates(exception);
  if (exception.effect.kind === "multicycle" && exception.side === LATE) {
    for (const key of index.candidates({ ...exception, side: undefined })) keys.push(key);
  }
  const cuts = keys.length > 0 ? partsOf(exception).map((part) => new Set(membersOf(part))) : [];
  const replaced: Exception[] = [];
  for (const key of keys) {
    const old = exceptions.get(key);
    const rest = old && subtract(old, cuts);
    if (!rest) continue;
    if (rest.length === 0) replaced.push(old);
    exceptions.set(key, undefined);
    rest.forEach(put);
  }
  put(exception);
  index.version = exceptions.version;
  return replaced;
}

/** One cut for each part of `old`, or undefined if `chosen` asks for a part or an edge that it does not have. */
function cutsFor(old: Exception, chosen: PathSpecification): (Set<Member> | undefined)[] | undefined {
  const fits = (asked?: PathPoints, part?: PathPoints): boolean => !asked || (!!part && asked.edge === part.edge);
  const asked = [
    ...(old.from ? [chosen.from] : []),
    ...old.throughs.map((_, at) => chosen.throughs[at]),
    ...(old.to ? [chosen.to] : []),
  ];
  const isAlike =
    fits(chosen.from, old.from) &&
    fits(chosen.to, old.to) &&
    chosen.throughs.every((through, at) => fits(through, old.throughs[at])) &&
    (chosen.endEdge === undefined || chosen.endEdge === old.endEdge);
  return isAlike ? asked.map((points) => points && new Set(membersOf(points))) : undefined;
}

/** Withdraws the exceptions that name these points, whatever else they name. Returns how many it touched. */
export function removeExceptions(
  { exceptions }: Constraints,
  chosen: PathSpecification,
  side: Side | undefined,
): number {
  let count = 0;
  for (const [key, old] of [...exceptions.entries()]) {
    const oldSide = old.side ?? (old.effect.kind === "multicycle" ? LATE : undefined);
    if (old.effect.kind === "group" || (side !== undefined && side !== oldSide)) continue;
    const cuts = cutsFor(old, chosen);
    const rest = cuts && subtract(old, cuts);
    if (!rest) continue;
    count++;
    exceptions.set(key, undefined);
    for (const part of rest) exceptions.set(keyOf(part), part);
  }
  return count;
}

/** An exception that is left with an empty part goes altogether: it must not widen. */
export function removeClockFromExceptions({ exceptions }: Constraints, clock: string): void {
  for (const [key, old] of [...exceptions.entries()]) {
    if (!old.from?.clocks.includes(clock) && !old.to?.clocks.includes(clock)) continue;
    exceptions.set(key, undefined);
    const parts = partsOf(old).map((part) => filtered(part, (member) => member !== clock));
    if (parts.some(isEmptyPoints)) continue;
    const rest = withParts(old, parts);
    if (!exceptions.has(keyOf(rest))) exceptions.set(keyOf(rest), rest);
  }
}
