import { NONE, TOP } from "../../design/netlist/netlist.ts";
import { TclError } from "../../tcl/index.ts";
import { arg, type Command, DesignObject, defineCommand } from "../framework/index.ts";
import { findObjects, suggestObjects } from "../objects/lookup.ts";
import { piecesOf } from "../objects/select.ts";
import { SEPARATORS } from "./get-objects.ts";

const currentDesign = defineCommand({
  name: "current_design",
  since: "1.1",
  role: "script",
  summary: "Gives the linked design.",
  example: "set_max_fanout 16 [current_design]",
  positionals: { name: arg.text("What the design is expected to be called") },
  run({ name }, call) {
    const netlist = call.session.linked;
    if (!netlist && name !== undefined) {
      call.note("this does not choose the design", `Use link_design ${name}.`);
      return name;
    }
    const top = call.netlist.cellOf(TOP).name;
    if (name !== undefined && name !== top) {
      call.warn(
        `the linked design is "${top}", not "${name}"`,
        "For a block's constraints, use promote_constraints or link that block.",
      );
    }
    return new DesignObject("design", TOP, netlist);
  },
});

const currentInstance = defineCommand({
  name: "current_instance",
  since: "1.1",
  role: "change",
  summary: "Chooses the module instance that names are looked up in.",
  example: "current_instance core/alu\ncurrent_instance",
  positionals: {
    instance: arg.value("Its path from the present one, which may start with ..; none for the top", ["cell"]),
  },
  run({ instance = "" }, call) {
    const { netlist, session } = call;
    const enter = (scope: number): void =>
      session.setContext({ instance: scope, instancePath: netlist.instanceName(scope) });
    const [piece] = piecesOf(instance);
    let found: readonly number[] = piece === undefined ? [TOP] : [];
    if (typeof piece === "string") {
      let path = piece;
      for (let step: RegExpExecArray | null; (step = /^(\.\.?)(\/|$)/.exec(path)); path = path.slice(step[0].length)) {
        const parent = netlist.instanceParent[session.context.instance];
        if (step[1] === "..") enter(parent === NONE ? TOP : parent);
      }
      found = path === "" ? [session.context.instance] : findObjects("cell", path, call);
      if (found.length === 0)
        throw new TclError(`current_instance: no cell matches "${path}"`, {
          fix: suggestObjects(["cell"], path, call),
        });
    } else if (piece) found = call.select(instance, ["cell"]).instances;
    if (found.length !== 1 || !netlist.scopes.has(found[0]))
      throw new TclError("current_instance: one instance of a module is needed");
    enter(found[0]);
    return session.context.instancePath;
  },
});

const setHierarchySeparator = defineCommand({
  name: "set_hierarchy_separator",
  since: "1.2",
  role: "change",
  summary: "Chooses the character between the levels of the names that are looked up.",
  example: "set_hierarchy_separator @",
  positionals: { separator: arg.choice(SEPARATORS, "The character; results always show /").required() },
  run: ({ separator }, { session }) => session.setContext({ separator }),
});

export const contextCommands: readonly Command[] = [currentDesign, currentInstance, setHierarchySeparator];
