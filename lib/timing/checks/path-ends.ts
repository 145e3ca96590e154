import { type Exception, type Setting, scopeKey, scopesAround } from "../../constraints/model.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { EARLY, type Edge, LATE, opposite } from "../../support/edges.ts";
import type { Arrivals } from "../arrivals/arrivals.ts";
import type { Launch } from "../arrivals/launches.ts";
import { UNCLOCKED } from "../arrivals/tags.ts";
import { pulseBefore } from "../clocks/edge-pairs.ts";
import type { Relation, Uncertainty } from "../clocks/relations.ts";
import { cuts, type Ruling } from "../exceptions/precedence.ts";
import type { SideContext } from "../side-context.ts";
import type { UntimedReason } from "../types.ts";
import type { Requirement } from "./requirements.ts";

/** A latch's setup check has two deadlines: data that misses the opening edge borrows, up to the closing one. */
export interface LatchWindow {
  /** From the launching edge to the opening edge, and to the start of borrowing. */
  readonly allowance: number;
  readonly required: number;
  readonly limit: Setting | undefined;
}

/** The paths of one tag and edge at an endpoint, against one requirement. Times count from the launching edge. */
export interface PathEnd {
  readonly pin: number;
  readonly edge: Edge;
  readonly tag: number;
  /** Signed, as in `Arrivals`; of the longest path (the shortest, on the early side). */
  readonly arrival: number;
  /** Where that arrival came from. */
  readonly entry: number;
  readonly wire: number;
  readonly launch: Launch | undefined;
  readonly requirement: Requirement;
  /** The capturing clock edge that exceptions are matched against, or NONE. */
  readonly captureEdge: number;
  readonly ruling: Ruling;
  readonly relation: Relation | undefined;
  readonly untimed: UntimedReason | undefined;
  /** From the launching edge to the capturing one, or the max or min delay. */
  readonly allowance: number;
  readonly uncertainty: Uncertainty;
  readonly ignoresLatency: boolean;
  /** Unsigned, and with no credit. */
  readonly required: number;
  readonly window: LatchWindow | undefined;
}

export const CERTAIN: Uncertainty = { value: 0, isInterClock: false };

export function pathEndsAt(arrivals: Arrivals, pin: number, requirements: readonly Requirement[]): PathEnd[] {
  const { context, tags } = arrivals;
  const { network, relations, side } = context;
  const ends: PathEnd[] = [];
  if (requirements.length === 0) return ends;
  arrivals.forEachAtLoad(pin, (tag, edge, arrival, entry, wire, launch) => {
    // A path that a max delay starts here does not also end here.
    if (launch?.kind === "internal") return;
    const launchEdge = tags.launch[tag];
    for (const offered of requirements) {
      if (offered.edge !== edge) continue;
      const captureEdge = offered.capture === NONE ? NONE : network.entries.clockEdge[offered.capture];
      if (!tags.passesFilter(tag, pin, edge, captureEdge)) continue;
      const ruling = tags.ruling(tag, pin, edge, captureEdge);
      const effect = ruling.winner?.effect;
      const delay = effect?.kind === "path_delay" ? effect : undefined;
      // A max or min delay to a port keeps the output delay and drops its clock, so no clock group cuts it.
      const requirement = delay && offered.kind === "output" ? { ...offered, capture: NONE, latency: 0 } : offered;
      const { capture, margin } = requirement;
      const relation = capture === NONE ? undefined : relations.between(launchEdge, captureEdge, side);
      const untimed = whyUntimed(context, ruling, relation, requirement, tags.kind[tag]);
      if (untimed && !arrivals.keepsAll) continue;
      if (relation && !delay && !untimed) relations.noteTimed(launchEdge, captureEdge);

      const ignoresLatency = delay?.ignoreClockLatency === true || delay?.datapathOnly === true;
      const given = delay
        ? delay.delay
        : relation
          ? allowanceOf(context, ruling, relation, requirement, launchEdge)
          : 0;
      const uncertainty =
        relation && !ignoresLatency
          ? relations.uncertainty(
              launchEdge,
              network.entries.clockEdge[requirement.opening ?? capture],
              network.entries.traitsOf(capture).uncertaintyPin,
              side,
            )
          : CERTAIN;
      const latency = ignoresLatency ? 0 : requirement.latency;
      const window = ignoresLatency
        ? undefined
        : latchWindow(context, pin, requirement, relation, given, delay !== undefined, uncertainty.value);
      const allowance = window && delay ? given + pulseOf(context, capture, relation) : given;
      const required = allowance + latency + (side === LATE ? -1 : 1) * (uncertainty.value + margin);
      ends.push({
        pin,
        edge,
        tag,
        arrival,
        entry,
        wire,
        launch,
        requirement,
        captureEdge,
        ruling,
        relation,
        untimed,
        allowance,
        uncertainty,
        ignoresLatency,
        required,
        window,
      });
    }
  });
  return ends;
}

