import type { LayerStack } from "../../../analysis/rail/extraction/layers.ts";
import type { Piece } from "../../../analysis/rail/extraction/pieces.ts";
import {
  checkedKinds,
  checkIntegrity,
  type IntegrityOptions,
  type IntegrityResult,
  liesIn,
} from "../../../analysis/rail/integrity.ts";
import type { ShapeChoice } from "../../../analysis/rail/missing-vias.ts";
import {
  atOwnPlace,
  integrityResult,
  railState,
  updateRail,
  withoutResults,
  withResult,
} from "../../../analysis/rail/state.ts";
import { SupplyNetwork } from "../../../analysis/rail/supply-network.ts";
import type { Point } from "../../../design/placement.ts";
import { InputError } from "../../../support/errors.ts";
import { asDouble, toList, toText, type Value } from "../../../tcl/index.ts";
import { faultSummary, faultTable } from "../../../views/rail/faults.ts";
import { arg, defineCommand, type Parsed } from "../../framework/index.ts";
import { supplyNets } from "./shared.ts";

const SHAPE_TYPES: Readonly<Record<string, readonly Piece["kind"][]>> = {
  net_shape: ["wire"],
  pin_shape: ["pin"],
  terminal: ["terminal"],
  via_enclosure: ["pad"],
  all: ["wire", "pin", "terminal"],
};
const SHOWN_FAULTS = 50;

const checkOptions = {
  result: arg.text("The name to keep it under").default("integrity_result"),
  error_view: arg.text("A name for the picture of the faults").noEffect("plot_floorplan -color integrity draws them"),
  non_ideal_sourced_floating_shapes: arg.flag("Shapes that no tap feeds, which are always looked for"),
  dont_group_contiguous_floating_shapes: arg.flag("Lists each floating shape, not each group"),
  pg_pin_floating_connection_check: arg
    .choice(["minimal", "maximal", "disable"], "Whether a pin needs one shape fed, or all")
    .default("minimal"),
  ideal_sourced_dangling_vias: arg.flag("Vias that are fed but open at one end"),
  dangling_pin_shape_edge_check: arg.flag("Pin shapes of blocks that reach the outline and meet no metal there"),
  enable_discontinuous_connection_check: arg.flag("Narrow gaps between shapes of one net and layer"),
  discontinuous_connection_threshold: arg.value(
    "The widest gap in micrometres, or {{layer gap} ...}; by default the least spacing",
  ),
  missing_via_rule: arg
    .list(arg.text(`{layer type layer type}, with types among ${Object.keys(SHAPE_TYPES).join(", ")}`))
    .repeated(),
  no_stack: arg.flag("Looks for missing vias only between adjacent layers"),
  existing_stacked_via_check_mode: arg
    .choice(["via_cut", "via_enclosure"], "What of a via must lie in an overlap")
    .default("via_cut"),
  max_via_distance_along_parallel_wires: arg.number(
    "The longest stretch of parallel wires without a via, in micrometres",
    { above: 0 },
  ),
  included_area_polygon_list: arg.value(
    "Only faults in these polygons: {{{x y} {x y} ...} ...}; two points are a rectangle",
  ),
  excluded_area_polygon_list: arg.value("No faults in these polygons"),
};

function toPair(words: readonly string[], stack: LayerStack): [ShapeChoice, ShapeChoice] {
  const choice = (layer: string, type: string): ShapeChoice => ({
    layer: stack.find(layer, "routing"),
    kinds: SHAPE_TYPES[type],
  });
  if (words.length === 4 && [words[1], words[3]].every((type) => Object.hasOwn(SHAPE_TYPES, type))) {
    const pair: [ShapeChoice, ShapeChoice] = [choice(words[0], words[1]), choice(words[2], words[3])];
    if (pair[0].layer !== pair[1].layer) return pair;
  }
  throw new InputError(`-missing_via_rule {${words.join(" ")}} is not a rule for two layers`, {
    fix: `Write it like {metal1 net_shape metal4 net_shape}. The types are ${Object.keys(SHAPE_TYPES).join(", ")}.`,
  });
}

function toThresholds(value: Value | undefined, stack: LayerStack): (layer: number) => number | undefined {
  const words = value === undefined ? [] : toList(value).flatMap((item) => toList(item));
  const gap = (word: Value | undefined): number => {
    const figure = word === undefined ? undefined : asDouble(word);
    if (figure !== undefined && figure >= 0 && figure < Infinity) return figure;
    throw new InputError("-discontinuous_connection_threshold needs a distance, or pairs of a layer and a distance");
  };
  const all = words.length === 1 ? gap(words[0]) : undefined;
  const own = new Map<number, number>();
  for (let at = 0; all === undefined && at < words.length; at += 2)
    own.set(stack.find(toText(words[at]), "routing"), gap(words[at + 1]));
  return (layer) => own.get(layer) ?? all;
}

/** One polygon may stand without a list around it. */
function toPolygons(value: Value): Point[][] {
  const numbersOf = (item: Value): number[] =>
    toText(item)
      .split(/[\s{}]+/)
      .filter(Boolean)
      .map(Number);
  const items = toList(value).map(numbersOf);
  return (items.every(({ length }) => length <= 2) ? [items.flat()] : items).map((figures) => {
    if (figures.length >= 4 && figures.length % 2 === 0 && figures.every(Number.isFinite))
      return Array.from({ length: figures.length / 2 }, (_, at) => ({ x: figures[at * 2], y: figures[at * 2 + 1] }));
    throw new InputError(`{${toText(value)}} is not a list of polygons`, {
      fix: "Write it like {{{0 0} {10 0} {10 10}}}.",
    });
  });
}

