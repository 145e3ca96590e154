import type { Session } from "../../session/session.ts";
import { defineSlot } from "../../session/slot.ts";
import { InputError } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import type { History } from "../power/settings.ts";
import type { DeckNet } from "./deck-grids.ts";
import type { EmOptions } from "./electromigration.ts";
import type { ExtractionOptions } from "./extraction/layers.ts";
import type { IntegrityResult } from "./integrity.ts";
import type { LoadEntry } from "./loads.ts";
import type { RailResult } from "./results.ts";
import type { Tap } from "./taps.ts";

/** Named results, one of which may be the current one. */
export interface Shelf<Result> {
  readonly results: ReadonlyMap<string, Result>;
  readonly current?: string;
}

/** All that commands have said of a design's supply grid. It is replaced whole, so that a cell can withdraw its part. */
export interface RailState {
  readonly taps: readonly Tap[];
  /** By net, from `set_supply_voltage`. */
  readonly tapVoltages: ReadonlyMap<string, number>;
  readonly extraction: ExtractionOptions;
  /** While there is one, it stands in for the extracted grid, the taps and the loads. */
  readonly deck?: readonly DeckNet[];
  readonly loads?: History<LoadEntry>;
  readonly em: EmOptions;
  readonly rail: Shelf<RailResult>;
  readonly integrity: Shelf<IntegrityResult>;
}

const railSlot = defineSlot<RailState>("design", () => ({
  taps: [],
  tapVoltages: new Map(),
  extraction: {},
  em: {},
  rail: { results: new Map() },
  integrity: { results: new Map() },
}));

export function railState(session: Session): RailState {
  return session.get(railSlot);
}

/** As part of the running cell. `what` names the change if it has to be dropped. */
export function updateRail(session: Session, what: string, update: (state: RailState) => Partial<RailState>): void {
  session.change(what, () => session.set(railSlot, { ...railState(session), ...update(railState(session)) }));
}

/**
 * Runs `action` on the state at the running cell's own place. A result is a snapshot, so running its cell again must
 * not take in the taps and loads of later cells.
 */
export function atOwnPlace<Result>({ journal }: Session, action: () => Result): Result {
  return journal.transaction(() => journal.hold(action));
}

export function withResult<Result extends { readonly name: string }>(
  shelf: Shelf<Result>,
  result: Result,
): Shelf<Result> {
  return { results: new Map(shelf.results).set(result.name, result), current: result.name };
}

export function withoutResults<Result>({ results, current }: Shelf<Result>, names: readonly string[]): Shelf<Result> {
  const kept = new Map([...results].filter(([name]) => !names.includes(name)));
  return { results: kept, current: kept.has(current ?? "") ? current : undefined };
}

function take<Result>({ results, current }: Shelf<Result>, noun: string, maker: string, name = current): Result {
  const found = results.get(name ?? "");
  if (found) return found;
  const known = results.size > 0 ? `There are: ${[...results.keys()].join(", ")}.` : `Run ${maker} first.`;
  if (name === undefined) throw new InputError(`There is no current ${noun} result`, { fix: known });
  throw new InputError(`There is no ${noun} result "${name}"`, { fix: didYouMean(name, results.keys()) ?? known });
}

/** The one named, else the current one. */
export function railResult(session: Session, name?: string): RailResult {
  return take(railState(session).rail, "rail", "calculate_rail_voltage -static", name);
}

export function integrityResult(session: Session, name?: string): IntegrityResult {
  return take(railState(session).integrity, "integrity", "check_supply_net_integrity", name);
}
