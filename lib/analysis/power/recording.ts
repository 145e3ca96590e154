import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import type { ActivityReceiver, BitCounts } from "../../formats/activity/recording.ts";
import { readSaif } from "../../formats/activity/saif.ts";
import { readVcd, readVcdDefinitions, type TimeWindow } from "../../formats/activity/vcd.ts";
import { InputFile } from "../../formats/input/input-file.ts";
import type { FileContext } from "../../formats/input/input-log.ts";
import { InputError } from "../../support/errors.ts";

/** What a simulation saw of the design's nets. Columns are by net, and NaN where it saw nothing. */
export interface Recording {
  readonly format: "vcd" | "saif";
  /** "VCD run.vcd". */
  readonly description: string;
  /** In ns. */
  readonly duration: number;
  /** Toggles and glitches per ns. */
  readonly rate: Float32Array;
  readonly glitchRate: Float32Array;
  /** The share of the time spent high. */
  readonly probability: Float32Array;
}

export interface RecordingOptions {
  /** The scope of the file that is the design. By default the one that declares most of the design's ports. */
  readonly scope?: string;
  /** The instance that the scope stands for. */
  readonly instance?: number;
  readonly windows?: readonly TimeWindow[];
}

export interface RecordedScope {
  readonly path: string;
  readonly depth: number;
  bits: number;
}

/** Finds the net behind each bit of a file, under one of its scopes. */
class NetBinder implements ActivityReceiver<number> {
  readonly toggles: Float32Array;
  readonly glitches: Float32Array;
  readonly timeHigh: Float32Array;
  matched = 0;
  isScopeFound = false;
  private readonly netlist: Netlist;
  private readonly scope: string;
  private readonly root: number;
  private readonly isClaimed: Uint8Array;
  /** For each open scope: its path until the design's is reached, then the instance around it and the names since. */
  private readonly open: { readonly instance: number; readonly prefix: string }[];

  constructor(netlist: Netlist, scope: string, root: number) {
    this.netlist = netlist;
    this.scope = scope;
    this.root = root;
    this.open = [{ instance: scope === "" ? root : NONE, prefix: "" }];
    [this.toggles, this.glitches, this.timeHigh] = [0, 1, 2].map(() => new Float32Array(netlist.netCount).fill(NaN));
    this.isClaimed = new Uint8Array(netlist.netCount);
  }

  enter(name: string): void {
    const { instance, prefix } = this.open[this.open.length - 1];
    const path = prefix + name;
    let child = NONE;
    if (instance === NONE) child = path === this.scope || path.replaceAll("/", ".") === this.scope ? this.root : NONE;
    else if (this.netlist.scopes.has(instance))
      child = this.spelled(path, (each) => this.netlist.findInstance(each, instance));
    this.isScopeFound ||= child !== NONE;
    // A generate block, or a module that synthesis flattened, lives on as a part of the names below it.
    this.open.push(child === NONE ? { instance, prefix: `${path}/` } : { instance: child, prefix: "" });
  }

  leave(): void {
    this.open.pop();
  }

  find(name: string): number | undefined {
    const { netlist } = this;
    const { instance, prefix } = this.open[this.open.length - 1];
    if (instance === NONE) return undefined;
    let net = NONE;
    if (netlist.scopes.has(instance)) net = this.spelled(prefix + name, (each) => netlist.findNet(each, instance));
    if (net === NONE && prefix === "") {
      const pin = netlist.pinOf(instance, name);
      net = pin === NONE ? NONE : netlist.pinNet[pin];
    }
    if (net === NONE || this.isClaimed[netlist.netRoot[net]]) return undefined;
    this.isClaimed[netlist.netRoot[net]] = 1;
    this.matched++;
    return net;
  }

  record(net: number, { toggles, glitches, timeHigh }: BitCounts): void {
    this.toggles[net] = toggles;
    this.glitches[net] = glitches;
    this.timeHigh[net] = timeHigh;
  }

  private spelled(path: string, find: (path: string) => number): number {
    const found = find(path);
    return found === NONE && path.includes("/") ? find(path.replaceAll("/", ".")) : found;
  }
}

