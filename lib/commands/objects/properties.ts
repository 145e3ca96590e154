import { didYouMean } from "../../support/suggest.ts";
import { TclError, type Value } from "../../tcl/index.ts";
import type { Call } from "../framework/call.ts";
import type { Item, Items, ObjectKind } from "./objects.ts";

/** A named fact about objects, for `get_property` and `-filter`. A group lists its own in `properties`. */
export interface Property<Kind extends ObjectKind = ObjectKind> {
  readonly kinds: readonly Kind[];
  readonly name: string;
  readonly aliases?: readonly string[];
  /** In the user's units. Undefined, shown as "", where the object has none. */
  get(item: Items[Kind], call: Call): Value | boolean | undefined;
}

/** `names` is the name and then its other spellings. */
export function defineProperty<Kind extends ObjectKind>(
  kinds: readonly Kind[],
  names: string | readonly string[],
  get: Property<Kind>["get"],
): Property {
  const [name, ...aliases] = typeof names === "string" ? [names] : names;
  return { kinds, name, aliases, get: get as Property["get"] };
}

export function unknownProperty(noun: string, name: string, known: readonly string[]): TclError {
  const fix = didYouMean(name, known) ?? `It has: ${known.toSorted().join(", ")}.`;
  return new TclError(`a ${noun} has no property "${name}"`, { fix });
}

/** Looks the property up once, for reading it from many objects. */
export function propertyReader(kind: ObjectKind, name: string, call: Call): (item: Item) => Value {
  const known = call.shell.registry.propertiesOf(kind);
  const property = known.get(name) ?? known.get(name.toLowerCase());
  const { session } = call;
  const isInNetlist = kind === "cell" || kind === "net" || kind === "pin" || kind === "port";
  const ofDialect = isInNetlist ? session.dialect.property?.(kind, name, property !== undefined, session) : undefined;
  if (ofDialect) return (item) => ofDialect(item as number);
  if (!property) throw unknownProperty(kind, name, [...known.keys()]);
  return (item) => {
    const value = property.get(item, call);
    return typeof value === "boolean" ? Number(value) : (value ?? "");
  };
}
