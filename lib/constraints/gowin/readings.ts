import { EARLY, EDGES, type Edge, LATE, type Side } from "../../support/edges.ts";
import type { Constraints, Pair, Quad, Setting } from "../model.ts";

/** A list that is absent stands for every clock. */
export interface OpenUncertainty {
  readonly from?: readonly string[];
  readonly to?: readonly string[];
  readonly launchEdge?: Edge;
  readonly captureEdge?: Edge;
  readonly sides: readonly Side[];
  readonly setting: Setting;
}

/** A port delay that gives only one bound or one edge gives the other too: the other edge first, then the other bound. */
function filled(delays: Quad): Quad {
  return [0, 1, 2, 3].map((slot) => delays[slot] ?? delays[slot ^ 1] ?? delays[slot ^ 2] ?? delays[slot ^ 3]);
}

function fillPortDelays({ inputDelays, outputDelays }: Constraints): void {
  for (const store of [inputDelays, outputDelays]) {
    for (const [pin, list] of [...store.entries()]) {
      if (list.every(({ delays }) => [0, 1, 2, 3].every((slot) => delays[slot]))) continue;
      store.set(
        pin,
        list.map((delay) => ({ ...delay, delays: filled(delay.delays) })),
      );
    }
  }
}

/** A late latency under the early one takes the early one's value. */
function orderLatencies({ clockLatencies }: Constraints): void {
  for (const [key, latency] of [...clockLatencies.entries()]) {
    const [early, late] = [latency.source[EARLY], latency.source[LATE]];
    const ordered = [0, 1, 2, 3].map((slot) =>
      (early[slot]?.value ?? -Infinity) > (late[slot]?.value ?? 0) ? early[slot] : late[slot],
    );
    if (ordered.some((setting, slot) => setting !== late[slot]))
      clockLatencies.set(key, { ...latency, source: [early, ordered] });
  }
}

/** One that names both clocks wins, and of the others the last. */
function spreadUncertainties(
  { clocks, interClockUncertainties: store }: Constraints,
  open: readonly OpenUncertainty[],
): void {
  const all = [...clocks.values()].map(({ name }) => name);
  for (const { launchEdge, captureEdge, sides, setting, ...ends } of open.toReversed()) {
    for (const from of ends.from ?? all) {
      for (const to of ends.to ?? all) {
        const key = JSON.stringify([from, to]);
        const values = EDGES.flatMap((launch) =>
          EDGES.map((capture): Pair => {
            const old = store.get(key)?.values[launch * 2 + capture] ?? [];
            const applies = (launchEdge ?? launch) === launch && (captureEdge ?? capture) === capture;
            return ([EARLY, LATE] as const).map(
              (side) => old[side] ?? (applies && sides.includes(side) ? setting : undefined),
            );
          }),
        );
        store.set(key, { from, to, values });
      }
    }
  }
}

/** Where the vendor reads the finished set of constraints differently from standard SDC. */
export function applyVendorReadings(constraints: Constraints, open: readonly OpenUncertainty[]): void {
  fillPortDelays(constraints);
  orderLatencies(constraints);
  spreadUncertainties(constraints, open);
}