/** Lists a file's scopes, counting the bits that `isCounted` accepts. */
function surveyor(scopes: RecordedScope[], isCounted: (name: string) => boolean): ActivityReceiver<never> {
  const open: RecordedScope[] = [];
  return {
    enter(name) {
      const path = open.length > 0 ? `${open[open.length - 1].path}/${name}` : name;
      open.push({ path, depth: open.length, bits: 0 });
      scopes.push(open[open.length - 1]);
    },
    leave: () => void open.pop(),
    find(name) {
      if (open.length > 0 && isCounted(name)) open[open.length - 1].bits++;
      return undefined;
    },
    record() {},
  };
}

export function recordedScopes(
  format: Recording["format"],
  path: string,
  files: FileContext,
  isCounted: (name: string) => boolean = () => true,
): RecordedScope[] {
  const scopes: RecordedScope[] = [];
  const read = format === "vcd" ? readVcdDefinitions : readSaif;
  InputFile.with(path, files, (file) => void read(file, surveyor(scopes, isCounted)));
  return scopes;
}

/** The scope that declares most names of the instance's nets. A test bench has the ports alone, and so comes second. */
function likeliestScope(
  format: Recording["format"],
  path: string,
  netlist: Netlist,
  instance: number,
  files: FileContext,
): string | undefined {
  const isKnown = (name: string): boolean => netlist.findNet(name, instance) !== NONE;
  const scopes = recordedScopes(format, path, files, isKnown).filter(({ bits }) => bits > 0);
  const best = scopes.reduce<RecordedScope | undefined>((most, scope) => {
    const isInside = most !== undefined && scope.path.startsWith(`${most.path}/`);
    return !most || scope.bits > most.bits || (scope.bits === most.bits && isInside) ? scope : most;
  }, undefined);
  return best?.path;
}

export function readRecording(
  format: Recording["format"],
  path: string,
  netlist: Netlist,
  { scope: given, instance = TOP, windows }: RecordingOptions,
  files: FileContext,
): { readonly recording: Recording; readonly scope: string; readonly nets: number } {
  const guess = (): string | undefined => likeliestScope(format, path, netlist, instance, files);
  const scope = given?.replace(/^\/|\/$/g, "") ?? guess() ?? "";
  const binder = new NetBinder(netlist, scope, instance);
  const location = { file: path };
  const duration = InputFile.with(path, files, (file) => {
    if (format === "saif") return readSaif(file, binder);
    const { duration, span } = readVcd(file, binder, windows);
    if (duration > 0) return duration;
    const fix = `The file runs from ${span[0]} to ${span[1]} ns.`;
    throw new InputError(`No simulated time lies in ${windows?.length ? "the windows" : "the file"}.`, {
      location,
      fix,
    });
  });
  if (binder.matched === 0) {
    const likely = given === undefined ? undefined : guess();
    const problem =
      given === undefined || binder.isScopeFound
        ? `No signal of ${given === undefined ? "the file" : `scope ${scope}`} is a net or a pin of the design.`
        : `The file has no scope ${scope}.`;
    const fix = likely ? `The design seems to be -scope ${likely}.` : "Check that it is a simulation of this design.";
    throw new InputError(problem, { location, fix });
  }
  const recording: Recording = {
    format,
    description: `${format.toUpperCase()} ${path.slice(path.lastIndexOf("/") + 1)}`,
    duration,
    rate: binder.toggles.map((count) => count / duration),
    glitchRate: binder.glitches.map((count) => count / duration),
    probability: binder.timeHigh.map((time) => Math.min(1, time / duration)),
  };
  return { recording, scope, nets: binder.matched };
}

/** The weighted mean. A net that only some recordings saw takes the mean of those. */
export function mergeRecordings(
  parts: readonly { readonly recording: Recording; readonly weight: number }[],
): Recording {
  const mean = (column: "rate" | "glitchRate" | "probability"): Float32Array =>
    parts[0].recording[column].map((_, net) => {
      let [sum, weights] = [0, 0];
      for (const { recording, weight } of parts) {
        if (Number.isNaN(recording[column][net])) continue;
        sum += weight * recording[column][net];
        weights += weight;
      }
      return sum / weights;
    });
  return {
    format: "saif",
    description: parts.map(({ recording }) => recording.description).join(" merged with "),
    duration: parts.reduce((sum, { recording }) => sum + recording.duration, 0),
    rate: mean("rate"),
    glitchRate: mean("glitchRate"),
    probability: mean("probability"),
  };
}
