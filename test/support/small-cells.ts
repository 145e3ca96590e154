import { constantArc, constantMargin } from "./liberty.ts";

const arc = (from: string, sense: string, rise: number, fall: number, more = ""): string =>
  `timing () { related_pin : "${from}"; timing_sense : ${sense}_unate; ${more} ${constantArc(rise, fall, 0.1)} }`;
const check = (type: string, value: number): string =>
  `timing () { related_pin : "CK"; timing_type : ${type}_rising; ${constantMargin(value)} }`;
const inputs = (...names: string[]): string =>
  names.map((name) => `pin (${name}) { direction : input; capacitance : 0.01; }`).join(" ");
const gate = (name: string, pins: string[], logic: string, arcs: string): string =>
  `cell (${name}) { area : ${pins.length}; ${inputs(...pins)} pin (Y) { direction : output; function : "${logic}"; ${arcs} } }`;

/** Every figure is a constant, so that a slack is a sum that can be done by hand. */
export const SMALL_CELLS = `library (small) {
  delay_model : table_lookup; time_unit : "1ns"; capacitive_load_unit (1, pf);
  ${gate("BUF", ["A"], "A", arc("A", "positive", 1, 1))}
  ${gate("INV", ["A"], "!A", arc("A", "negative", 0.5, 0.5))}
  ${gate("NAND", ["A", "B"], "!(A&B)", arc("A", "negative", 0.7, 0.7) + arc("B", "negative", 0.7, 0.7))}
  ${gate("NOR", ["A", "B"], "!(A|B)", arc("A", "negative", 0.8, 0.8) + arc("B", "negative", 0.8, 0.8))}
  ${gate("XOR", ["A", "B"], "A^B", `${arc("A", "positive", 1.1, 1.2, 'when : "!B";')} ${arc("A", "negative", 1.3, 1.4, 'when : "B";')} ${arc("B", "positive", 1.5, 1.6)} ${arc("B", "negative", 1.7, 1.8)}`)}
  cell (DFF) { area : 5; ff (IQ, IQN) { clocked_on : "CK"; next_state : "D"; }
    pin (CK) { direction : input; capacitance : 0.01; clock : true; }
    pin (D) { direction : input; capacitance : 0.01; ${check("setup", 0.3)} ${check("hold", 0.1)} }
    pin (Q) { direction : output; function : "IQ"; timing () { related_pin : "CK"; timing_type : rising_edge; ${constantArc(2, 2, 0.1)} } }
  }
}
`;
