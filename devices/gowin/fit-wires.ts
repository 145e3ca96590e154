// Fits wires.json to projects that the vendor's tool has built, each with a readable netlist and its report:
// node install/run-source.mjs devices/gowin/fit-wires.ts PROJECT...
import { writeFileSync } from "node:fs";
import { queryFor } from "../../lib/analysis/gowin/report/paths.ts";
import { captureEdgeTime } from "../../lib/analysis/gowin/report/steps.ts";
import { listedPaths } from "../../lib/analysis/gowin/vendor-report.ts";
import { Workspace } from "../../lib/api/workspace.ts";
import { clockPoints } from "../../lib/constraints/path-points.ts";
import { type Device, delayTables, gradeFactor } from "../../lib/design/gowin/device.ts";
import type { Family, WireModel } from "../../lib/design/gowin/device-data.ts";
import { boxOf } from "../../lib/design/gowin/grid.ts";
import {
  dieSize,
  estimateWires,
  regrade,
  unplacedDelay,
  WIRE_TERMS,
  WireClassifier,
} from "../../lib/design/gowin/wires.ts";
import { NONE } from "../../lib/design/netlist/netlist.ts";
import { requireDevice, requireVendorReport } from "../../lib/flows/gowin/state.ts";
import { parseSite } from "../../lib/formats/gowin/sites.ts";
import { firstDataStep, type TimingReport } from "../../lib/formats/gowin/timing-report.ts";
import type { Session } from "../../lib/session/session.ts";
import { LATE, SIDES } from "../../lib/support/edges.ts";
import { silentMonitor } from "../../lib/support/monitor.ts";
import { packagePath } from "../../lib/support/package-root.ts";

const FAMILIES: readonly Family[] = ["GW1N", "GW2A", "GW5A"];
const ROUNDS = 3;
const FOLDS = 5;
/** Holds a weight that few paths bear on near its start. */
const RIDGE = 0.15;
const START = [0.5, 0.25, 0.02, 0.5];

/** A path whose least period is `share * (fixed + its wires)`, with the wires' terms summed. */
interface Candidate {
  readonly share: number;
  readonly fixed: number;
  readonly terms: readonly number[];
}

interface Sample {
  readonly clock: string;
  /** The vendor's least period. */
  readonly period: number;
  /** Every path that has been critical under some model. */
  readonly candidates: Candidate[];
}

interface Project {
  readonly session: Session;
  readonly device: Device;
  readonly report: TimingReport;
  readonly samples: readonly Sample[];
}

/** In a netlist with encrypted parts, a clock counts only if the vendor's critical path lies in the readable ones. */
function open(path: string): Project {
  const workspace = new Workspace({ ...silentMonitor, isNotebook: false, write() {}, show: () => ({ update() {} }) });
  workspace.evaluateTcl(`open_project -use synthesis {${path}}`);
  const { session } = workspace;
  const { report, staleness } = requireVendorReport(session);
  const isWhole = session.netlist.cells.every(({ kind }) => kind !== "black_box");
  const isReadable = (clock: string): boolean => {
    const worst = listedPaths(report, "setup").find(
      ({ fromClock, toClock }) => fromClock === toClock && toClock.startsWith(`${clock}:`),
    );
    const steps = worst?.arrivalSteps.slice(firstDataStep(worst.arrivalSteps)) ?? [];
    return steps.length > 0 && steps.every(({ node }) => session.netlist.findPin(node) !== NONE);
  };
  const samples = report.frequencies
    .filter(
      ({ clock, entity }) =>
        entity === "TOP" &&
        session
          .timing()
          .clocks()
          .some(({ name }) => name === clock),
    )
    .filter(({ clock }) => !staleness && (isWhole || isReadable(clock)))
    .map(({ clock, achieved }) => ({ clock, period: 1000 / achieved, candidates: [] }));
  return { session, device: requireDevice(session), report, samples };
}

