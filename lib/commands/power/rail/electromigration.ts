import {
  EM_MODES,
  type EmCheck,
  type EmMode,
  limitsOf,
  NetElectromigration,
} from "../../../analysis/rail/electromigration.ts";
import { touches } from "../../../analysis/rail/extraction/box-index.ts";
import { LayerStack } from "../../../analysis/rail/extraction/layers.ts";
import { resistorBox } from "../../../analysis/rail/grid.ts";
import { largestFirst, type RailResult, requireLayout, solvedNets } from "../../../analysis/rail/results.ts";
import { railState, updateRail } from "../../../analysis/rail/state.ts";
import { InputFile } from "../../../formats/input/input-file.ts";
import { parseLef } from "../../../formats/lef/reader.ts";
import { technologySlot } from "../../../session/placement.ts";
import type { Session } from "../../../session/session.ts";
import { InputError } from "../../../support/errors.ts";
import { plural } from "../../../support/wording.ts";
import { toList, toText } from "../../../tcl/index.ts";
import { emRulesTable, emTable, emViolationsView } from "../../../views/rail/faults.ts";
import { arg, type Call, defineCommand } from "../../framework/index.ts";
import { toBox } from "../../plots/options.ts";
import { describedResult, resultOption, supplyNets } from "./shared.ts";

const NO_TEMPERATURES = "LEF's limits do not depend on temperature; derate them with -scale_factor";

/** Fails if no layer in use has a limit: "no violations" would then mislead. */
export function electromigrationOf(
  session: Session,
  result: RailResult,
  names?: readonly string[],
  mode?: EmMode,
): NetElectromigration[] {
  const layers = [...requireLayout(result).technology.layers.values()];
  const nets = solvedNets(result, names).map(
    (net) => new NetElectromigration(net, layers, railState(session).em, mode),
  );
  if (nets.some(({ ratios }) => ratios.some((ratio) => ratio >= 0))) return nets;
  throw new InputError(
    `No wire or via of the grid has ${mode ? `a limit on its ${mode} current` : "an electromigration limit"}`,
    {
      fix: "Give its layers DCCURRENTDENSITY AVERAGE in the LEF, or in a LEF file for read_em_rules.",
    },
  );
}

export function uncheckedNote(nets: readonly NetElectromigration[]): string[] {
  const layers = new Set(nets.flatMap(({ uncheckedLayers }) => [...uncheckedLayers]));
  return layers.size > 0 ? [`Not checked, for want of a limit: ${[...layers].sort().join(", ")}.`] : [];
}

function findingOf(nets: readonly NetElectromigration[], violations: readonly EmCheck[]): string {
  const [worst] =
    violations.length > 0
      ? violations
      : nets
          .flatMap((net) => Array.from(largestFirst(net.ratios, 1), (at) => net.checkOf(at)))
          .sort((a, b) => b.ratio - a.ratio);
  return `${plural(violations.length, "electromigration violation")}; the worst current is ${(worst.ratio * 100).toFixed(1)}% of its limit, on ${worst.layer} of ${worst.net}`;
}

function violationsOf(nets: readonly NetElectromigration[]): EmCheck[] {
  return nets.flatMap((net) => net.violations()).sort((a, b) => b.ratio - a.ratio);
}

function layerNames(words: readonly string[] | undefined, { session }: Call): string[] | undefined {
  const stack = new LayerStack(session.get(technologySlot));
  return words?.map((word) => stack.names[stack.find(word)]);
}

const readEmRules = defineCommand({
  name: "read_em_rules",
  summary: "Reads limits of current density from the layers of a LEF file, in place of those of the technology.",
  example: "read_em_rules limits.lef",
  role: "change",
  options: { format: arg.choice(["lef"], "The file's format") },
  positionals: { file: arg.file("Layers with DCCURRENTDENSITY or ACCURRENTDENSITY").required() },
  run({ file }, call) {
    const { session } = call;
    const { layers } = InputFile.with(file, session.files, (source) => parseLef(source, undefined, session.monitor));
    const rules = [...layers.values()].flatMap(({ name, currentLimits }) =>
      currentLimits.length > 0 ? [[name, currentLimits] as const] : [],
    );
    if (rules.length === 0)
      throw new InputError("No layer of the file has a limit of current density.", { location: { file } });
    for (const [name] of rules)
      if (!session.get(technologySlot).layers.has(name)) call.warn(`the technology has no layer "${name}"`);
    updateRail(session, "the electromigration rules", ({ em }) => ({
      em: { ...em, rules: new Map([...(em.rules ?? []), ...rules]) },
    }));
  },
});

