import { logicLevels } from "../../analysis/explore/path-summary.ts";
import { checkOf, dataPoints, latencyOf } from "../../analysis/reports/path-facts.ts";
import type { FoundPath } from "../../analysis/reports/path-search.ts";
import { isPort } from "../../analysis/reports/registers.ts";
import type { Units } from "../../design/library/library.ts";
import { type Netlist, NONE } from "../../design/netlist/netlist.ts";
import { boundName, edgeName, LATE } from "../../support/edges.ts";
import { didYouMean } from "../../support/suggest.ts";
import { double, list, TclError, toText, type Value } from "../../tcl/index.ts";
import type { ClockEvent, PathPoint } from "../../timing/types.ts";
import { edgeMark } from "../../views/reports/text-style.ts";
import { type Call, DesignObject, PropertyHolder } from "../framework/index.ts";

export function pinObject(netlist: Netlist, pin: number | undefined): Value {
  if (pin === undefined || pin === NONE) return "";
  return new DesignObject(isPort(netlist, pin) ? "port" : "pin", pin, netlist);
}

/** In the user's unit. Rounding hides the noise that dividing by it leaves. */
export function quantityValue(value: number | undefined, unit: number): Value {
  if (value === undefined || Number.isNaN(value)) return "";
  return Number.isFinite(value) ? double(Number((value / unit).toPrecision(9))) : value > 0 ? "INF" : "-INF";
}

/** As OpenSTA's object methods give times. */
function inSeconds(time: number): Value {
  return quantityValue(time, 1e9);
}

type Readers<Holder> = Readonly<Record<string, (holder: Holder, units: Units) => Value>>;
type Methods<Holder> = Readonly<Record<string, (holder: Holder) => Value>>;

function invokeMethod<Holder>(methods: Methods<Holder>, holder: Holder, args: readonly Value[]): Value {
  const name = toText(args[0] ?? "");
  if (args.length === 1 && Object.hasOwn(methods, name)) return methods[name](holder);
  const known = Object.keys(methods);
  throw new TclError(`there is no method "${args.map(toText).join(" ")}"`, {
    fix: didYouMean(name, known) ?? `Known: ${known.join(", ")}.`,
  });
}

/** One pin of a path. */
class PointObject extends PropertyHolder {
  readonly found: FoundPath;
  readonly point: PathPoint;

  constructor(found: FoundPath, point: PathPoint) {
    super();
    this.found = found;
    this.point = point;
  }

  get propertyNames(): string[] {
    return Object.keys(POINT_PROPERTIES);
  }

  get pin(): Value {
    return pinObject(this.found.scene.netlist, this.point.pin);
  }

  /** When this path would have to pass the pin for its slack to be zero. */
  get required(): number {
    const { slack, side } = this.found.path;
    return this.point.time + (side === LATE ? slack : -slack);
  }

  property(name: string, { units }: Call): Value | undefined {
    return Object.hasOwn(POINT_PROPERTIES, name) ? POINT_PROPERTIES[name](this, units) : undefined;
  }

  override invoke(args: readonly Value[]): Value {
    return invokeMethod(POINT_METHODS, this, args);
  }

  toString(): string {
    return `point:${toText(this.pin)}`;
  }
}

const POINT_PROPERTIES: Readers<PointObject> = {
  pin: ({ pin }) => pin,
  object: ({ pin }) => pin,
  arrival: ({ point }, { time }) => quantityValue(point.time, time),
  required: ({ required }, { time }) => quantityValue(required, time),
  slack: ({ found }, { time }) => quantityValue(found.path.slack, time),
  delay: ({ point }, { time }) => quantityValue(point.delay, time),
  slew: ({ point }, { time }) => quantityValue(point.slew, time),
  transition: ({ point }, { time }) => quantityValue(point.slew, time),
  capacitance: ({ point }, { capacitance }) => quantityValue(point.load, capacitance),
  rise_fall: ({ point }) => edgeName(point.edge),
};

const POINT_METHODS: Methods<PointObject> = {
  pin: ({ pin }) => pin,
  edge: ({ point }) => edgeMark(point.edge),
  arrival: ({ point }) => inSeconds(point.time),
  required: ({ required }) => inSeconds(required),
  slack: ({ found }) => inSeconds(found.path.slack),
};

/** A path as `find_timing_paths` returns it. Its figures stay readable after a change; its pins do not. */
export class PathObject extends PropertyHolder {
  private readonly result: FoundPath;
  private readonly revision: number;

  constructor(found: FoundPath, revision: number) {
    super();
    this.result = found;
    this.revision = revision;
  }

  get path(): FoundPath["path"] {
    return this.result.path;
  }

  get sceneName(): string {
    return this.result.scene.name;
  }

  /** Fails once the design or its constraints have changed. */
  get found(): FoundPath {
    if (this.result.scene.timing.revision === this.revision) return this.result;
    throw new TclError("this path was found before the design or its constraints last changed", {
      fix: "Run find_timing_paths again.",
    });
  }

