import type { Constraints, PortDelay } from "../constraints/model.ts";
import type { Corner } from "../design/corner.ts";
import { type Netlist, NONE } from "../design/netlist/netlist.ts";
import { EARLY, LATE } from "../support/edges.ts";
import { commonCycles, MOST_CYCLES } from "./clocks/edge-pairs.ts";
import type { Engine } from "./engine.ts";
import { DRIVES, LOADS } from "./graph/graph.ts";
import type { Finding } from "./types.ts";

/** Where a scene's delays come from. It needs no timing run. */
export function delaySources(netlist: Netlist, constraints: Constraints, corner: Corner): string[] {
  const isUsed = new Uint8Array(netlist.cells.length);
  for (let instance = 1; instance < netlist.instanceCount; instance++)
    if (netlist.instanceCell[instance] !== NONE) isUsed[netlist.instanceCell[instance]] = 1;
  const cells = netlist.cells.filter((_, id) => isUsed[id]);
  const tabled = cells.filter(({ arcs }) => arcs.some(({ delay }) => delay));
  const libraries = new Set(
    tabled.flatMap(({ name, library }) =>
      corner.libraries.flatMap(
        (list) =>
          (library && list.includes(library) ? library : (list.find(({ cells }) => cells.has(name)) ?? library))
            ?.name ?? [],
      ),
    ),
  );
  const sources = libraries.size > 0 ? [`tables of ${[...libraries].join(", ")}`] : [];
  if (corner.annotations) sources.unshift(corner.annotations.description);
  const wires = new Set(corner.parasitics.flatMap((parasitics) => parasitics?.description ?? []));
  const isLumped = constraints.rules.delayCalculator === "lumped_cap";
  for (const description of wires) sources.push(`${description} (${isLumped ? "lumped" : "effective"} capacitance)`);
  const models = new Set(
    [...constraints.wireLoads.values()].flatMap((pair) => pair.flatMap((setting) => setting?.value.name ?? [])),
  );
  if (models.size > 0) sources.push(`wire load model ${[...models].join(", ")} (an estimate)`);
  if (wires.size === 0 && models.size === 0 && !corner.annotations?.wires.count) sources.push("no wire delays");
  if (constraints.assignedDelays.size > 0) sources.push("assigned delays");
  if (constraints.idealNetworks.size > 0) sources.push("ideal networks");
  const latencies = [...constraints.clockLatencies.values()].flatMap(({ source }) => source.flat());
  sources.push(...new Set(latencies.flatMap((setting) => (setting?.origin.implied ? setting.origin.text : []))));
  if (corner.delayScale) sources.push(corner.delayScale.description);
  return [...sources, ...new Set(cells.flatMap(({ estimate }) => estimate ?? []))];
}

export function findingsOf(engine: Engine, constraints: Constraints, corner: Corner): Finding[] {
  const { reach, live, graph, missingCells } = engine;
  const findings = [...reach.findings];
  for (const analysis of engine.analyses) {
    for (const [launch, capture] of analysis?.context.relations.timedPairs() ?? []) {
      const names = [launch.name, capture.name].sort();
      if (commonCycles(launch.period, capture.period) || findings.some(({ clocks }) => clocks?.join() === names.join()))
        continue;
      findings.push({
        kind: "no_common_period",
        clocks: names,
        message: `Clocks ${names.join(" and ")} have no common period: paths between them are timed at their closest edges within ${MOST_CYCLES} cycles.`,
        fix: `If they are unrelated: set_clock_groups -asynchronous -group ${names[0]} -group ${names[1]}`,
        location: constraints.clocks.get(capture.name)?.origin.location,
      });
    }
  }
  if (live.loops.length > 0) {
    const [loop] = live.loops;
    const arc = `${graph.netlist.pinName(loop[loop.length - 1])} -> ${graph.netlist.pinName(loop[0])}`;
    const cut =
      live.loops.length === 1
        ? `A combinational loop was cut at ${arc}`
        : `${live.loops.length} combinational loops were cut, the first at ${arc}`;
    findings.push({
      kind: "loops",
      message: `${cut}; paths through a cut are not timed.`,
      fix: "check_setup -loops -verbose lists them; set_disable_timing chooses the cut.",
    });
  }
  findings.push(...leniencies(engine, constraints));
  if (missingCells.length > 0) {
    const message = `The libraries of corner ${corner.name} lack ${missingCells.slice(0, 5).join(", ")}${missingCells.length > 5 ? ` and ${missingCells.length - 5} more` : ""}: the delays of another corner's are used.`;
    findings.push({ kind: "missing_corner_cells", message, fix: "Read a library with these cells for this corner." });
  }
  if (engine.analyses[LATE]?.latchesSettled === false) {
    findings.push({
      kind: "latches_unsettled",
      message: "A loop of latches borrows more time on every turn: its slacks are optimistic, and it fails in the end.",
      fix: "Shorten the logic in the loop, or lengthen the period.",
    });
  }
  return findings;
}

/** The places in this design where following OpenSTA leaves out something that the circuit needs. */
function leniencies({ graph, rules, analyses, reach }: Engine, constraints: Constraints): Finding[] {
  if (rules.strictChecks) return [];
  const isDriven = (port: number): boolean =>
    graph.pinsOn(graph.netOf(port)).some((pin) => pin !== port && graph.roleOf(pin) & DRIVES);
  const ports = [...constraints.portDrives.entries()]
    .map(([port]) => port)
    .filter((port) => graph.roleOf(port) & LOADS && isDriven(port));
  const clockless: number[] = [];
  for (const [pin, delays] of constraints.inputDelays.entries()) if (delays.some(hasNoClock)) clockless.push(pin);
  const gates = analyses.map((analysis) => analysis?.requirements.lenientGates());
  const cases: [readonly number[], string][] = [
    [ports, "the slew of this bidirectional port does not reach its loads, because a cell drives the net too"],
    [
      rules.inputsTimedFromZero || constraints.clocks.size === 0 ? [] : clockless,
      "an input delay with no clock is timed only under a max or min delay",
    ],
    [gates[EARLY]?.held ?? [], "the hold check of this clock gate's enable is one period too lenient"],
    [
      gates.find(Boolean)?.unchecked ?? [],
      "this clock gate's enable is not checked, because a clock is defined on the gate's output",
    ],
  ];
  const messages = cases
    .filter(([pins]) => pins.length > 0)
    .map(
      ([pins, cause]) =>
        `${graph.netlist.pinName(pins[0])}${pins.length > 1 ? ` (and ${pins.length - 1} more)` : ""}: as in OpenSTA, ${cause}.`,
    );
  if (rules.analysisType !== "on_chip_variation" && constraints.derates.size > 0 && reach.hasPropagatedClock)
    messages.push(
      `As in OpenSTA, under -analysis_type ${rules.analysisType} the capturing clock is derated like the launching one.`,
    );
  return messages.map((message) => ({
    kind: "lenient_check",
    message,
    fix: "For the check that the circuit needs: set edgewise_strict_checks 1",
  }));
}

function hasNoClock({ clock, referencePin }: PortDelay): boolean {
  return clock === undefined && referencePin === undefined;
}
