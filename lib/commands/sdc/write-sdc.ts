import type { Statement } from "../../constraints/writing/statement.ts";
import { sdcLines, statementsOf } from "../../constraints/writing/write-sdc.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { arg, type Call, defineCommand, SDC_VERSIONS, type SdcVersion } from "../framework/index.ts";

/** Before 2.1, a sense of a clock has a command of its own. */
function inOlderForm(statement: Statement, version: SdcVersion): Statement {
  const isClockSense =
    statement.command === "set_sense" && !statement.options.some(([name]) => name === "type" || name === "clock_leaf");
  const options = statement.options.filter(([name]) => name !== "comment" || version >= "1.9");
  return { ...statement, options, command: isClockSense && version < "2.1" ? "set_clock_sense" : statement.command };
}

function tooNew(statement: Statement, version: SdcVersion, call: Call): string | undefined {
  const command = call.shell.registry.find(statement.command);
  const isLater = (since: string | undefined): boolean => Number(since) > Number(version);
  const option = statement.options.find(([name]) => isLater(command?.options?.[name]?.traits.since));
  const what = isLater(command?.since) ? statement.command : option && `${statement.command} -${option[0]}`;
  if (!what) return undefined;
  call.warn(
    `SDC ${version} has no "${what}", so it is left as a comment and the file gives other timing`,
    "Write a later version.",
  );
  return `Not in SDC ${version}`;
}

export const writeSdc = defineCommand({
  name: "write_sdc",
  summary: "Writes the constraints in expanded form: full names, no wildcards, nothing overridden.",
  details: "Reading the file gives the same timing. A dialect's rules and implied clocks are written out as plain SDC.",
  example: "write_sdc -version 2.0 expanded.sdc",
  options: {
    mode: arg.text("By default the current mode"),
    version: arg.choice(SDC_VERSIONS, "What that version lacks becomes a comment, with a warning").default("2.1"),
    digits: arg.integer("Rounds to so many decimals", { min: 0, max: 20 }).alias("significant_digits"),
    gzip: arg.flag("Compresses it, as a name that ends in .gz does"),
    compress: arg.choice(["gzip"], "The same"),
    no_timestamp: arg.flag("Accepted for other tools' scripts: there never is a timestamp"),
    nosplit: arg.flag("Accepted for other tools' scripts: lines are never split"),
    map_hpins: arg
      .flag("Moves constraints from the pins of modules to leaf pins")
      .noEffect("the pins of modules are written as they are"),
  },
  isPrivileged: true,
  positionals: { file: arg.file("Where to write; without it, the text is printed") },
  run({ mode, version, digits, gzip, compress, file }, call) {
    const { session, netlist, units } = call;
    const { constraints } = mode === undefined ? session.mode : session.findMode(mode);
    function* statements(): Generator<Statement> {
      for (const statement of statementsOf(netlist, constraints)) yield inOlderForm(statement, version);
    }
    const lines = sdcLines(statements(), {
      netlist,
      units,
      digits,
      version,
      objection: (each) => tooNew(each, version, call),
    });
    if (file === undefined) return call.interpreter.output.stdout([...lines].join(""));
    writeOutput(file, lines, { ...session.files, gzip: gzip || compress !== undefined || undefined });
  },
});