  get propertyNames(): string[] {
    return Object.keys(PATH_PROPERTIES);
  }

  pinObject(pin: number | undefined): Value {
    return pinObject(this.result.scene.netlist, pin);
  }

  clockObject(event: ClockEvent | undefined): Value {
    return event ? new DesignObject("clock", event.clock.name, this.result.scene.netlist) : "";
  }

  points(): Value {
    return list(dataPoints(this.found.path).map((point) => new PointObject(this.result, point)));
  }

  property(name: string, { units }: Call): Value | undefined {
    return Object.hasOwn(PATH_PROPERTIES, name) ? PATH_PROPERTIES[name](this, units) : undefined;
  }

  override invoke(args: readonly Value[]): Value {
    return invokeMethod(PATH_METHODS, this, args);
  }

  toString(): string {
    const { netlist } = this.result.scene;
    return `path:${netlist.pinName(this.path.startpoint)}->${netlist.pinName(this.path.endpoint)}`;
  }
}

function startpoint(object: PathObject): Value {
  return object.pinObject(dataPoints(object.found.path)[0].pin);
}

const PATH_PROPERTIES: Readers<PathObject> = {
  slack: ({ path }, { time }) => quantityValue(path.slack, time),
  arrival: ({ path }, { time }) => quantityValue(path.arrival, time),
  required: ({ path }, { time }) => quantityValue(path.required, time),
  startpoint,
  startpoint_clock: (object) => object.clockObject(object.path.launch),
  startpoint_clock_pin: (object) => object.pinObject(object.path.launch?.pin),
  startpoint_clock_latency: ({ path }, { time }) => quantityValue(path.launch && latencyOf(path.launch), time),
  endpoint: (object) => object.pinObject(object.path.endpoint),
  pin: (object) => object.pinObject(object.path.endpoint),
  endpoint_clock: (object) => object.clockObject(object.path.capture),
  endpoint_clock_pin: (object) => object.pinObject(object.path.capture?.pin),
  endpoint_clock_latency: ({ path }, { time }) => quantityValue(path.capture && latencyOf(path.capture), time),
  clock_uncertainty: ({ path }, { time }) => quantityValue(path.uncertainty, time),
  common_path_pessimism: ({ path }, { time }) => quantityValue(path.credit, time),
  path_group: ({ path }) => path.group,
  path_type: ({ path }) => boundName(path.side),
  check: ({ path }) => checkOf(path),
  logic_levels: ({ found }) => logicLevels(found.path),
  scene: ({ sceneName }) => sceneName,
  points: (object) => object.points(),
};

const PATH_METHODS: Methods<PathObject> = {
  slack: ({ path }) => inSeconds(path.slack),
  arrival: ({ path }) => inSeconds(path.arrival),
  required: ({ path }) => inSeconds(path.required),
  data_arrival_time: ({ path }) => inSeconds(path.arrival),
  data_required_time: ({ path }) => inSeconds(path.required),
  margin: ({ path }) => inSeconds(path.margin),
  source_clk_latency: ({ path }) => inSeconds(path.launch ? latencyOf(path.launch) : 0),
  target_clk_delay: ({ path }) => inSeconds(path.capture ? latencyOf(path.capture) : 0),
  target_clk_time: ({ path }) => inSeconds(path.capture?.time ?? 0),
  source_clk_insertion_delay: ({ path }) => inSeconds(path.launch?.sourceLatency ?? 0),
  target_clk_insertion_delay: ({ path }) => inSeconds(path.capture?.sourceLatency ?? 0),
  target_clk_uncertainty: ({ path }) => inSeconds(path.side === LATE ? -path.uncertainty : path.uncertainty),
  edge: ({ path }) => edgeMark(path.endEdge),
  target_clk: (object) => object.clockObject(object.path.capture),
  pin: (object) => object.pinObject(object.path.endpoint),
  startpoint,
  path: (object) => object,
  points: (object) => object.points(),
  pins: (object) => list(object.found.path.points().map(({ pin }) => object.pinObject(pin))),
  min_max: ({ path }) => boundName(path.side),
  check_role: ({ path }) => checkOf(path),
  end_transition: ({ path }) => edgeMark(path.endEdge),
  is_unconstrained: ({ path }) => Number(!Number.isFinite(path.slack)),
  is_check: ({ path }) => Number(path.kind === "register" || path.kind === "asynchronous"),
  is_latch_check: ({ path }) => Number(path.kind === "latch"),
  is_data_check: ({ path }) => Number(path.kind === "data"),
  is_output_delay: ({ path }) => Number(path.kind === "output"),
  is_gated_clock: ({ path }) => Number(path.kind === "gating"),
  is_path_delay: ({ path }) => Number(path.exception?.effect.kind === "path_delay"),
};
