import {
  mergeRecordings,
  type Recording,
  type RecordingOptions,
  readRecording,
  recordedScopes,
} from "../../analysis/power/recording.ts";
import { activitySlot } from "../../analysis/power/scene-power.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import type { TimeWindow } from "../../formats/activity/vcd.ts";
import { InputError } from "../../support/errors.ts";
import { plural } from "../../support/wording.ts";
import { asDouble, toList, toText, type Value } from "../../tcl/index.ts";
import { scopeTable } from "../../views/power/activity-report.ts";
import { arg, type Call, defineCommand } from "../framework/index.ts";

const scopeOptions = {
  scope: arg
    .text("The scope of the file that is the design, such as tb/dut; by default the one that fits best")
    .alias("strip_path"),
  path: arg.text("The instance that the scope stands for, if it is not the top"),
};

function read(
  format: Recording["format"],
  file: string,
  { scope, path, windows }: Omit<RecordingOptions, "instance"> & { readonly path?: string },
  call: Call,
): Recording {
  const [instance] = path === undefined ? [TOP] : call.select(path, ["cell"]).instances;
  if (!call.netlist.scopes.has(instance)) throw new InputError(`-path ${path} is not an instance of a module`);
  const found = readRecording(format, file, call.netlist, { scope, instance, windows }, call.session.files);
  const duration = Number(found.recording.duration.toPrecision(6));
  call.print(`Annotated ${plural(found.nets, "net")} from ${duration} ns of scope ${found.scope || "/"}.`);
  return found.recording;
}

function annotate(entry: Recording, { session }: Call): void {
  session.change("the activity", () => session.set(activitySlot, { entry, earlier: session.get(activitySlot) }));
}

/** `{t1 t2}` or `{{t1 t2} ...}`, in the unit of time. An end below zero is the end of the file. */
function toWindows(value: Value, { units }: Call): TimeWindow[] {
  const times = toList(value).flatMap((item) => toList(item).map((time) => asDouble(time) ?? Number.NaN));
  const windows = Array.from({ length: Math.ceil(times.length / 2) }, (_, at): TimeWindow => {
    const [start, end] = times.slice(at * 2);
    return [start * units.time, end < 0 ? Infinity : end * units.time];
  }).sort(([a], [b]) => a - b);
  if (windows.length > 0 && windows.every(([start, end], at) => start < end && start >= (windows[at - 1]?.[1] ?? 0)))
    return windows;
  throw new InputError(`-time {${toText(value)}} is not a list of windows`, {
    fix: "Write it like {{0 100} {250 400}}: each start before its end, and none overlapping.",
  });
}

const readVcd = defineCommand({
  name: "read_vcd",
  summary: "Reads switching activity from a simulation's value change dump.",
  details:
    "Signals are matched by name to nets and pins. A change to or from x counts as half a toggle. Nets that the file lacks, as in a simulation of the RTL, get their activity by propagation.",
  example: "read_vcd -scope tb/dut run.vcd",
  options: {
    ...scopeOptions,
    time: arg.value("Only these windows: {{start end} ...}"),
    begin_time: arg.time("Only from this time on", { min: 0 }),
    end_time: arg.time("Only up to this time", { above: 0 }),
  },
  positionals: { file: arg.file("The dump, plain or gzipped").required() },
  exclusive: [
    ["time", "begin_time"],
    ["time", "end_time"],
  ],
  run(args, call) {
    const { time, begin_time: start, end_time: end } = args;
    const bounds: TimeWindow[] = start === undefined && end === undefined ? [] : [[start ?? 0, end ?? Infinity]];
    annotate(
      read("vcd", args.file, { ...args, windows: time === undefined ? bounds : toWindows(time, call) }, call),
      call,
    );
  },
});

const readPowerActivities = defineCommand({
  name: "read_power_activities",
  summary: "The older spelling of read_vcd.",
  example: "read_power_activities -scope tb/dut -vcd run.vcd",
  options: { ...scopeOptions, vcd: arg.file("The dump, plain or gzipped").required() },
  run: (args, call) => annotate(read("vcd", args.vcd, args, call), call),
});

const readSaif = defineCommand({
  name: "read_saif",
  summary: "Reads switching activity from a SAIF file.",
  example: "read_saif -scope tb/dut run.saif",
  options: scopeOptions,
  positionals: { file: arg.file("The activity, plain or gzipped").required() },
  run: (args, call) => annotate(read("saif", args.file, args, call), call),
});

function weightedFiles(words: readonly string[]): { file: string; weight: number }[] {
  const files: { file: string; weight: number }[] = [];
  for (let at = 0; at < words.length; at += 4) {
    const [input, file, option, weight] = words.slice(at);
    if (input === "-input" && option === "-weight" && Number(weight) > 0) files.push({ file, weight: Number(weight) });
  }
  if (files.length > 0 && files.length * 4 === words.length) return files;
  throw new InputError("-input_list is not a list of files and weights above zero", {
    fix: "Write it like {-input idle.saif -weight 80 -input busy.saif -weight 20}.",
  });
}

const mergeSaif = defineCommand({
  name: "merge_saif",
  summary: "Reads several SAIF files, and gives each net the weighted mean of their activities.",
  example: "merge_saif -input_list {-input idle.saif -weight 80 -input busy.saif -weight 20} -strip_path tb/dut",
  options: { ...scopeOptions, input_list: arg.list(arg.text("-input FILE -weight NUMBER, for each file")).required() },
  run(args, call) {
    const files = weightedFiles(args.input_list);
    annotate(
      mergeRecordings(files.map(({ file, weight }) => ({ weight, recording: read("saif", file, args, call) }))),
      call,
    );
  },
});

const reportVcdHierarchy = defineCommand({
  name: "report_vcd_hierarchy",
  summary: "Lists the scopes of a value change dump, to choose the one for read_vcd -scope.",
  example: "report_vcd_hierarchy -level 2 run.vcd",
  options: {
    level: arg.integer("How many levels", { min: 1 }).default(2),
    find: arg.text("Only the scopes of this name, at any level"),
  },
  positionals: { file: arg.file("The dump, plain or gzipped").required() },
  run({ file, level, find }, call) {
    const scopes = recordedScopes("vcd", file, call.session.files);
    call.show(
      scopeTable(
        file,
        scopes.filter(({ path, depth }) => (find ? `/${path}`.endsWith(`/${find}`) : depth < level)),
      ),
    );
  },
});

export const recordingCommands = [readVcd, readPowerActivities, readSaif, mergeSaif, reportVcdHierarchy];