/** Least squares of the reports' wire delays on the root of the distance between their ends. */
function fitPlaced(projects: readonly Project[]): { perHop: number; perRootTile: number } {
  const points = projects.flatMap(({ device, report }) => {
    const wires = listedPaths(report, "setup").flatMap(({ arrivalSteps }) =>
      arrivalSteps.slice(firstDataStep(arrivalSteps)).flatMap((step, index, steps) => {
        const [from, to] = [steps[index - 1], step].map((end) => end && boxOf(device, parseSite(end.site)));
        if (step.type !== "tNET" || step.delay === 0 || !from || !to) return [];
        const point = [
          Math.sqrt(Math.abs(from.x1 - to.x1) + Math.abs(from.y1 - to.y1)),
          step.delay / gradeFactor(delayTables(device)),
        ];
        return [[step.node, point] as const];
      }),
    );
    return [...new Map(wires).values()];
  });
  const mean = (value: (point: number[]) => number): number =>
    points.reduce((total, point) => total + value(point), 0) / points.length;
  const [x, y] = [mean(([root]) => root), mean(([, delay]) => delay)];
  const slope = mean(([root, delay]) => (root - x) * (delay - y)) / mean(([root]) => (root - x) ** 2);
  const perHop = Math.max(0, y - slope * x);
  return { perHop, perRootTile: (y - perHop) / x };
}

/**
 * The pad term comes last. Few clocks are limited by a wire to a pad, so its weight is measured on the reports' own
 * wires: the mean of what the other terms leave unexplained, each project counting the same.
 */
function fitPad(projects: readonly Project[], model: WireModel): number {
  const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;
  const weights = projects.flatMap(({ session: { netlist }, device, report }) => {
    const classifier = new WireClassifier(netlist, device);
    const wires = new Map<number, number>();
    for (const { arrivalSteps } of listedPaths(report, "setup")) {
      const steps = arrivalSteps.slice(firstDataStep(arrivalSteps));
      for (const [index, { type, node, delay }] of steps.entries()) {
        const [driver, load] = [steps[index - 1]?.node ?? "", node].map((name) => netlist.findPin(name));
        if (type !== "tNET" || delay === 0 || driver === NONE || load === NONE) continue;
        const terms = classifier.terms(driver, load, steps[index - 1].fanout || 1);
        const reach = terms[terms.length - 1] * model.families[device.family].perRootTile;
        const rest = unplacedDelay(model, device, terms.with(-1, 0));
        if (reach > 0) wires.set(load, (delay / gradeFactor(delayTables(device)) - rest) / reach);
      }
    }
    return wires.size > 0 ? [mean([...wires.values()])] : [];
  });
  return mean(weights);
}

function addCandidates({ session, device, samples }: Project, model: WireModel): void {
  const { netlist, scene } = session;
  const tables = delayTables(device);
  if (!scene.corner.annotations) return;
  const annotations = regrade(
    netlist,
    scene.corner.annotations,
    SIDES.map((side) => ({ side, factor: 1 })),
    "",
  );
  estimateWires(netlist, device, annotations, undefined, model);
  const timing = session.timingOf(session.constraints, { ...scene.corner, annotations });
  const classifier = new WireClassifier(netlist, device);
  for (const { clock, candidates } of samples) {
    for (const path of timing.findPaths({
      ...queryFor("setup"),
      side: LATE,
      from: clockPoints(clock),
      to: clockPoints(clock),
      groupCount: 40,
    })) {
      const relation = captureEdgeTime(path) - (path.launch?.time ?? 0);
      const terms = WIRE_TERMS.map(() => 0);
      let fixed = relation - path.slack;
      for (const [index, { via, delay, pin }] of path.points().entries()) {
        if (via !== "wire" || delay === 0) continue;
        const driver = path.points()[index - 1];
        fixed -= delay;
        for (const [at, term] of classifier.terms(driver.pin, pin, driver.fanout ?? 1).entries())
          terms[at] += term * gradeFactor(tables);
      }
      const share = (path.capture?.clock.period ?? 0) / relation;
      const isCovered = (other: Candidate): boolean =>
        other.share >= share && other.fixed > fixed - 1e-4 && other.terms.every((term, at) => term > terms[at] - 1e-4);
      if (!candidates.some(isCovered)) candidates.push({ share, fixed, terms });
    }
  }
}

