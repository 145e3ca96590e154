import { scopeKey } from "../../constraints/model.ts";
import { EARLY, type Edge, LATE, opposite, type Side } from "../../support/edges.ts";
import type { Clock, ClockEvent } from "../../timing/types.ts";
import { isLaunchArc, isLiveLogic, PinMarks, sourcesOf, walk } from "./cones.ts";
import { latencyOf } from "./path-facts.ts";
import { isPort, referencePins, registerClockPins, triggersOf } from "./registers.ts";
import type { SceneDesign } from "./scene.ts";

/** skew = launch latency - capture latency + uncertainty + credit, the last two signed as they act on it. */
export interface ClockSkew {
  readonly launch: ClockEvent;
  readonly capture: ClockEvent;
  readonly uncertainty: number;
  readonly credit: number;
  readonly skew: number;
}

/**
 * The worst skew between two registers of one clock that a data path joins: the largest for setup, the
 * smallest for hold. Labelling each pin with its worst launcher bounds the skew at every endpoint in one
 * sweep; only the endpoints whose bound beats the best so far are then searched pair by pair, for the credit.
 */
export function worstClockSkew(scene: SceneDesign, clock: Clock, side: Side): ClockSkew | undefined {
  const { netlist, timing, constraints } = scene;
  const sign = side === LATE ? 1 : -1;
  const eventsAt = (pin: number, role: Side): ClockEvent[] =>
    triggersOf(scene, pin)
      .filter((trigger) => trigger.clock === clock)
      .map((trigger) => trigger.event(role, side));
  const capturesOf = (endpoint: number): ClockEvent[] =>
    referencePins(netlist, endpoint).flatMap((pin) => eventsAt(pin, opposite(side)));
  const launches = [...registerClockPins(scene)].flatMap((pin) => eventsAt(pin, side));
  launches.sort((a, b) => sign * (latencyOf(b) - latencyOf(a)));

  const seen = new PinMarks(netlist);
  const bounds: { endpoint: number; bound: number }[] = [];
  for (const launch of launches) {
    const outputs = timing.fanout(launch.pin).filter((connection) => isLaunchArc(connection) && !connection.blockage);
    for (const pin of walk(
      timing,
      outputs.map(({ to }) => to),
      "fanout",
      isLiveLogic,
      seen,
    )) {
      if (isPort(netlist, pin) || !timing.isEndpoint(pin)) continue;
      for (const capture of capturesOf(pin)) {
        bounds.push({ endpoint: pin, bound: sign * (latencyOf(launch) - latencyOf(capture)) });
      }
    }
  }

  const uncertainty = sign * (constraints.uncertainties.get(scopeKey({ clock: clock.name }))?.value[side]?.value ?? 0);
  let worst: ClockSkew | undefined;
  for (const { endpoint, bound } of bounds.sort((a, b) => b.bound - a.bound)) {
    if (worst && bound <= sign * (worst.skew - uncertainty) + 1e-9) break;
    const captures = capturesOf(endpoint);
    const sources = sourcesOf(scene, [endpoint]).filter((pin) => !isPort(netlist, pin));
    for (const launch of sources.flatMap((pin) => eventsAt(pin, side))) {
      for (const capture of captures) {
        const shared =
          side === LATE ? timing.sharedPessimism(launch, capture) : timing.sharedPessimism(capture, launch);
        const skew = latencyOf(launch) - latencyOf(capture) + uncertainty - sign * shared;
        if (!worst || sign * skew > sign * worst.skew)
          worst = { launch, capture, uncertainty, credit: -sign * shared, skew };
      }
    }
  }
  return worst;
}

/** The earliest and the latest arrival of one edge of a clock at the registers that it triggers. */
export interface LatencyRange {
  readonly edge: Edge;
  readonly pinEdge: Edge;
  readonly earliest: ClockEvent;
  readonly latest: ClockEvent;
  readonly registers: number;
}

export function clockLatencies(scene: SceneDesign, clock: Clock): LatencyRange[] {
  const ranges: (LatencyRange | undefined)[] = [];
  for (const pin of registerClockPins(scene)) {
    for (const { clock: found, edge, pinEdge, event } of triggersOf(scene, pin)) {
      if (found !== clock) continue;
      const [early, late] = [event(EARLY), event(LATE)];
      const range = ranges[edge * 2 + pinEdge];
      ranges[edge * 2 + pinEdge] = {
        edge,
        pinEdge,
        earliest: range && latencyOf(range.earliest) <= latencyOf(early) ? range.earliest : early,
        latest: range && latencyOf(range.latest) >= latencyOf(late) ? range.latest : late,
        registers: (range?.registers ?? 0) + 1,
      };
    }
  }
  return ranges.filter((range) => range !== undefined);
}
