import { builtDesign } from "../../flows/build/build.ts";
import { type StoredProperty, storedProperties, storeProperty } from "../../flows/dialects/stored-properties.ts";
import { type IpCore, setCoreProperty } from "../../flows/ip/cores.ts";
import { gowinProject } from "../../flows/projects/gowin-project.ts";
import { InputError } from "../../support/errors.ts";
import { toList, toText, type Value } from "../../tcl/index.ts";
import { tableView } from "../../views/table.ts";
import { arg, type Call, type Command, defineCommand } from "../framework/index.ts";
import { DesignObject, ObjectList } from "../objects/objects.ts";
import { coresOf, saveCore } from "./ip.ts";

const ONLY_STORED = "physical constraints are stored, and have no effect on timing";
const PINS_APPLIED = "a build uses the pins and their settings; other physical constraints are only stored";

/** A vendor's physical constraint: its words are kept as they are. */
export function storingCommand(name: string, aliases: readonly string[], example: string, dialect: string): Command {
  return defineCommand({
    name,
    aliases,
    dialect,
    summary: "Stores a physical constraint for report_property; it has no effect on timing.",
    example,
    role: "change",
    takesAnyOption: true,
    positionals: { words: arg.value("As the vendor's tool takes them").repeated() },
    run({ words }, call) {
      const used = /^\w+/.exec(call.origin.text)?.[0] ?? name;
      storeProperty(call.session, { kind: "command", object: words.map(toText).join(" "), name: used, value: "" });
      call.note(call.isInConstraintFile && builtDesign(call.session) ? PINS_APPLIED : ONLY_STORED);
    },
  });
}

/** A name that no query made is a bank, a pblock or the like. */
function subjectsOf(objects: readonly Value[]): Pick<StoredProperty, "kind" | "object">[] {
  return objects
    .flatMap((value) =>
      value instanceof DesignObject
        ? [value]
        : value instanceof ObjectList
          ? value.items.map((_, at) => value.at(at))
          : toList(value),
    )
    .map((member) => ({ kind: member instanceof DesignObject ? member.kind : "name", object: toText(member) }));
}

function configure(cores: readonly IpCore[], settings: readonly string[][], call: Call): void {
  call.interpreter.requireUnrestricted("Configuring an IP core");
  for (const core of cores) {
    for (const [name, value] of settings) {
      if (!/^CONFIG\.\w+$/i.test(name))
        throw new InputError(`${name} is not a property of an IP core.`, { fix: "They start with CONFIG." });
      if (!setCoreProperty(core, name.slice("CONFIG.".length), value))
        call.warn(`${name} is only stored: it does not change the ${core.kind} core`);
    }
    saveCore(core);
  }
}

function areCores(objects: readonly Value[], call: Call): boolean {
  const { cores } = gowinProject(call.session);
  const subjects = subjectsOf(objects);
  return subjects.length > 0 && subjects.every(({ kind, object }) => kind === "name" && cores.has(object));
}

export const setProperty = defineCommand({
  name: "set_property",
  summary: "Configures a Gowin IP core, or stores a physical property of XDC.",
  details: "A stored property has no effect on timing; under XDC, get_property and -filter see it.",
  example: "set_property CONFIG.Data_Width 16 [get_ips fifo]",
  role: "script",
  options: {
    dict: arg.list(arg.text("Names and values in turn")),
    quiet: arg.flag("Says nothing if there are no objects"),
  },
  positionals: {
    words: arg.value("A name and a value, unless -dict is given; then the objects").repeated().required(),
  },
  validate({ dict, words }) {
    if (dict ? dict.length % 2 !== 0 : words.length < 3)
      throw new InputError("set_property needs a name, a value and objects.");
  },
  run({ dict, words, quiet }, call) {
    const flat = dict ?? words.slice(0, 2).map(toText);
    const settings = Array.from({ length: flat.length / 2 }, (_, index) => flat.slice(index * 2, index * 2 + 2));
    const objects = words.slice(dict ? 0 : 2);
    if (areCores(objects, call)) return configure(coresOf(objects, call), settings, call);
    const subjects = subjectsOf(objects);
    if (subjects.length === 0 && !quiet) call.warn("not applied, because it has no objects");
    const { session } = call;
    session.journal.change({
      apply() {
        for (const subject of subjects)
          for (const [name, value] of settings) storeProperty(session, { ...subject, name, value });
      },
    });
    call.note(ONLY_STORED);
  },
});

export const reportProperty = defineCommand({
  name: "report_property",
  summary: "Reports an IP core's configuration, or the physical constraints that are stored.",
  example: "report_property [get_ips fifo]",
  positionals: { objects: arg.value("By default, all that has a stored constraint").repeated() },
  run({ objects }, call) {
    const names = new Set(subjectsOf(objects).map(({ object }) => object));
    const rows: StoredProperty[] = areCores(objects, call)
      ? coresOf(objects, call).flatMap(({ module, properties }) =>
          [...properties].map(([name, value]) => ({ kind: "ip", object: module, name: `CONFIG.${name}`, value })),
        )
      : storedProperties(call.session).filter(({ object }) => objects.length === 0 || names.has(object));
    call.show(
      tableView({
        rows,
        columns: [
          { heading: "Object", kind: "name", value: ({ object }) => object },
          { heading: "Property", kind: "code", value: ({ name }) => name },
          { heading: "Type", value: ({ value }) => (/^-?\d+$/.test(value) ? "int" : "string") },
          { heading: "Value", value: ({ value }) => value },
        ],
        empty: "Nothing is stored.",
      }),
    );
  },
});