function integrityOptions(args: Parsed<typeof checkOptions>, stack: LayerStack): IntegrityOptions {
  const {
    missing_via_rule: rules = [],
    discontinuous_connection_threshold: threshold,
    max_via_distance_along_parallel_wires: mostApart,
  } = args;
  const wantsGaps = args.enable_discontinuous_connection_check || threshold !== undefined;
  const wantsVias = rules.length > 0 || args.no_stack || mostApart !== undefined;
  const isDefault = !(
    wantsGaps ||
    wantsVias ||
    args.non_ideal_sourced_floating_shapes ||
    args.ideal_sourced_dangling_vias ||
    args.dangling_pin_shape_edge_check
  );
  const pairs = rules.length > 0 ? rules.map((words) => toPair(words, stack)) : undefined;
  return {
    groupsShapes: !args.dont_group_contiguous_floating_shapes,
    pins: args.pg_pin_floating_connection_check,
    danglingVias: isDefault || args.ideal_sourced_dangling_vias,
    danglingEdges: args.dangling_pin_shape_edge_check,
    gaps: wantsGaps ? toThresholds(threshold, stack) : undefined,
    missingVias:
      isDefault || wantsVias
        ? { pairs, isAdjacentOnly: args.no_stack, evidence: args.existing_stacked_via_check_mode, mostApart }
        : undefined,
  };
}

const checkSupplyNetIntegrity = defineCommand({
  name: "check_supply_net_integrity",
  summary: "Looks for floating shapes and pins, and for missing and dangling vias, in the supply nets.",
  details:
    "It needs only the shapes and the taps. With no check named it also looks for dangling vias, and for missing vias where the wires of each layer cross those of the next that has any.",
  example: "check_supply_net_integrity {VDD VSS}",
  options: checkOptions,
  positionals: { nets: supplyNets },
  run(args, call) {
    const { session } = call;
    const [included, excluded = []] = [args.included_area_polygon_list, args.excluded_area_polygon_list].map((value) =>
      value === undefined ? undefined : toPolygons(value),
    );
    const result = atOwnPlace(session, (): IntegrityResult => {
      const network = new SupplyNetwork(session);
      const [nets, options] = [network.nets(args.nets), integrityOptions(args, network.stack)];
      const faults = nets
        .flatMap((net) => checkIntegrity(network.tappedExtraction(net), options))
        .filter(
          (fault) =>
            (included?.some((area) => liesIn(fault, area)) ?? true) && !excluded.some((area) => liesIn(fault, area)),
        );
      return {
        name: args.result,
        nets: nets.map(({ name }) => name),
        checked: checkedKinds(options),
        faults,
        taps: nets.flatMap((net) => network.tapsOf(net)),
      };
    });
    updateRail(session, "the integrity result", ({ integrity }) => ({ integrity: withResult(integrity, result) }));
    call.show(faultTable(result, SHOWN_FAULTS));
  },
});

const resultName = arg.text("The integrity result; by default the current one");

const reportIntegrityResults = defineCommand({
  name: "report_integrity_results",
  summary: "Counts or lists the faults that check_supply_net_integrity found.",
  example: "report_integrity_results -verbose",
  options: {
    summary: arg.flag("Counts them by kind and net; the default"),
    verbose: arg.flag("Lists each, with its layers and box"),
  },
  positionals: { name: resultName },
  exclusive: [["summary", "verbose"]],
  run({ name, verbose }, call) {
    const result = integrityResult(call.session, name);
    call.show(verbose ? faultTable(result, 5000) : faultSummary(result));
  },
});

const currentIntegrityResult = defineCommand({
  name: "current_integrity_result",
  summary: "Chooses the integrity result that reports and maps show, and returns its name.",
  example: "current_integrity_result before",
  options: { clear: arg.flag("Leaves none chosen") },
  positionals: { name: arg.text("The result") },
  exclusive: [["clear", "name"]],
  run({ name, clear }, { session }) {
    if (name !== undefined) integrityResult(session, name);
    if (name !== undefined || clear)
      updateRail(session, "the current result", ({ integrity }) => ({ integrity: { ...integrity, current: name } }));
    return railState(session).integrity.current ?? "";
  },
});

const removeIntegrityResult = defineCommand({
  name: "remove_integrity_result",
  summary: "Forgets an integrity result.",
  example: "remove_integrity_result before",
  positionals: { name: resultName },
  run(args, { session }) {
    const { name } = integrityResult(session, args.name);
    updateRail(session, "the removal of a result", ({ integrity }) => ({
      integrity: withoutResults(integrity, [name]),
    }));
  },
});

const renameIntegrityResult = defineCommand({
  name: "rename_integrity_result",
  summary: "Gives an integrity result another name, and makes it the current one.",
  example: "rename_integrity_result integrity_result before",
  positionals: { old_name: resultName, new_name: arg.text("Its new name").required() },
  run({ old_name: old, new_name: name }, { session }) {
    const result = integrityResult(session, old);
    updateRail(session, "the renaming of a result", ({ integrity }) => ({
      integrity: withResult(withoutResults(integrity, [result.name]), { ...result, name }),
    }));
  },
});

export const integrityCommands = [
  checkSupplyNetIntegrity,
  reportIntegrityResults,
  currentIntegrityResult,
  removeIntegrityResult,
  renameIntegrityResult,
];