const reportEmRules = defineCommand({
  name: "report_em_rules",
  summary: "Lists the limits of current density, by layer and mode.",
  example: "report_em_rules",
  run(_, call) {
    const { em } = railState(call.session);
    const rows = [...call.session.get(technologySlot).layers.values()].flatMap((layer) =>
      limitsOf(layer, em).map((rule) => ({ layer: layer.name, isCut: layer.type === "cut", rule })),
    );
    call.show(emRulesTable(rows, em.scale ?? 1));
  },
});

const setEmOptions = defineCommand({
  name: "set_em_options",
  summary: "Scales the electromigration limits, and chooses which wires are checked.",
  example: "set_em_options -scale_factor 0.8",
  role: "change",
  options: {
    scale_factor: arg.number("What every limit is multiplied by; default 1", { above: 0 }),
    width_limit: arg.number("Skips wires narrower than this, in micrometres", { min: 0 }),
    relative_width_limit: arg.number("Skips wires under this share of their layer's least width; default 0.8", {
      min: 0,
      max: 1,
    }),
    temperature: arg.number("In °C").noEffect(NO_TEMPERATURES),
    snap_temperature_to_rule: arg.flag("Takes the nearest rule").noEffect(NO_TEMPERATURES),
  },
  run(args, { session }) {
    updateRail(session, "the electromigration options", ({ em }) => ({
      em: {
        ...em,
        scale: args.scale_factor ?? em.scale,
        leastWidth: args.width_limit ?? em.leastWidth,
        leastRelativeWidth: args.relative_width_limit ?? em.leastRelativeWidth,
      },
    }));
  },
});

const updateEm = defineCommand({
  name: "update_em",
  summary: "Holds the currents of a rail result against their limits, and prints the outcome.",
  example: "update_em",
  options: resultOption,
  positionals: { nets: supplyNets },
  run(args, call) {
    const nets = electromigrationOf(call.session, describedResult(call.session, args.result).result, args.nets);
    for (const line of [`${findingOf(nets, violationsOf(nets))}.`, ...uncheckedNote(nets)]) call.print(line);
  },
});

const reportEmViolations = defineCommand({
  name: "report_em_violations",
  summary: "Lists the wires and vias whose average current passes its limit, with the size that each needs.",
  example: "report_em_violations -layer metal1",
  options: {
    ...resultOption,
    layer: arg.list(arg.text("Only these layers")),
    limit: arg.integer("How many to show", { min: 1 }).default(100),
    keep_data: arg.flag("Keeps the currents").noEffect("they are part of the rail result"),
    advanced_em: arg.flag("Also rules by length and direction").noEffect("LEF has no such rules"),
  },
  positionals: { nets: supplyNets },
  run(args, call) {
    const { result, notes } = describedResult(call.session, args.result);
    const [nets, layers] = [electromigrationOf(call.session, result, args.nets), layerNames(args.layer, call)];
    const rows = violationsOf(nets).filter(({ layer }) => layers?.includes(layer) ?? true);
    const title = layers
      ? `${plural(rows.length, "electromigration violation")} on ${layers.join(", ")}`
      : findingOf(nets, rows);
    call.show(emViolationsView(title, rows, [...uncheckedNote(nets), ...notes], args.limit));
  },
});

const reportEmThreshold = defineCommand({
  name: "report_em_threshold_calculation",
  summary: "Shows the current and the limit of each wire and via in a box, whether it fails or not.",
  example: "report_em_threshold_calculation -touching {10 10 12 12}",
  options: {
    ...resultOption,
    touching: arg.value("{x1 y1 x2 y2} or {{x1 y1} {x2 y2}}, in micrometres").required(),
    mode: arg.choice(EM_MODES, "Which limit; a steady current is its own rms and peak").default("average"),
    layer: arg.list(arg.text("Only these layers")),
  },
  positionals: { nets: supplyNets },
  run(args, call) {
    const { result, notes } = describedResult(call.session, args.result);
    const box = toBox(
      toList(args.touching).flatMap((item) => toList(item).map((word) => Number(toText(word)))),
      "-touching",
    );
    const [nets, layers] = [
      electromigrationOf(call.session, result, args.nets, args.mode),
      layerNames(args.layer, call),
    ];
    const rows = nets
      .flatMap((each) =>
        [...each.ratios.keys()]
          .filter((at) => touches(resistorBox(each.net.circuit.grid, at), box))
          .map((at) => each.checkOf(at)),
      )
      .filter(({ layer, size }) => size > 0 && (layers?.includes(layer) ?? true))
      .sort((a, b) => (b.ratio || 0) - (a.ratio || 0));
    const formula = "Limit = the layer's current density at this size × the size × the scale factor.";
    call.show(
      emTable(`${plural(rows.length, "wire or via", "wires and vias")} in the box`, rows, [
        formula,
        ...uncheckedNote(nets),
        ...notes,
      ]),
    );
  },
});

export const electromigrationCommands = [
  readEmRules,
  reportEmRules,
  setEmOptions,
  updateEm,
  reportEmViolations,
  reportEmThreshold,
];
