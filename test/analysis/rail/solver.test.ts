import { describe, expect, it } from "vitest";
import { Solver } from "../../../lib/analysis/rail/solver/solver.ts";
import { silentMonitor } from "../../../lib/support/monitor.ts";
import { type Random, seededRandom } from "../../support/random.ts";

/** A tree that reaches the fixed node, with further edges, some of them repeated, over six decades. */
function randomNetwork(random: Random, size: number) {
  const edges = Array.from({ length: size }, (_, node) => [
    node,
    node + 1 + Math.floor(random() * Math.min(20, size - node)),
  ]);
  for (let more = 0; more < size * 1.5; more++) edges.push([Math.floor(random() * size), Math.floor(random() * size)]);
  const kept = edges.filter(([from, to]) => from !== to);
  const [from, to] = [0, 1].map((end) => Int32Array.from(kept, (edge) => edge[end]));
  return { size, from, to, siemens: Float64Array.from(kept, () => 10 ** (random() * 6 - 3)) };
}

describe.each([
  ["an exact factor", undefined],
  ["a sampled factor", { unknowns: 0, entries: 0 }],
])("with %s", (_, limits) => {
  it.each([1, 2, 7, 60, 400])(
    "finds the voltages from which %i currents were made, and each node's resistance",
    (size) => {
      const random = seededRandom(size);
      const network = randomNetwork(random, size);
      const volts = Float64Array.from({ length: size + 1 }, (_, node) => (node < size ? random() : 0));
      const injected = new Float64Array(size + 1);
      network.siemens.forEach((siemens, edge) => {
        const current = siemens * (volts[network.from[edge]] - volts[network.to[edge]]);
        injected[network.from[edge]] += current;
        injected[network.to[edge]] -= current;
      });
      const solver = new Solver(network, silentMonitor, limits);
      expect(solver.isExact).toBe(limits === undefined);
      expect([...solver.solve(injected)]).toEqual([...volts].map((value) => expect.closeTo(value, 6)));
      const resistances = solver.selfResistances();
      for (let node = 0; node < size; node += 13)
        expect(resistances[node] / solver.solve(new Float64Array(size + 1).fill(1, node, node + 1))[node]).toBeCloseTo(
          1,
          6,
        );
    },
  );
});
