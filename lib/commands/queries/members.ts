import { type HostObject, list, type Value } from "../../tcl/index.ts";
import { arg, type Call } from "../framework/index.ts";
import { DesignObject, identity, type ObjectKind, ObjectList, PropertyHolder } from "../objects/objects.ts";
import { propertyReader, unknownProperty } from "../objects/properties.ts";
import { currentItems, piecesOf } from "../objects/select.ts";

export const NAMED_KINDS: readonly ObjectKind[] = [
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
export function membersOf(value: Value, call: Call, kinds = NAMED_KINDS): HostObject[] {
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

export function collectionOf(members: readonly HostObject[], like?: Value): Value {
  const model = members[0] ?? like;
  if (!(model instanceof DesignObject || model instanceof ObjectList)) return list(members);
  const items = members.flatMap((member) =>
    member instanceof DesignObject && member.kind === model.kind ? [member.item] : [],
  );
  return items.length === members.length ? new ObjectList(model.kind, items, model.netlist) : list(members);
}

export class MemberSet {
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

export const objects = arg.value("The objects", ["port", "cell", "pin", "net", "clock"]).required();
