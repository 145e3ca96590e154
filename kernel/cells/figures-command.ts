/** The Tcl command by which a batch asks a kernel, wherever it runs, for one row of its summary. */
export const FIGURES_COMMAND = "::edgewise::figures";

/** By column heading. Null where nothing is constrained. */
export type Figures = Readonly<Record<string, number | string | null>>;
