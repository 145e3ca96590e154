import type { Command, CommandGroup } from "./command.ts";
import { argumentRows, standing, usage } from "./usage.ts";

const INTRODUCTION = `# Commands

Every command that Edgewise adds to [Tcl](tcl.md). This page is [generated](testing.md#the-manual-and-the-notebooks) from the commands' declarations, and \`help NAME\` and Shift-Tab show the same text.

Any unique prefix of an option will do. Figures are in [the units of commands](constraints.md#units), which \`report_units\` shows. A report takes \`> file\` and \`>> file\`. "SDC 1.7" is the version of SDC that first had a command, and a name such as \`create_clock (gowin)\` is the command's form in a vendor's dialect.`;

/** Escapes what Markdown would take for markup, outside code spans. */
function prose(text: string): string {
  return text.replace(/`[^`]*`|[<*]/g, (match) => (match.length > 1 ? match : `\\${match}`));
}

function section(command: Command): string {
  const rows = argumentRows(command).map(([form, meaning]) => [`\`${form}\``, prose(meaning)]);
  const table = rows.map((row) => `| ${row.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`);
  return [
    `### ${command.name}${command.dialect ? ` (${command.dialect})` : ""}`,
    prose([command.summary, standing(command)].join(" ").trim()),
    `\`${usage(command)}\``,
    command.details && prose(command.details),
    table.length > 0 && ["| Argument | Meaning |", "|---|---|", ...table].join("\n"),
    `\`\`\`tcl norun\n${command.example}\n\`\`\``,
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** The text of docs/commands.md. */
export function referencePage(groups: readonly CommandGroup[]): string {
  const filled = groups.filter((group) => group.commands.length > 0);
  // A heading's anchor drops its punctuation, such as the colons of `sta::`.
  const link = ({ name, dialect }: Command): string =>
    `[${name}](#${name.replaceAll(":", "")}${dialect ? `-${dialect}` : ""})`;
  const contents = filled.map(({ title, commands }) => `- **${title}:** ${commands.map(link).join(", ")}`);
  const parts = filled.flatMap(({ title, commands }) => [`## ${title}`, ...commands.map(section)]);
  return `${[INTRODUCTION, contents.join("\n"), ...parts].join("\n\n")}\n`;
}
