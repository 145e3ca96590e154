import { derivationOf } from "../../constraints/clocks.ts";
import { toText, type Value } from "../../tcl/index.ts";
import { type Argument, arg, type Call, type Command, defineCommand, type Selection } from "../framework/index.ts";
import { relatedObjects } from "../objects/connections.ts";
import { compileFilter } from "../objects/filter.ts";
import { type FindOptions, findObjects, suggestObjects } from "../objects/lookup.ts";
import { fullName, type Item, type ObjectKind, ObjectList } from "../objects/objects.ts";
import { propertyReader } from "../objects/properties.ts";
import { currentItems, distinct, piecesOf } from "../objects/select.ts";

export const SEPARATORS = ["/", "@", "^", "#", ".", "|"] as const;

const matchOptions = {
  regexp: arg.flag("The patterns are regular expressions").since("1.5"),
  nocase: arg.flag("Ignores case").since("1.5"),
  filter: arg.text("Keeps those whose properties fit, as in {ref_name =~ DFF* && !is_hierarchical}").since("extension"),
  quiet: arg.flag("Does not warn if nothing matches").since("extension"),
};
const hsc = arg.choice(SEPARATORS, "The hierarchy separator in the patterns").since("1.2");
const levelOptions = { hierarchical: arg.flag("Looks at every level below too"), hsc };
const leaf = arg.flag("With nets in -of_objects, follows them through the hierarchy to leaf cells").since("extension");

function ofObjects(kinds: readonly ObjectKind[]): Argument<Selection | undefined> {
  return arg.objects(kinds, "Those that belong to or touch these");
}

export interface QueryArguments extends FindOptions {
  readonly patterns?: readonly Value[];
  readonly of_objects?: Selection;
  readonly leaf?: boolean;
  readonly filter?: string;
  readonly quiet?: boolean;
}

function matching(kind: ObjectKind, args: QueryArguments, call: Call): readonly Item[] {
  const byName = (name: string): readonly Item[] => {
    const items = findObjects(kind, name, call, args);
    if (items.length === 0 && !args.quiet) {
      call.warn(`no ${kind} matches "${name}"`, () => (args.regexp ? undefined : suggestObjects([kind], name, call)));
    }
    return items;
  };
  const pieces = (args.patterns ?? []).flatMap(piecesOf);
  const lists = pieces.map((piece) => {
    if (!(piece instanceof ObjectList)) return byName(toText(piece));
    if (piece.kind === kind) return currentItems(piece, call);
    return piece.items.flatMap((item) => byName(fullName(piece.kind, item, piece.netlist)));
  });
  return lists.length === 1 && typeof pieces[0] === "string" ? lists[0] : distinct(lists);
}

function related(kind: ObjectKind, objects: Selection, args: QueryArguments, call: Call): readonly Item[] {
  const { netlist } = call;
  if (kind === "clock") {
    const timing = call.session.timing();
    const pins = [...objects.portsAndPins, ...objects.nets.flatMap((net) => netlist.pinsOnWire(net))];
    const leafPins = pins.flatMap((pin) =>
      netlist.isHierarchicalPin(pin) ? netlist.pinsOnWire(netlist.pinNet[pin]) : pin,
    );
    return distinct(leafPins.map((pin) => timing.clocksAt(pin).map(({ clock }) => clock.name)));
  }
  const cells = distinct([objects.libraryCells, objects.instances.map((instance) => netlist.cellOf(instance))]);
  if (kind === "lib_cell")
    return distinct([cells.filter((cell) => cell.kind !== "module"), objects.of("lib_pin").map(({ cell }) => cell)]);
  if (kind === "lib") return distinct([cells.flatMap((cell) => cell.library ?? [])]);
  if (kind !== "lib_pin") return relatedObjects(netlist, kind, objects, args.leaf);
  const ofPins = objects.pins.map((pin) => {
    const instance = netlist.pinInstance[pin];
    return { cell: netlist.cellOf(instance), port: pin - netlist.instanceFirstPin[instance] };
  });
  return distinct([ofPins, cells.flatMap((cell) => cell.ports.map((_, port) => ({ cell, port })))]);
}

