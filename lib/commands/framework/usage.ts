import type { Argument } from "./argument.ts";
import type { Command } from "./command.ts";

const MOST_OPTIONS_IN_BRIEF = 8;

function placeholder({ traits }: Argument<unknown>): string {
  if (traits.type === "choice") return (traits.choices ?? []).join("|");
  if (traits.type === "objects" && traits.kinds?.length === 1) return `${traits.kinds[0]}s`;
  return traits.type;
}

function optionForm(name: string, argument: Argument<unknown>): string {
  return argument.traits.type === "flag" ? `-${name}` : `-${name} ${placeholder(argument)}`;
}

function bracket(form: string, { traits }: Argument<unknown>): string {
  return `${traits.isRequired ? form : `[${form}]`}${traits.isRepeated ? "..." : ""}`;
}

/** The command's form on one line. `isBrief` leaves out the optional options where there are many. */
export function usage(command: Command, isBrief = false): string {
  const all = Object.entries(command.options ?? {});
  const isCut = isBrief && all.length > MOST_OPTIONS_IN_BRIEF;
  const options = isCut ? all.filter(([, { traits }]) => traits.isRequired) : all;
  return [
    command.name,
    ...options.map(([name, argument]) => bracket(optionForm(name, argument), argument)),
    ...(isCut ? ["[options]"] : []),
    ...Object.entries(command.positionals ?? {}).map(([name, argument]) => bracket(name, argument)),
    ...(isCut ? [`(see: help ${command.name})`] : []),
  ].join(" ");
}

function explain({ traits }: Argument<unknown>): string {
  const { help, kinds, type, choices, aliases, fallback, noEffect, since } = traits;
  return [
    /[.?]$/.test(help) ? help : `${help}.`,
    type === "objects" && kinds && kinds.length > 1 && `Takes: ${kinds.join(", ")}.`,
    type === "list" && choices && `Any of: ${choices.join(", ")}.`,
    type !== "flag" && fallback !== undefined && fallback !== "" && `Default: ${fallback}.`,
    aliases && `Also ${aliases.map((alias) => `-${alias}`).join(", ")}.`,
    noEffect && `No effect: ${noEffect}.`,
    since && (since === "extension" ? "Not in SDC." : `SDC ${since}.`),
  ]
    .filter(Boolean)
    .join(" ");
}

/** Each argument's form and meaning, positionals first. */
export function argumentRows(command: Command): [form: string, meaning: string][] {
  const positionals = Object.entries(command.positionals ?? {}).map(([name, argument]): [string, string] => [
    argument.traits.type === "choice" ? `${name}: ${placeholder(argument)}` : name,
    explain(argument),
  ]);
  const options = Object.entries(command.options ?? {});
  return [...positionals, ...options.map(([name, each]): [string, string] => [optionForm(name, each), explain(each)])];
}

/** Its other names, its SDC versions and its dialect. */
export function standing({ aliases, since, until, dialect }: Command): string {
  return [
    aliases?.length && `Also: ${aliases.join(", ")}.`,
    since && (until ? `SDC ${since} to ${until}.` : `SDC ${since}.`),
    dialect && `In the ${dialect} dialect.`,
  ]
    .filter(Boolean)
    .join(" ");
}

const WIDEST_FORM = 30;

/** What `help` and Shift-Tab show. */
export function helpText(command: Command): string {
  const rows = argumentRows(command);
  const width = Math.min(WIDEST_FORM, Math.max(0, ...rows.map(([form]) => form.length)));
  return [
    usage(command),
    [command.summary, standing(command)].join(" ").trim(),
    command.details,
    rows.map(([form, meaning]) => `  ${form.padEnd(width)}  ${meaning}`).join("\n"),
    `Example:\n${command.example.replace(/^/gm, "  ")}`,
  ]
    .filter(Boolean)
    .join("\n\n");
}
