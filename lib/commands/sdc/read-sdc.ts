import { statSync } from "node:fs";
import { readText, readTextChunks } from "../../formats/input/read.ts";
import type { Dialect } from "../../session/dialect.ts";
import { checkFileForCall } from "../checker/check-file.ts";
import { arg, type Call, defineCommand, SDC_VERSIONS, type SdcVersion } from "../framework/index.ts";
import { echoed, errorHandler } from "../framework/script-file.ts";

export interface ReadOptions {
  /** By default the one that the file's ending asks for, else the mode's. It stays in force afterwards. */
  readonly dialect?: Dialect;
  readonly version?: SdcVersion;
  /** A command that fails becomes a warning, and the rest of the file still applies. */
  readonly keepGoing?: boolean;
  /** Lets the file run programs and write files. */
  readonly isTrusted?: boolean;
  readonly echo?: boolean;
}

const RESTRICTION =
  "A constraint file may not run programs or write files. If you trust it, use read_sdc -trusted, or source.";

/** Applies a constraint file to the current mode, wholly or not at all. */
export function readConstraintFile(call: Call, path: string, options: ReadOptions = {}): void {
  const { session, shell, interpreter } = call;
  const origin = { file: path };
  const evaluate = (): void => {
    const dialect = options.dialect ?? shell.registry.dialectFor(undefined, path);
    if (dialect && dialect !== session.dialect) session.setDialect(dialect);
    const chunks = session.dialect.preprocess
      ? [shell.inPlainTcl(readText(path, session.files), origin)]
      : readTextChunks(path, session.files);
    interpreter.evalChunks(options.echo ? echoed(chunks, call) : chunks, {
      origin,
      onError: errorHandler(call, options.keepGoing),
    });
  };
  const outer = shell.constraintFile;
  void call.netlist;
  shell.constraintFile = { path, version: options.version };
  try {
    session.journal.transaction(() =>
      interpreter.atGlobalLevel(() => (options.isTrusted ? evaluate() : interpreter.restricted(RESTRICTION, evaluate))),
    );
  } finally {
    shell.constraintFile = outer;
  }
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile() && stats.size === 0)
    session.monitor.warn({ message: "The file is empty, so it sets no constraints.", location: origin });
}

/** For the commands that read constraint files. */
export const dialectOption = {
  dialect: arg.text("Its vendor's form of SDC, named as for set_dialect; by default the file's ending decides"),
};

export const readSdc = defineCommand({
  name: "read_sdc",
  summary: "Applies a constraint file. If any of it fails, none of it applies.",
  details: "The file is Tcl, and may be compressed. It may not run programs or write files unless -trusted is given.",
  example: "read_sdc design.sdc",
  role: "script",
  options: {
    ...dialectOption,
    mode: arg.text("The mode that it goes into, which is made if it is new; by default the current one"),
    version: arg.choice(
      [...SDC_VERSIONS, "latest"],
      "Warns of what that SDC version lacks; by default the file's sdc_version",
    ),
    syntax_only: arg.flag("Only checks the file, and needs no design"),
    keep_going: arg.flag("Warns of each command that fails, and applies the rest"),
    trusted: arg.flag("Lets the file run programs and write files"),
    echo: arg.flag("Prints the file as it is read"),
  },
  positionals: { file: arg.file("The file").required() },
  run(args, call) {
    const { session, shell } = call;
    const version = args.version === "latest" ? SDC_VERSIONS.at(-1) : args.version;
    if (args.syntax_only)
      return void checkFileForCall(call, args.file, { dialect: args.dialect, version, isTrusted: args.trusted });
    const dialect = shell.registry.dialectFor(args.dialect, args.file);
    const setMode = (name: string): void => session.journal.change({ apply: () => session.enterMode(name) });
    session.journal.transaction(() => {
      const { modeName } = session.context;
      if (args.mode !== undefined) setMode(args.mode);
      readConstraintFile(call, args.file, {
        dialect,
        version,
        keepGoing: args.keep_going,
        isTrusted: args.trusted,
        echo: args.echo,
      });
      if (args.mode !== undefined) setMode(modeName);
    });
  },
});

export const setDialect = defineCommand({
  name: "set_dialect",
  summary: "Chooses the vendor whose rules the current mode's constraints follow.",
  details:
    "The same text gives different slack under different rules. The rules apply at once, and the vendor's own syntax from the next cell or file.",
  example: "set_dialect gowin",
  role: "script",
  positionals: { name: arg.text("gowin, ldc (Lattice), xdc (Vivado), or sdc for the standard").required() },
  run: ({ name }, { session, shell }) => session.setDialect(shell.registry.dialectFor(name) as Dialect),
});
