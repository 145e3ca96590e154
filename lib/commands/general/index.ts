import { didYouMean } from "../../support/suggest.ts";
import { globMatch, TclError, toText } from "../../tcl/index.ts";
import { stackViews, tableView } from "../../views/table.ts";
import { describeCommand } from "../framework/completion.ts";
import { arg, type Command, type CommandGroup, defineCommand } from "../framework/index.ts";
import { redirect } from "../framework/redirect.ts";
import { flowScriptCommands, saveLog } from "./flow-scripts.ts";
import { refuseMissingCommands } from "./missing.ts";
import { releaseOutput, scriptSupportCommands } from "./script-support.ts";

const help = defineCommand({
  name: "help",
  aliases: ["man"],
  summary: "Shows how to use a command, or lists the commands that match a pattern.",
  example: "help create_clock\nhelp set_*_delay",
  positionals: { pattern: arg.text("A command, a pattern, or a word to look for").default("*") },
  run({ pattern }, call) {
    const text = describeCommand(call.shell, pattern);
    if (text !== undefined) return call.print(text);
    const { registry } = call.shell;
    const fits = (command: Command): boolean =>
      registry.find(command.name, call.session.dialect) === command &&
      (/[*?]/.test(pattern)
        ? [command.name, ...(command.aliases ?? [])].some((name) => globMatch(pattern, name))
        : `${command.name} ${command.summary}`.toLowerCase().includes(pattern.toLowerCase()));
    const tables = registry.groups.flatMap(({ title, commands }) => {
      const rows = commands.filter(fits);
      const columns = [
        { heading: "Command", kind: "code", value: (command: Command) => command.name },
        { heading: "Does", value: (command: Command) => command.summary },
      ] as const;
      return rows.length === 0 ? [] : [tableView({ title, columns, rows })];
    });
    if (tables.length === 0) {
      throw new TclError(`no command matches "${pattern}"`, { fix: didYouMean(pattern, registry.names), argument: 0 });
    }
    call.show(stackViews(tables));
  },
});

const redirectCommand = defineCommand({
  name: "redirect",
  summary: "Sends what a script prints to a file or a variable.",
  example: "redirect -variable text {report_checks}",
  role: "script",
  options: {
    append: arg.flag("Adds to what is there"),
    variable: arg.flag("The target is a variable"),
    file: arg.flag("The target is a file, as it is by default"),
    tee: arg.flag("Prints it as well"),
  },
  positionals: { target: arg.file("The file or variable").required(), script: arg.value("What to run").required() },
  exclusive: [["variable", "file"]],
  run({ append, variable, tee, target, script }, { interpreter, shell }) {
    const text = interpreter.capture(() => interpreter.eval(script));
    const print = (): string => {
      interpreter.output.stdout(text);
      return "";
    };
    if (variable) interpreter.setVariable(target, toText((append && interpreter.getVariable(target)) || "") + text);
    else redirect(shell, { file: target, isAppend: append }, print);
    if (tee) print();
  },
});

export const group: CommandGroup = {
  title: "General",
  commands: [help, redirectCommand, ...flowScriptCommands, ...scriptSupportCommands],
  install(shell) {
    refuseMissingCommands(shell);
    shell.afterCell.push(() => {
      const unclaimed = releaseOutput(shell);
      if (unclaimed) shell.interpreter.output.stdout(unclaimed);
      saveLog(shell);
    });
  },
};
