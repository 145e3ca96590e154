export function scalar(name: string, value: number): string {
  return `${name} (scalar) { values ("${value}"); }`;
}

/** The four tables of an arc that depends on neither slew nor load. */
export function constantArc(rise: number, fall: number, slew: number): string {
  const figures = { cell_rise: rise, cell_fall: fall, rise_transition: slew, fall_transition: slew };
  return Object.entries(figures)
    .map(([name, value]) => scalar(name, value))
    .join(" ");
}

/** The two tables of a timing check. */
export function constantMargin(margin: number): string {
  return `${scalar("rise_constraint", margin)} ${scalar("fall_constraint", margin)}`;
}