function whyUntimed(
  { side }: SideContext,
  { winner, setupMulticycle }: Ruling,
  relation: Relation | undefined,
  { kind }: Requirement,
  tagKind: number,
): UntimedReason | undefined {
  if (winner && cuts(winner, side)) return { kind: "false_path", exception: winner };
  if (relation?.cut?.kind === "clock_groups") return relation.cut;
  if (winner?.effect.kind === "path_delay") return undefined;
  if (kind === "none") return { kind: "no_check" };
  if (!relation) return { kind: "no_capture_clock" };
  if (tagKind === UNCLOCKED) return { kind: "no_launch_clock" };
  // Unrelated clocks are cut only by default: a multicycle says that the user wants the path timed.
  return winner || setupMulticycle ? undefined : relation.cut;
}

/** Setup N moves both checks N - 1 periods later; hold M then moves the hold check M periods back. */
function allowanceOf(
  context: SideContext,
  { winner, setupMulticycle }: Ruling,
  { pair }: Relation,
  { kind, capture }: Requirement,
  launch: number,
): number {
  const { network, relations, rules, side } = context;
  const captureClock = network.clockOf(capture);
  const periods = (exception: Exception | undefined, byDefault: "start" | "end", less: number): number => {
    if (exception?.effect.kind !== "multicycle") return 0;
    const clock =
      (exception.effect.countedOn ?? byDefault) === "start" && launch !== NONE
        ? network.clocks[launch >> 1]
        : captureClock;
    return (exception.effect.multiplier - less) * clock.period;
  };
  let allowance = pair.capture - pair.launch;
  if (kind === "data") {
    // A data check compares signals of the same cycle: setup takes the edges of a hold check, and hold the next launch.
    const same = relations.between(launch, network.entries.clockEdge[capture], EARLY).pair;
    allowance =
      same.capture - same.launch - (side === EARLY ? (network.clocks[launch >> 1] ?? captureClock).period : 0);
  }
  if (kind === "gating" && side === EARLY) allowance = gatingHoldAllowance(context, launch, capture);
  if (side === LATE) return allowance + periods(winner, "end", 1);
  const moved = winner || rules.setupMovesHold ? periods(setupMulticycle, "end", 1) : 0;
  return allowance + moved - periods(winner, rules.holdCountedOn, 0);
}

/**
 * An enable must hold through the pulse that began last before its launch. OpenSTA takes both edges of that
 * pulse from one cycle of the waveform; where a rise ends the pulse, that is a whole period too lenient.
 */
function gatingHoldAllowance({ network, relations, rules }: SideContext, launch: number, capture: number): number {
  const closing = network.entries.clockEdge[capture];
  const { waveform, period } = network.clockOf(capture);
  const { pair } = relations.between(launch, closing ^ 1, EARLY);
  const pulse = waveform[closing & 1] - waveform[(closing & 1) ^ 1];
  return pair.capture - pair.launch + pulse + (pulse < 0 && rules.strictChecks ? period : 0);
}

function pulseOf({ network }: SideContext, closing: number, relation: Relation | undefined): number {
  return pulseBefore(
    network.clockOf(closing),
    (network.entries.clockEdge[closing] & 1) as Edge,
    relation?.pair.capture ?? 0,
  );
}

/** A max delay to a latch is a deadline for its opening edge. */
function latchWindow(
  context: SideContext,
  pin: number,
  { opening, capture }: Requirement,
  relation: Relation | undefined,
  given: number,
  isDelay: boolean,
  uncertainty: number,
): LatchWindow | undefined {
  if (opening === undefined) return undefined;
  const { network, constraints, live, side } = context;
  const allowance = isDelay ? given : given - pulseOf(context, capture, relation);
  const scopes = [
    { pin },
    { pin: network.entries.pinOf(opening) },
    ...scopesAround(live.graph.netlist, live.graph.netlist.pinInstance[pin]),
    { clock: network.clockOf(opening).name },
    {},
  ];
  const limit =
    constraints.maxBorrows.size === 0
      ? undefined
      : scopes.map((scope) => constraints.maxBorrows.get(scopeKey(scope))?.value).find(Boolean);
  return { allowance, required: allowance + network.latency(opening, opposite(side)) - uncertainty, limit };
}

export function groupOf({ network }: SideContext, { ruling, untimed, requirement, ignoresLatency }: PathEnd): string {
  if (untimed) return "unconstrained";
  const named = ruling.group?.effect;
  if (named?.kind === "group") return named.name ?? "path delay";
  if (requirement.kind === "asynchronous") return "asynchronous";
  if (requirement.kind === "gating") return "gated clock";
  return requirement.capture === NONE || ignoresLatency ? "path delay" : network.clockOf(requirement.capture).name;
}
