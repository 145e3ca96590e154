import { describe, expect, it } from "vitest";
import { randomCircuit, verilogText } from "../support/circuits.ts";
import { defined } from "../support/defined.ts";
import { pick, seededRandom } from "../support/random.ts";
import { randomConstraints, sdcCommands } from "../support/random-sdc.ts";
import { enumeratePaths } from "./enumeration.ts";
import { load, SIDE } from "./harness.ts";

const SEEDS = Array.from({ length: Number(process.env.EDGEWISE_SEEDS ?? 60) }, (_, seed) => seed);
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 5));

describe.each(SEEDS)("random circuit %i against the enumeration of all paths", (seed) => {
  it("agrees on endpoints, the worst paths, filtered paths and pins", () => {
    const random = seededRandom(seed);
    const circuit = randomCircuit(random, { gates: 16 });
    const constraints = randomConstraints(random, circuit);
    const { timing, slacks, pin } = load(verilogText(circuit), sdcCommands(constraints).join("\n"));
    for (const check of ["max", "min"] as const) {
      const side = SIDE[check];
      const paths = enumeratePaths(circuit, constraints, check);
      const worst = new Map(paths.toReversed().map(({ endpoint, slack }) => [endpoint, slack]));

      const totals = timing().totals(side);
      expect(totals.constrained).toBe(worst.size);
      expect(totals.totalNegativeSlack).toBeCloseTo(
        [...worst.values()].reduce((sum, slack) => sum + Math.min(0, slack), 0),
        4,
      );
      expect(slacks(check)).toEqual(
        Object.fromEntries([...worst].map(([name, slack]) => [name, expect.closeTo(slack, 5)])),
      );

      const many = { side, groupCount: 40, endpointCount: 40, totalCount: 40 };
      const found = timing().findPaths(many);
      expect(found.map(({ slack }) => slack)).toEqual(near(paths.slice(0, 40).map(({ slack }) => slack)));
      for (const path of found) expect(defined(path.points().at(-1)).time).toBeCloseTo(path.arrival, 6);

      // A query for few paths looks only at a shortlist of endpoints, unless it has a least slack.
      const few = timing().findPaths({ side, groupCount: 2, endpointCount: 2, totalCount: 2 });
      expect(few.map(({ slack }) => slack)).toEqual(near(paths.slice(0, 2).map(({ slack }) => slack)));
      const [short, full] = [undefined, -1e9].map((minSlack) => timing().findPaths({ side, minSlack }));
      expect(short.map(({ slack }) => slack)).toEqual(near(full.map(({ slack }) => slack)));

      const through = `${pick(random, circuit.gates).name}/Z`;
      const passing = paths.filter(({ hops }) => hops.some((hop) => hop.pin === through));
      const filtered = timing().findPaths({
        ...many,
        throughs: [{ pins: [pin(through)], instances: [], nets: [], clocks: [] }],
      });
      expect(filtered.map(({ slack }) => slack)).toEqual(near(passing.slice(0, 40).map(({ slack }) => slack)));

      const start = pick(random, paths)?.hops[0].pin ?? through;
      const starting = timing().findPaths({
        ...many,
        from: { pins: [pin(start)], instances: [], nets: [], clocks: [] },
      });
      const fromStart = paths.filter(({ hops }) => hops[0].pin === start);
      expect(starting.map(({ slack }) => slack)).toEqual(near(fromStart.slice(0, 40).map(({ slack }) => slack)));

      const routes = new Map(
        paths
          .toReversed()
          .map(({ hops, slack, isClockless }) => [`${hops.map((hop) => hop.pin)} ${isClockless}`, slack]),
      );
      const unique = timing().findPaths({ ...many, unique: "pins" });
      expect(unique.map(({ slack }) => slack)).toEqual(near([...routes.values()].sort((a, b) => a - b).slice(0, 40)));

      // Away from endpoints a pin's slack is exact only where no path earns a credit.
      if (!constraints.isPropagated)
        expect(timing().pinSlacks(side)[pin(through)]).toBeCloseTo(passing[0]?.slack ?? Infinity, 5);
    }
  });
});
