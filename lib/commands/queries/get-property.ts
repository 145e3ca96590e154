import { type HostObject, list, TclError, toText, type Value } from "../../tcl/index.ts";
import { arg, type Call, type Command, defineCommand } from "../framework/index.ts";
import { DesignObject, type ObjectKind, PropertyHolder } from "../objects/objects.ts";
import { piecesOf } from "../objects/select.ts";
import { collectionOf, membersOf, NAMED_KINDS, objects, readerOf } from "./members.ts";
import { shortName } from "./properties.ts";

/** The value itself for one object; a list for several. */
function eachOf(members: readonly HostObject[], read: (member: HostObject) => Value): Value {
  return members.length === 1 ? read(members[0]) : list(members.map(read));
}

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

export const propertyCommands: readonly Command[] = [
  getProperty,
  listProperties,
  ...nameCommands(true),
  ...nameCommands(false),
];