function errorsOf({ device, samples }: Project, model: WireModel): number[] {
  const least = ({ share, fixed, terms }: Candidate): number => share * (fixed + unplacedDelay(model, device, terms));
  return samples
    .filter(({ candidates }) => candidates.length > 0)
    .map(({ candidates, period }) => Math.log(Math.max(...candidates.map(least)) / period));
}

/** Coordinate descent on the squared log error of Fmax. A project counts the same however many clocks it has. */
function descend(
  projects: readonly Project[],
  values: number[],
  modelOf: (values: number[]) => WireModel,
  start: readonly number[],
): void {
  const loss = (): number => {
    const model = modelOf(values);
    const misfit = projects
      .map((project) => errorsOf(project, model))
      .flatMap((errors) => errors.map((error) => error ** 2 / errors.length));
    return [...misfit, ...values.map((value, at) => RIDGE * (value - start[at]) ** 2)].reduce((a, b) => a + b);
  };
  let best = loss();
  for (let step = 0.16; step > 0.001; step *= 0.85) {
    for (const at of values.keys()) {
      for (const change of [step, -step]) {
        const before = values[at];
        values[at] = Math.max(0, before + change);
        const now = loss();
        if (now < best) best = now;
        else values[at] = before;
      }
    }
  }
}

const projects = process.argv
  .slice(2)
  .map(open)
  .filter(({ samples }) => samples.length > 0);
const placed = FAMILIES.map((family) => fitPlaced(projects.filter(({ device }) => device.family === family)));
const round = (value: number): number => Number(value.toFixed(3));
const dies = [...new Set(projects.map(({ device }) => dieSize(device)))].sort();
let padWeight = 0;
// GW1N's scale is 1, and the others' follow the weights.
const modelOf = (values: number[]): WireModel => ({
  weights: [...values.slice(0, START.length), padWeight].map(round),
  dies: Object.fromEntries(dies.map((die, at) => [die, round(values[values.length - dies.length + at])])),
  families: Object.fromEntries(
    FAMILIES.map((family, at) => {
      const scale = at === 0 ? 1 : round(values[START.length + at - 1]);
      return [family, { scale, perHop: round(placed[at].perHop), perRootTile: round(placed[at].perRootTile) }];
    }),
  ) as WireModel["families"],
});
const start = [
  ...START,
  ...placed.slice(1).map(({ perRootTile }) => perRootTile / placed[0].perRootTile),
  ...dies.map(() => 1),
];
const values = [...start];
for (let turn = 0; turn < ROUNDS; turn++) {
  padWeight = fitPad(projects, modelOf(values));
  for (const project of projects) addCandidates(project, modelOf(values));
  descend(projects, values, modelOf, start);
}
const model = modelOf(values);

// Each fifth of the projects, in the order given, is judged by weights fitted on the rest.
const heldOut: number[] = [];
for (let fold = 0; fold < FOLDS; fold++) {
  const judged = projects.filter((_, at) => Math.floor((at * FOLDS) / projects.length) === fold);
  const rest = projects.filter((project) => !judged.includes(project));
  const own = [...start];
  descend(rest, own, modelOf, start);
  for (const project of judged) {
    const errors = errorsOf(project, modelOf(own)).map((error) => 100 * (Math.exp(-error) - 1));
    const { file } = requireVendorReport(project.session);
    if (errors.length === 0) continue;
    console.log(
      `${project.device.name} ${file}: Fmax off by ${errors.map((error) => `${error.toFixed(0)}%`).join(" ")}`,
    );
    heldOut.push(...errors.map(Math.abs));
  }
}
const median = heldOut.toSorted((a, b) => a - b)[heldOut.length >> 1];
const within = heldOut.filter((error) => error <= 25).length;
console.log(
  `Held out: ${within} of ${heldOut.length} clocks within 25%, median ${median.toFixed(0)}%, worst ${Math.max(...heldOut).toFixed(0)}%`,
);
writeFileSync(
  packagePath("devices", "gowin", "wires.json"),
  `${JSON.stringify({ version: 1, ...model }, undefined, 2)}\n`,
);
