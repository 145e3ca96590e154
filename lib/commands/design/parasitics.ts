import { basename } from "node:path";
import type { Corner } from "../../design/corner.ts";
import { TOP } from "../../design/netlist/netlist.ts";
import { type ParasiticCoverage, parasiticCoverage } from "../../design/parasitics/coverage.ts";
import { readSpef } from "../../design/parasitics/read-spef.ts";
import { derivedCache } from "../../session/derived.ts";
import { parasiticsByNameSlot } from "../../session/named-parasitics.ts";
import { EARLY, LATE, SIDES } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import { plural } from "../../support/wording.ts";
import { tableView } from "../../views/table.ts";
import { arg, type Call, defineCommand, sceneOptions, selectScene, selectScenes } from "../framework/index.ts";

type Pair = Corner["parasitics"];

const ALWAYS_REDUCED = "every net is kept whole, and reduced to a pi model and Elmore delays as it is timed";

function blockOf(path: string | undefined, call: Call): number {
  if (path === undefined) return TOP;
  const [instance] = call.select(path, ["cell"]).instances;
  if (call.netlist.scopes.has(instance)) return instance;
  throw new InputError(`-path ${path} is not an instance of a module`);
}

/** What `define_scene -spef` may call a file that was read with no name. */
function fileNames(file: string): string[] {
  return [file, basename(file), basename(file, ".gz").replace(/\.[^.]*$/, "")];
}

const readSpefCommand = defineCommand({
  name: "read_spef",
  aliases: ["read_parasitics"],
  summary: "Reads the resistance and capacitance of wires from a SPEF file.",
  details:
    "Nets that the file does not mention keep what they had, and the files of a top and its blocks are joined at the blocks' pins. Coupling capacitors count as capacitors to ground: there is no analysis of crosstalk. Of a triplet, early delays take the first figure and late delays the last.",
  example: "read_spef top.spef",
  options: {
    ...sceneOptions,
    name: arg.text("Keeps the parasitics under this name, for define_scene -spef, and gives them to no scene"),
    min: arg.flag("Only for early delays"),
    max: arg.flag("Only for late delays"),
    path: arg.text("The instance of the block that the file describes"),
    pin_cap_included: arg.flag("The file's capacitances include those of the pins"),
    coupling_reduction_factor: arg.number("What each coupling capacitor is multiplied by; default 1", { min: 0 }),
    keep_capacitive_coupling: arg
      .flag("Accepted for OpenSTA's scripts")
      .noEffect("coupling capacitors always count as capacitors to ground"),
    reduce: arg.flag("Accepted for OpenSTA's scripts").noEffect(ALWAYS_REDUCED),
    reduce_to: arg.text("Accepted for OpenSTA's scripts").noEffect(ALWAYS_REDUCED),
    delete_after_reduce: arg.flag("Accepted for OpenSTA's scripts").noEffect(ALWAYS_REDUCED),
    increment: arg.flag("Adds to the parasitics already read, which is the default"),
    quiet: arg.flag("Accepted for OpenSTA's scripts").noEffect("warnings of one kind are always said once"),
  },
  positionals: { file: arg.file("The parasitics, plain or gzipped").required() },
  exclusive: [["name", "scenes"]],
  run(args, call) {
    const { session, netlist } = call;
    const { file, name, min, max } = args;
    const options = {
      scope: blockOf(args.path, call),
      sides: min === max ? SIDES : ([min ? EARLY : LATE] as const),
      couplingFactor: args.coupling_reduction_factor,
      includesPins: args.pin_cap_included,
    };
    const cached = derivedCache<Pair>(session);
    const onTopOf = (base: Pair): Pair =>
      cached(base, () => readSpef(file, netlist, session.files, { ...options, base }));
    session.change("the parasitics", () => {
      const named = session.get(parasiticsByNameSlot);
      if (name !== undefined)
        session.set(parasiticsByNameSlot, new Map(named).set(name, onTopOf(named.get(name) ?? [undefined, undefined])));
      else {
        const scenes = selectScenes(args, call);
        for (const { corner } of scenes) session.assign(corner, { parasitics: onTopOf(corner.parasitics) });
        const byFile = fileNames(file).map((each) => [each, scenes[0].corner.parasitics] as const);
        session.set(parasiticsByNameSlot, new Map([...named, ...byFile]));
      }
    });
  },
});

const reportParasiticAnnotation = defineCommand({
  name: "report_parasitic_annotation",
  aliases: ["report_annotated_parasitics", "report_parasitics_annotation"],
  summary: "Counts the nets that have parasitics, those that have them only for some pins, and those that have none.",
  example: "report_parasitic_annotation -report_unannotated",
  options: {
    ...sceneOptions,
    name: arg.text("The parasitics that read_spef -name keeps"),
    report_unannotated: arg.flag("Lists the drivers, and the pins that are not reached").alias("list_not_annotated"),
  },
  exclusive: [["name", "scenes"]],
  run(args, call) {
    const { netlist } = call;
    const named = call.session.get(parasiticsByNameSlot);
    const pair = args.name === undefined ? selectScene(args, call).corner.parasitics : named.get(args.name);
    if (!pair)
      throw new InputError(`No parasitics are named "${args.name}"`, {
        fix: didYouMean(args.name ?? "", named.keys()),
      });
    const parasitics = pair[LATE] ?? pair[EARLY];
    const coverage = parasiticCoverage(netlist, parasitics);
    const { annotatedCount, missed, partial } = coverage;
    if (!call.isDrawing) {
      printCoverage(coverage, args.report_unannotated, call);
      return;
    }
    const total = annotatedCount + missed.length + partial.length;
    call.show(
      tableView({
        title: `${annotatedCount} of ${plural(total, "net")} fully annotated, ${partial.length} partly, ${missed.length} not at all`,
        columns: [
          { heading: "Net", kind: "name", value: ({ net }) => netlist.netName(net) },
          { heading: "Driver", kind: "name", value: ({ driver }) => netlist.pinName(driver) },
          {
            heading: "Lacks",
            value: ({ pins }) => pins?.map((pin) => netlist.pinName(pin)).join(" ") ?? "all parasitics",
          },
        ],
        rows: [...partial, ...missed] as { net: number; driver: number; pins?: readonly number[] }[],
        maxRows: args.report_unannotated ? undefined : 10,
        notes: [`Wire model: ${parasitics?.description ?? "none"}.`],
        empty: "Every net that has a driver and a load is annotated.",
      }),
    );
  },
});

function printCoverage({ missed, partial }: ParasiticCoverage, lists: boolean, call: Call): void {
  const { netlist } = call;
  call.print(`Found ${missed.length} unannotated drivers.`);
  if (lists) for (const name of missed.map(({ driver }) => netlist.pinName(driver)).sort()) call.print(` ${name}`);
  call.print(`Found ${partial.length} partially unannotated drivers.`);
  for (const { driver, pins } of lists ? partial : []) {
    call.print(` ${netlist.pinName(driver)}`);
    for (const pin of pins) call.print(`  ${netlist.pinName(pin)}`);
  }
}

export const parasiticCommands = [readSpefCommand, reportParasiticAnnotation];
