import { type Scope, scopeKey, scopesAround } from "../../constraints/model.ts";
import type { CheckRole } from "../../design/library/library.ts";
import { EARLY, type Edge, LATE, opposite, RISE } from "../../support/edges.ts";
import type { Clock, ClockEvent } from "../../timing/types.ts";
import { bySlack, latencyOf } from "./path-facts.ts";
import { clockingOf, forEachLeaf } from "./registers.ts";
import type { SceneDesign } from "./scene.ts";

export interface PulseWidthCheck {
  readonly pin: number;
  /** At the pin: a rise opens a high pulse. */
  readonly openingEdge: Edge;
  readonly opening: ClockEvent;
  readonly closing: ClockEvent;
  /** Of the two edges at the clock's source. */
  readonly openingTime: number;
  readonly closingTime: number;
  readonly credit: number;
  readonly required: number;
  readonly actual: number;
  readonly slack: number;
}

export interface PeriodCheck {
  readonly pin: number;
  readonly clock: Clock;
  readonly required: number;
  readonly slack: number;
}

export interface SkewCheck {
  readonly pin: number;
  readonly reference: number;
  readonly limit: number;
  readonly skew: number;
  readonly slack: number;
}

/** The narrowest pulse of a waveform that starts with `edge`, as its two times. */
function narrowestPulse({ waveform, period }: Clock, edge: Edge): [number, number] {
  const pulses = waveform
    .map((time, index): [number, number] => [time, waveform[index + 1] ?? waveform[0] + period])
    .filter((_, index) => index % 2 === edge);
  return pulses.reduce((best, pulse) => (pulse[1] - pulse[0] < best[1] - best[0] ? pulse : best));
}

/** The largest figure among an instance's live checks of one role on one port; -Infinity if it has none. */
function libraryFigure(scene: SceneDesign, instance: number, role: CheckRole, port: number, edge?: Edge): number {
  let largest = -Infinity;
  scene.netlist.cellOf(instance).checks.forEach((check, index) => {
    if (check.role !== role || check.data !== port || (edge !== undefined && check.dataEdge !== edge)) return;
    const figure = scene.timing.checkMargin(instance, index, LATE);
    if (figure > largest) largest = figure;
  });
  return largest;
}

function userWidth({ constraints }: SceneDesign, scopes: readonly Scope[], edge: Edge): number | undefined {
  if (constraints.minPulseWidths.size === 0) return undefined;
  return scopes.map((scope) => constraints.minPulseWidths.get(scopeKey(scope))?.value[edge]).find(Boolean)?.value;
}

/** The worst high and low pulse at each clocked pin with a minimum width, worst first. `set_min_pulse_width` beats the library. */
export function pulseWidthChecks(scene: SceneDesign): PulseWidthCheck[] {
  const { netlist, timing } = scene;
  const results: PulseWidthCheck[] = [];
  const checkPin = (instance: number, pin: number, port: number): void => {
    const arrivals = timing.clocksAt(pin);
    const worst: PulseWidthCheck[] = [];
    for (const open of arrivals) {
      const { clock, edge, pinEdge } = open;
      const close = arrivals.find(
        (other) => other.clock === clock && other.edge === opposite(edge) && other.pinEdge === opposite(pinEdge),
      );
      const required =
        userWidth(scene, [{ pin }, ...scopesAround(netlist, instance), { clock: clock.name }, {}], pinEdge) ??
        libraryFigure(scene, instance, "pulse_width", port, pinEdge);
      if (!close || required === -Infinity) continue;
      const [opening, closing] = [open.event(LATE), close.event(EARLY)];
      const [openingTime, closingTime] = narrowestPulse(clock, edge);
      const credit = timing.sharedPessimism(opening, closing);
      const actual = closingTime + latencyOf(closing) + credit - openingTime - latencyOf(opening);
      const slack = actual - required;
      if (worst[pinEdge]?.slack <= slack) continue;
      worst[pinEdge] = {
        pin,
        openingEdge: pinEdge,
        opening,
        closing,
        openingTime,
        closingTime,
        credit,
        required,
        actual,
        slack,
      };
    }
    results.push(...worst.filter(Boolean));
  };
  forEachLeaf(netlist, (instance, cell, firstPin) => {
    if (cell.checks.length === 0 && clockingOf(cell).outputs.length === 0) return;
    clockingOf(cell).activeEdges.forEach((edges, port) => {
      const hasWidth = edges !== 0 || cell.checks.some(({ role, data }) => role === "pulse_width" && data === port);
      if (hasWidth) checkPin(instance, firstPin + port, port);
    });
  });
  return results.sort(bySlack);
}

export function pulseName({ openingEdge }: PulseWidthCheck): "high" | "low" {
  return openingEdge === RISE ? "high" : "low";
}

/** Each pin with a minimum period against its fastest clock, worst first. */
export function periodChecks(scene: SceneDesign): PeriodCheck[] {
  const results: PeriodCheck[] = [];
  forEachLeaf(scene.netlist, (instance, { checks }, firstPin) => {
    if (checks.length === 0) return;
    for (const port of new Set(checks.filter(({ role }) => role === "period").map(({ data }) => data))) {
      const required = libraryFigure(scene, instance, "period", port);
      const [clock] = scene.timing
        .clocksAt(firstPin + port)
        .map((arrival) => arrival.clock)
        .sort((a, b) => a.period - b.period);
      if (clock && required > -Infinity)
        results.push({ pin: firstPin + port, clock, required, slack: clock.period - required });
    }
  });
  return results.sort(bySlack);
}

/** The library's limits on how long after one clock pin another may switch, worst first. */
export function skewChecks({ netlist, timing }: SceneDesign): SkewCheck[] {
  const results: SkewCheck[] = [];
  forEachLeaf(netlist, (instance, { checks }, firstPin) => {
    checks.forEach((check, index) => {
      const limit = check.role === "skew" ? timing.checkMargin(instance, index, LATE) : Number.NaN;
      if (Number.isNaN(limit)) return;
      const [pin, reference] = [firstPin + check.data, firstPin + check.reference];
      for (const first of timing.clocksAt(reference).filter(({ pinEdge }) => pinEdge === check.referenceEdge)) {
        for (const second of timing.clocksAt(pin).filter(({ pinEdge }) => pinEdge === check.dataEdge)) {
          if (first.clock !== second.clock) continue;
          const [early, late] = [first.event(EARLY), second.event(LATE)];
          const skew =
            late.time + latencyOf(late) - early.time - latencyOf(early) - timing.sharedPessimism(late, early);
          results.push({ pin, reference, limit, skew, slack: limit - skew });
        }
      }
    });
  });
  return results.sort(bySlack);
}
