import { asDouble, type HostObject, TclError, toText, type Value } from "../../tcl/index.ts";
import { arg, type Call, type Command, defineCommand } from "../framework/index.ts";
import { compileFilter } from "../objects/filter.ts";
import { DesignObject, type ObjectKind, ObjectList } from "../objects/objects.ts";
import { piecesOf } from "../objects/select.ts";
import { collectionOf, MemberSet, membersOf, NAMED_KINDS, readerOf } from "./members.ts";

const collection = arg.value("A result of a query, or a list of objects").required();

const foreachInCollection = defineCommand({
  name: "foreach_in_collection",
  role: "script",
  summary: "Runs a script for each object. Plain foreach does the same.",
  example: "foreach_in_collection port [all_inputs] { puts [get_object_name $port] }",
  positionals: {
    variable: arg.text("Holds the object").required(),
    collection,
    body: arg.value("The script").required(),
  },
  run({ variable, collection, body }, call) {
    for (const member of membersOf(collection, call)) {
      call.interpreter.setVariable(variable, member);
      if (!call.interpreter.evalLoopBody(body)) break;
    }
  },
});

const sizeofCollection = defineCommand({
  name: "sizeof_collection",
  role: "script",
  summary: "Counts objects. Plain llength does the same.",
  example: "sizeof_collection [all_registers]",
  positionals: { collection },
  run: (args) =>
    piecesOf(args.collection).reduce((sum, piece) => sum + (piece instanceof ObjectList ? piece.length : 1), 0),
});

const filterCollection = defineCommand({
  name: "filter_collection",
  aliases: ["filter"],
  role: "query",
  summary: "Keeps the objects whose properties fit.",
  example: "filter_collection [get_pins sum/*] {direction == output}",
  options: { regexp: arg.flag("=~ and !~ take regular expressions"), nocase: arg.flag("Ignores case") },
  positionals: { collection, expression: arg.text("As for -filter").required() },
  run(args, call) {
    const fits = compileFilter(args.expression, (name) => readerOf(name, call), args);
    return collectionOf(membersOf(args.collection, call).filter(fits), args.collection);
  },
});

function kindsIn(members: readonly HostObject[]): readonly ObjectKind[] {
  const kinds = new Set(members.flatMap((member) => (member instanceof DesignObject ? [member.kind] : [])));
  return kinds.size > 0 ? [...kinds] : NAMED_KINDS;
}

function joined(base: Value, more: readonly Value[], isUnique: boolean, call: Call): Value {
  const members = membersOf(base, call);
  const all = members.concat(more.flatMap((value) => membersOf(value, call, kindsIn(members))));
  const seen = new MemberSet();
  return collectionOf(isUnique ? all.filter((member) => seen.add(member)) : all, base);
}

const unique = arg.flag("Keeps each object once");
const others = arg.value("Objects, or names of objects of the same kind").required();

const addToCollection = defineCommand({
  name: "add_to_collection",
  role: "query",
  summary: "Gives a collection with further objects.",
  example: "add_to_collection [all_inputs] [all_outputs]",
  options: { unique },
  positionals: { collection, objects: others },
  run: (args, call) => joined(args.collection, [args.objects], args.unique, call),
});

const appendToCollection = defineCommand({
  name: "append_to_collection",
  role: "script",
  summary: "Adds objects to the collection in a variable.",
  example: "append_to_collection ends [get_pins sum/D]",
  options: { unique },
  positionals: { variable: arg.text("It need not exist").required(), objects: others.repeated() },
  run(args, call) {
    const result = joined(call.interpreter.getVariable(args.variable) ?? "", args.objects, args.unique, call);
    call.interpreter.setVariable(args.variable, result);
    return result;
  },
});

