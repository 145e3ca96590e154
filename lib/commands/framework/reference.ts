import type { Command, CommandGroup } from "./command.ts";
import { argumentRows, standing, usage } from "./usage.ts";

const INTRODUCTION = `# Commands

Generated from the commands' declarations: \`npx vitest run test/commands/reference -u\` rewrites it.

Any unique prefix of an option will do. Figures are in the units of the first library read (\`report_units\`).
A report takes \`> file\` and \`>> file\`. \`help NAME\` and Shift-Tab show the same text.`;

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
  const link = ({ name, dialect }: Command): string => `[${name}](#${name}${dialect ? `-${dialect}` : ""})`;
  const contents = filled.map(({ title, commands }) => `- **${title}:** ${commands.map(link).join(", ")}`);
  const parts = filled.flatMap(({ title, commands }) => [`## ${title}`, ...commands.map(section)]);
  return `${[INTRODUCTION, contents.join("\n"), ...parts].join("\n\n")}\n`;
}
