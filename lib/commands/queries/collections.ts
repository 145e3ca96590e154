import { asDouble, type HostObject, list, TclError, toText, type Value } from "../../tcl/index.ts";
import { arg, type Call, type Command, defineCommand } from "../framework/index.ts";
import { compileFilter } from "../objects/filter.ts";
import { DesignObject, identity, type ObjectKind, ObjectList, PropertyHolder } from "../objects/objects.ts";
import { propertyReader, unknownProperty } from "../objects/properties.ts";
import { currentItems, piecesOf } from "../objects/select.ts";
import { shortName } from "./properties.ts";

const NAMED_KINDS: readonly ObjectKind[] = [
  "clock",
  "port",
  "cell",
  "pin",
  "net",
  "lib_cell",
  "lib_pin",
  "lib",
  "design",
];

/** One object for each member. A bare name is looked up among `kinds`. */
function membersOf(value: Value, call: Call, kinds = NAMED_KINDS): HostObject[] {
  const { linked } = call.session;
  if (value instanceof PropertyHolder || (value instanceof DesignObject && value.netlist === linked)) return [value];
  return piecesOf(value).flatMap((piece): HostObject[] => {
    if (piece instanceof ObjectList)
      return currentItems(piece, call).map((item) => new DesignObject(piece.kind, item, linked));
    if (typeof piece !== "string") return [piece];
    const selection = call.select(piece, linked ? kinds : kinds.filter((kind) => kind.startsWith("lib")));
    return selection.kinds.flatMap((kind) => selection.of(kind).map((item) => new DesignObject(kind, item, linked)));
  });
}

function collectionOf(members: readonly HostObject[], like?: Value): Value {
  const model = members[0] ?? like;
  if (!(model instanceof DesignObject || model instanceof ObjectList)) return list(members);
  const items = members.flatMap((member) =>
    member instanceof DesignObject && member.kind === model.kind ? [member.item] : [],
  );
  return items.length === members.length ? new ObjectList(model.kind, items, model.netlist) : list(members);
}

class MemberSet {
  private readonly byKind = new Map<string, Set<unknown>>();

  constructor(members: readonly HostObject[] = []) {
    for (const member of members) this.add(member);
  }

  has(member: HostObject): boolean {
    return member instanceof DesignObject ? this.of(member.kind).has(identity(member.item)) : this.of("").has(member);
  }

  /** False if it was there already. */
  add(member: HostObject): boolean {
    if (this.has(member)) return false;
    if (member instanceof DesignObject) this.of(member.kind).add(identity(member.item));
    else this.of("").add(member);
    return true;
  }

  private of(kind: string): Set<unknown> {
    if (!this.byKind.has(kind)) this.byKind.set(kind, new Set());
    return this.byKind.get(kind) as Set<unknown>;
  }
}

export function readerOf(name: string, call: Call): (member: HostObject) => Value {
  const readers = new Map<ObjectKind, ReturnType<typeof propertyReader>>();
  return (member) => {
    if (member instanceof DesignObject) {
      if (!readers.has(member.kind)) readers.set(member.kind, propertyReader(member.kind, name, call));
      return readers.get(member.kind)?.(member.item) ?? "";
    }
    const value = member instanceof PropertyHolder ? member.property(name, call) : undefined;
    if (value === undefined)
      throw unknownProperty("value of this kind", name, member instanceof PropertyHolder ? member.propertyNames : []);
    return value;
  };
}

/** The value itself for one object; a list for several. */
function eachOf(members: readonly HostObject[], read: (member: HostObject) => Value): Value {
  return members.length === 1 ? read(members[0]) : list(members.map(read));
}

const objects = arg.value("The objects", ["port", "cell", "pin", "net", "clock"]).required();
const collection = arg.value("A result of a query, or a list of objects").required();

const getProperty = defineCommand({
  name: "get_property",
  aliases: ["get_attribute"],
  role: "script",
  summary: "Gives a property of an object, or a list of them for several objects.",
  details:
    "The two arguments may come in either order. list_properties names the properties. Figures are in the user's units.",
  example: "get_property [get_clocks core] period",
  options: {
    object_type: arg
      .choice([...NAMED_KINDS, "instance", "liberty_cell", "liberty_port"], "What a bare name is")
      .alias("class"),
    quiet: arg.flag("Gives nothing for a property that the object does not have"),
  },
  positionals: { objects, property: arg.value("Its name").required() },
  run({ object_type, quiet, objects, property }, call) {
    const isTyped = (value: Value): boolean => piecesOf(value).some((piece) => typeof piece !== "string");
    const [subjects, name] =
      typeof property !== "string" && isTyped(property) ? [property, objects] : [objects, property];
    const synonyms: Record<string, ObjectKind> = {
      instance: "cell",
      liberty_cell: "lib_cell",
      liberty_port: "lib_pin",
    };
    const kinds = object_type && [synonyms[object_type] ?? object_type];
    const members = membersOf(subjects, call, kinds);
    if (members.length === 0 && !quiet) call.warn(`there is no object to take "${toText(name)}" from`);
    try {
      return eachOf(members, readerOf(toText(name), call));
    } catch (error) {
      if (quiet && error instanceof TclError) return "";
      throw error;
    }
  },
});

const listProperties = defineCommand({
  name: "list_properties",
  aliases: ["list_property", "list_attributes"],
  role: "script",
  summary: "Gives the names of the properties that an object has.",
  example: "list_properties [get_pins sum/D]",
  positionals: { objects },
  run({ objects }, call) {
    const [first] = membersOf(objects, call);
    if (first instanceof PropertyHolder) return list(first.propertyNames.toSorted());
    const known = first instanceof DesignObject ? [...call.shell.registry.propertiesOf(first.kind).values()] : [];
    return list([...new Set(known.map(({ name }) => name))].sort());
  },
});

function nameOf(member: HostObject, isFull: boolean, call: Call): string {
  return !isFull && member instanceof DesignObject ? shortName(member.kind, member.item, call) : toText(member);
}

function nameCommands(isFull: boolean): Command[] {
  const what = isFull ? "full_name" : "name";
  const words = isFull ? "full name" : "name within its parent";
  const get = defineCommand({
    name: `get_${what}`,
    aliases: isFull ? ["get_object_name"] : [],
    role: "script",
    summary: `Gives an object's ${words}, or a list of them for several objects.`,
    example: `get_${what} [get_cells core/sum]`,
    positionals: { objects },
    run: (args, call) => eachOf(membersOf(args.objects, call), (member) => nameOf(member, isFull, call)),
  });
  const report = defineCommand({
    name: `report_object_${what}s`,
    aliases: isFull ? ["query_objects"] : [],
    summary: `Prints each object's ${words}, in sorted order.`,
    example: `report_object_${what}s [all_inputs]`,
    positionals: { objects },
    run(args, call) {
      for (const name of membersOf(args.objects, call)
        .map((member) => nameOf(member, isFull, call))
        .sort())
        call.print(name);
    },
  });
  const sort = defineCommand({
    name: `sta::sort_by_${what}`,
    role: "script",
    summary: `Sorts objects by their ${words}.`,
    example: `sta::sort_by_${what} [all_clocks]`,
    positionals: { objects },
    run(args, call) {
      const named = membersOf(args.objects, call).map((member) => ({ member, name: nameOf(member, isFull, call) }));
      named.sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
      return collectionOf(
        named.map(({ member }) => member),
        args.objects,
      );
    },
  });
  return [get, report, sort];
}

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
  getProperty,
  listProperties,
  ...nameCommands(true),
  ...nameCommands(false),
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
