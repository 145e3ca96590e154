import { type Dialect, STANDARD_DIALECT } from "../../session/dialect.ts";
import { InputError } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import type { ObjectKind } from "../objects/objects.ts";
import type { Property } from "../objects/properties.ts";
import type { Command, CommandGroup } from "./command.ts";

/** The commands, dialects and properties of some groups, by name. */
export class Registry {
  readonly groups: readonly CommandGroup[];
  readonly dialects: readonly Dialect[];
  private readonly commands = new Map<string, Command[]>();
  private readonly properties = new Map<ObjectKind, Map<string, Property>>();

  constructor(groups: readonly CommandGroup[]) {
    this.groups = groups;
    this.dialects = [STANDARD_DIALECT, ...groups.flatMap((group) => group.dialects ?? [])];
    for (const command of groups.flatMap((group) => group.commands)) {
      for (const name of [command.name, ...(command.aliases ?? [])]) {
        this.commands.set(name, [...this.variants(name), command]);
      }
    }
    for (const property of groups.flatMap((group) => group.properties ?? [])) {
      for (const kind of property.kinds) {
        const known = this.properties.get(kind) ?? new Map();
        for (const name of [property.name, ...(property.aliases ?? [])]) known.set(name, property);
        this.properties.set(kind, known);
      }
    }
  }

  /** Aliases included. */
  get names(): string[] {
    return [...this.commands.keys()];
  }

  /** The declarations of one name, in every dialect. */
  variants(name: string): readonly Command[] {
    return this.commands.get(name) ?? [];
  }

  find(name: string, dialect: Dialect = STANDARD_DIALECT): Command | undefined {
    const variants = this.variants(name);
    if (variants.length < 2) return variants[0];
    return (
      variants.find((each) => each.dialect === dialect.name) ?? variants.find((each) => !each.dialect) ?? variants[0]
    );
  }

  /** The dialect of this name, else the one that the file's ending asks for, if any. */
  dialectFor(name: string | undefined, file = ""): Dialect | undefined {
    if (name === undefined) {
      const bare = file.toLowerCase().replace(/\.gz$/, "");
      return this.dialects.find((dialect) => dialect.extensions?.some((ending) => bare.endsWith(ending)));
    }
    const names = this.dialects.map((dialect) => dialect.name);
    if (names.includes(name)) return this.dialects[names.indexOf(name)];
    throw new InputError(`There is no dialect "${name}"`, {
      fix: didYouMean(name, names) ?? `Known: ${names.join(", ")}.`,
    });
  }

  propertiesOf(kind: ObjectKind): ReadonlyMap<string, Property> {
    return this.properties.get(kind) ?? new Map();
  }
}
