import { Block } from "../../analysis/managing/block.ts";
import type { Target } from "../../analysis/managing/rewriting.ts";
import type { Constraints } from "../../constraints/model.ts";
import { type Statement, statementText } from "../../constraints/writing/statement.ts";
import { sdcLines } from "../../constraints/writing/write-sdc.ts";
import type { Corner } from "../../design/corner.ts";
import { type Netlist, TOP } from "../../design/netlist/netlist.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { modulesOf } from "../../session/modules.ts";
import { emptyCorner, type Scene } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import type { FrontEnd } from "../../views/view.ts";
import { Call } from "../framework/call.ts";
import { Shell } from "../framework/shell.ts";
import { readConstraintFile } from "../sdc/read-sdc.ts";

/** A netlist in a session of its own, where constraints can be tried without touching the user's. */
export class Trial implements Target {
  readonly netlist: Netlist;
  readonly corner: Corner;
  readonly monitor: FrontEnd;
  private readonly shell: Shell;
  private readonly label: string;
  private isQuiet = true;

  /** `label` is the file name that the statements tried here are said to be in. */
  constructor(call: Call, netlist: Netlist, corner: Corner, label: string) {
    const { frontEnd } = call;
    this.netlist = netlist;
    this.corner = corner;
    this.monitor = frontEnd;
    this.label = label;
    const relay: FrontEnd = {
      isNotebook: false,
      write: (stream, text) => frontEnd.write(stream, text),
      show: (view) => frontEnd.show(view),
      poll: () => frontEnd.poll(),
      progress: (task, fraction) => frontEnd.progress(task, fraction),
      warn: (warning) => this.isQuiet || frontEnd.warn(warning),
      note: (note) => this.isQuiet || frontEnd.note(note),
    };
    this.shell = new Shell(call.session.sibling(netlist, relay), relay, call.shell.registry);
  }

  load(statements: readonly Statement[]): Constraints {
    const { session, interpreter } = this.shell;
    const lines = statements.map(
      (statement) => `${statementText(statement, { units: session.units, netlist: this.netlist })}\n`,
    );
    return session.inScratchMode(() => interpreter.evalChunks(lines, { origin: { file: this.label } })).constraints;
  }

  /** Reads a user's file, with its warnings. */
  read(path: string, dialectName: string | undefined): Constraints {
    const { shell } = this;
    const dialect = shell.registry.dialectFor(dialectName, path);
    this.isQuiet = false;
    try {
      return shell.session.inScratchMode(() => readConstraintFile(new Call(shell, { name: "read_sdc" }), path), dialect)
        .constraints;
    } finally {
      shell.flushWarnings();
      this.isQuiet = true;
    }
  }
}

/** An instance of a module, with the module linked alone at the same libraries. */
export function openBlock(
  call: Call,
  instance: number,
  { corner }: Scene,
  label: string,
): Block & { readonly alone: Trial } {
  const { netlist, session } = call;
  const cell = netlist.cellOf(instance);
  if (cell.kind !== "module") {
    throw new InputError(
      `"${netlist.instanceName(instance)}" is an instance of the cell ${cell.name}, not of a module`,
      {
        fix: "A block is a level of the netlist's hierarchy. A flattened netlist has none.",
      },
    );
  }
  const module = modulesOf(session).link({ top: cell.name, libraries: session.libraries });
  const alone = new Trial(call, module, { ...emptyCorner(corner.name), libraries: corner.libraries }, label);
  const block = new Block(new Trial(call, netlist, corner, label), instance, alone);
  if (
    netlist.edits.some((edit) =>
      "pin" in edit ? block.holdsPin(edit.pin) : "instance" in edit && block.holdsInstance(edit.instance),
    )
  ) {
    call.warn(`the module ${cell.name} is taken as it was read, without the edits inside "${block.name}"`);
  }
  return block as Block & { readonly alone: Trial };
}

export function sdcText(call: Call, statements: readonly Statement[], netlist: Netlist, heading: string): string {
  return [...sdcLines(statements, { netlist, units: call.units, heading })].join("");
}

export function saveIfAsked(call: Call, file: string | undefined, text: string): void {
  if (file === undefined) return;
  call.interpreter.requireUnrestricted("Writing a file");
  writeOutput(file, text, call.session.files);
}

/** Applies statements to a mode as part of the running cell, as plain SDC from the top whatever the dialect and context. */
export function applyStatements(call: Call, statements: readonly Statement[], modeName: string, label: string): void {
  const { session, shell, netlist, units } = call;
  const lines = statements.map((statement) => `${statementText(statement, { units, netlist })}\n`);
  const { journal, context } = session;
  journal.transaction(() => {
    journal.change({
      apply() {
        session.enterMode(modeName);
        session.setContext({ instance: TOP, instancePath: "", separator: "/" });
      },
    });
    shell.asStandardSdc(() =>
      call.interpreter.atGlobalLevel(() => call.interpreter.evalChunks(lines, { origin: { file: label } })),
    );
    journal.change({
      apply() {
        session.enterMode(context.modeName);
        const instance = Math.max(TOP, session.netlist.findInstance(context.instancePath));
        session.setContext({ instance, instancePath: context.instancePath, separator: context.separator });
      },
    });
  });
}