const removeFromCollection = defineCommand({
  name: "remove_from_collection",
  aliases: ["delete_from_list"],
  role: "query",
  summary: "Gives a collection without some objects.",
  example: "remove_from_collection [all_inputs] [get_ports clk]",
  options: { intersect: arg.flag("Keeps only those objects instead") },
  positionals: { collection, objects: others },
  run(args, call) {
    const members = membersOf(args.collection, call);
    const chosen = new MemberSet(members.length > 0 ? membersOf(args.objects, call, kindsIn(members)) : []);
    return collectionOf(
      members.filter((member) => chosen.has(member) === args.intersect),
      args.collection,
    );
  },
});

const indexCollection = defineCommand({
  name: "index_collection",
  role: "query",
  summary: "Gives one object of a collection, or a range of them.",
  example: "index_collection [all_inputs] 0",
  positionals: {
    collection,
    first: arg.integer("From 0", { min: 0 }).required(),
    last: arg.integer("By default the same", { min: 0 }),
  },
  run({ collection, first, last = first }, call) {
    const members = collection instanceof ObjectList ? undefined : membersOf(collection, call);
    const { length } = members ?? (collection as ObjectList);
    if (last >= length) throw new TclError(`index_collection: there is no object ${last} among ${length}`);
    if (members) return collectionOf(members.slice(first, last + 1));
    const { kind, items, netlist } = collection as ObjectList;
    return new ObjectList(kind, items.slice(first, last + 1), netlist);
  },
});

const sortCollection = defineCommand({
  name: "sort_collection",
  role: "query",
  summary: "Sorts objects by properties.",
  example: "sort_collection -descending [get_cells *] area",
  options: {
    descending: arg.flag("The largest first"),
    dictionary: arg.flag("Compares the numbers within names as numbers"),
  },
  positionals: { collection, properties: arg.list(arg.text("The most significant first")).required() },
  run({ collection, properties, descending, dictionary }, call) {
    const readers = properties.map((name) => readerOf(name, call));
    const keyOf = (value: Value): number | string =>
      (typeof value === "string" ? undefined : asDouble(value)) ?? toText(value);
    const rows = membersOf(collection, call).map((member) => ({
      member,
      keys: readers.map((read) => keyOf(read(member))),
    }));
    const collator = new Intl.Collator("en", { numeric: true });
    const compare = (a: number | string, b: number | string): number =>
      dictionary && typeof a === "string" && typeof b === "string"
        ? collator.compare(a, b)
        : a < b
          ? -1
          : a > b
            ? 1
            : 0;
    rows.sort(
      (a, b) => (a.keys.map((key, index) => compare(key, b.keys[index])).find(Boolean) ?? 0) * (descending ? -1 : 1),
    );
    return collectionOf(
      rows.map(({ member }) => member),
      collection,
    );
  },
});

const copyCollection = defineCommand({
  name: "copy_collection",
  role: "script",
  summary: "Gives the same collection: collections never change.",
  example: "set kept [copy_collection [all_inputs]]",
  positionals: { collection },
  run: (args) => args.collection,
});

const compareCollections = defineCommand({
  name: "compare_collections",
  role: "script",
  summary: "Gives 0 if two collections hold the same objects, else 1.",
  example: "compare_collections [all_inputs] [get_ports *]",
  options: { order_dependent: arg.flag("They must be in the same order too") },
  positionals: { first: collection, second: collection },
  run({ first, second, order_dependent }, call) {
    const [a, b] = [membersOf(first, call), membersOf(second, call)];
    if (order_dependent)
      return a.length !== b.length || a.some((member, index) => !new MemberSet([member]).has(b[index]));
    const [inA, inB] = [new MemberSet(a), new MemberSet(b)];
    return a.some((member) => !inB.has(member)) || b.some((member) => !inA.has(member));
  },
});

export const collectionCommands: readonly Command[] = [
  foreachInCollection,
  sizeofCollection,
  filterCollection,
  addToCollection,
  appendToCollection,
  removeFromCollection,
  indexCollection,
  sortCollection,
  copyCollection,
  compareCollections,
];