/** What the `get_` commands do. */
function queryObjects(kind: ObjectKind, args: QueryArguments, call: Call): ObjectList {
  const hasPatterns = (args.patterns?.length ?? 0) > 0;
  let items = hasPatterns ? matching(kind, args, call) : undefined;
  if (args.of_objects) {
    const named = items && new Set(items);
    items = related(kind, args.of_objects, args, call).filter((item) => named?.has(item) ?? true);
  }
  items ??= findObjects(kind, args.regexp ? ".*" : "*", call, args);
  if (args.filter !== undefined && args.filter.trim() !== "") {
    const wasEmpty = items.length === 0;
    items = items.filter(compileFilter(args.filter, (name) => propertyReader(kind, name, call), args));
    if (items.length === 0 && !wasEmpty && !args.quiet) call.warn(`no ${kind} passes the filter "${args.filter}"`);
  }
  return new ObjectList(kind, items, call.session.linked);
}

function query(kind: ObjectKind, summary: string, example: string, options: Command["options"]): Command {
  return defineCommand({
    name: `get_${kind}s`,
    aliases: [`get_${kind}`],
    since: "1.1",
    role: "query",
    summary,
    example: `get_${kind}s ${example}`,
    options: { ...options, ...matchOptions },
    positionals: { patterns: arg.value("Names, with * and ? as wildcards; by default all", [kind]).repeated() },
    run: (args, call) => queryObjects(kind, args, call),
  });
}

const getPorts = query("port", "Finds the design's ports; the name of a bus gives all its bits.", "{data[*] reset_n}", {
  of_objects: ofObjects(["net", "design"]).since("extension"),
});

const getCells = query("cell", "Finds instances.", "-hierarchical -filter {ref_name =~ DFF*} *", {
  ...levelOptions,
  of_objects: ofObjects(["pin", "net", "port"]),
  leaf,
});

const getPins = query("pin", "Finds the pins of instances.", "core/sum_reg*/D", {
  ...levelOptions,
  of_objects: ofObjects(["cell", "net", "port"]).since("1.5"),
  leaf,
});

const getNets = query("net", "Finds nets.", "-of_objects [get_pins sum/D]", {
  ...levelOptions,
  of_objects: ofObjects(["pin", "port", "cell"]).since("1.5"),
});

const plainClocks = query("clock", "Finds clocks.", "-include_generated_clocks core", {
  of_objects: arg.objects(["port", "pin", "net"], "Those that reach these").since("extension"),
  include_generated_clocks: arg.flag("Adds the clocks that derive from them, however indirectly").since("extension"),
});

const getClocks: Command = {
  ...plainClocks,
  run(args, call) {
    const found = queryObjects("clock", args, call);
    if (!args.include_generated_clocks || ![...call.constraints.clocks.values()].some(derivationOf)) return found;
    const names = new Set(found.items as readonly string[]);
    const clocks = call.session.timing().clocks();
    for (const name of names) for (const clock of clocks) if (clock.master?.name === name) names.add(clock.name);
    return new ObjectList("clock", [...names], call.netlist);
  },
};

const getDesigns = defineCommand({
  name: "get_designs",
  role: "query",
  summary: "Finds the linked design by its name.",
  example: "get_designs *",
  options: { quiet: matchOptions.quiet },
  positionals: { patterns: arg.value("Its name", ["design"]).repeated() },
  run: (args, call) => queryObjects("design", args, call),
});

export const getCommands: readonly Command[] = [
  getPorts,
  getCells,
  getPins,
  getNets,
  getClocks,
  query("lib", "Finds libraries.", "*", { of_objects: ofObjects(["cell", "lib_cell"]).since("extension") }),
  query("lib_cell", "Finds library cells, as library/cell.", "*/BUF_X*", {
    hsc,
    of_objects: ofObjects(["cell", "lib_pin"]).since("extension"),
  }),
  query("lib_pin", "Finds the pins of library cells, as library/cell/pin.", "*/BUF_X1/A", {
    hsc,
    of_objects: ofObjects(["lib_cell", "pin"]).since("extension"),
  }),
  getDesigns,
];
