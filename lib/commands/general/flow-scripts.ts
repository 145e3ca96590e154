import { readTextChunks } from "../../formats/input/read.ts";
import { writeOutput } from "../../formats/input/write.ts";
import { SIDES } from "../../support/edges.ts";
import { double } from "../../tcl/index.ts";
import { arg, type Command, defineCommand, type Shell } from "../framework/index.ts";
import { echoed, errorHandler } from "../framework/script-file.ts";

export function saveLog({ log, session }: Shell): void {
  if (log) writeOutput(log.file, log.pieces, session.files);
}

const logBegin = defineCommand({
  name: "log_begin",
  summary: "Also keeps what is printed from here on in a file. Warnings are not in it.",
  example: "log_begin run.log",
  role: "script",
  isPrivileged: true,
  positionals: { file: arg.file("Written at the end of each cell or script, and by log_end").required() },
  run({ file }, { shell, session }) {
    saveLog(shell);
    writeOutput(file, "", session.files);
    shell.log = { file, pieces: [] };
  },
});

const logEnd = defineCommand({
  name: "log_end",
  summary: "Writes the log that log_begin started, and stops logging.",
  example: "log_end",
  role: "script",
  run(_, { shell }) {
    saveLog(shell);
    shell.log = undefined;
  },
});

const withOutputToVariable = defineCommand({
  name: "with_output_to_variable",
  summary: "Puts what a script prints into a variable.",
  example: "with_output_to_variable text {report_wns}",
  role: "script",
  positionals: { variable: arg.text("The variable").required(), script: arg.value("What to run").required() },
  run: ({ variable, script }, { interpreter }) =>
    interpreter.setVariable(
      variable,
      interpreter.capture(() => interpreter.eval(script)),
    ),
});

const include = defineCommand({
  name: "include",
  summary: "Runs a Tcl file at global level.",
  details: "After set sta_continue_on_error 1, a command that fails is a warning and the rest of the file runs.",
  example: "include setup.tcl",
  role: "script",
  options: {
    echo: arg.flag("Prints the file as it is read"),
    verbose: arg.flag("Prints each command's result").noEffect("only what a command prints is shown"),
  },
  positionals: { file: arg.file("The file").required() },
  run({ echo, file }, call) {
    const { interpreter, session } = call;
    const chunks = readTextChunks(file, session.files);
    const options = { origin: { file }, onError: errorHandler(call) };
    return interpreter.atGlobalLevel(() => interpreter.evalChunks(echo ? echoed(chunks, call) : chunks, options));
  },
});

const findTiming = defineCommand({
  name: "find_timing",
  aliases: ["update_timing"],
  summary: "Brings the timing up to date now. Every report does that by itself.",
  example: "find_timing",
  options: { full_update: arg.flag("Starts afresh").noEffect("an update always equals a fresh analysis") },
  run(_, { session }) {
    for (const scene of session.scenes) for (const side of SIDES) session.timing(scene).totals(side);
  },
});

const userRunTime = defineCommand({
  name: "user_run_time",
  summary: "Gives the processor seconds used so far.",
  example: "user_run_time",
  role: "script",
  run: () => double(process.cpuUsage().user / 1e6),
});

const elapsedRunTime = defineCommand({
  name: "elapsed_run_time",
  summary: "Gives the seconds since the session started.",
  example: "elapsed_run_time",
  role: "script",
  run: () => double(process.uptime()),
});

const suppressMessages = defineCommand({
  name: "suppress_msg",
  aliases: ["unsuppress_msg"],
  summary: "Lets other tools' scripts run, and says that it has no effect: messages here have no numbers.",
  example: "suppress_msg 1234",
  role: "script",
  positionals: { numbers: arg.text("Another tool's message numbers").repeated() },
  run: (_, call) => call.note("this has no effect: messages here have no numbers"),
});

/** What scripts written for OpenSTA expect of its shell. */
export const flowScriptCommands: readonly Command[] = [
  logBegin,
  logEnd,
  withOutputToVariable,
  include,
  findTiming,
  userRunTime,
  elapsedRunTime,
  suppressMessages,
];
