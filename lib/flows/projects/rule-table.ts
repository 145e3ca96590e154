/** Rows of a table of options that share one rule. The names are parted by blanks. */
export function all<Rule>(names: string, rule: Rule): Record<string, Rule> {
  return Object.fromEntries(names.split(" ").map((name) => [name, rule]));
}
