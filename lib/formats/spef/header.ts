import type { NameMap } from "./name-map.ts";
import { END, type Scanner, STAR } from "./scanner.ts";

/** What the nets of a file cannot be read without. Units are in ours; the characters are bytes. */
export interface SpefHeader {
  design: string;
  divider: number;
  delimiter: number;
  busOpen: number;
  /** Zero if only an opening character marks a bit, as in `data:3`. */
  busClose: number;
  capacitanceUnit: number;
  resistanceUnit: number;
  /** Which pins' own capacitance the file's figures include. */
  pinCapacitance: "none" | "inputs" | "all";
}

const UNITS: Readonly<Record<string, Readonly<Record<string, number>>>> = {
  C_UNIT: { F: 1e12, UF: 1e6, NF: 1e3, PF: 1, FF: 1e-3, AF: 1e-6 },
  R_UNIT: { OHM: 1e-3, KOHM: 1 },
};
/** Some writers run a keyword into its value, as in `*DIVIDER/`. */
const KEYWORD = /^\*([A-Z_]*)/;

/** Reads up to the first net. */
export function readHeader(scanner: Scanner, map: NameMap): SpefHeader {
  const header: SpefHeader = {
    design: "",
    divider: 47,
    delimiter: 58,
    busOpen: 91,
    busClose: 93,
    capacitanceUnit: 0,
    resistanceUnit: 0,
    pinCapacitance: "none",
  };
  for (let isFirst = true; isFirst || scanner.peek() !== END; isFirst = false) {
    const keyword = scanner.peek() === STAR ? (KEYWORD.exec(scanner.text())?.[1] ?? "") : undefined;
    if (keyword !== undefined) scanner.at = scanner.start;
    if (isFirst && keyword !== "SPEF")
      throw scanner.fault("The file does not start with *SPEF.", "Check that this is a SPEF file.");
    if (!keyword) {
      // An entry of a list, such as a port, which the netlist describes better.
      if (scanner.acceptString() === undefined) scanner.word();
      continue;
    }
    if (/^[DR]_P?NET$/.test(keyword)) break;
    scanner.at += keyword.length + 1;
    if (keyword === "NAME_MAP") readNameMap(scanner, map);
    else readField(scanner, keyword, header);
  }
  for (const [unit, keyword] of [
    [header.capacitanceUnit, "*C_UNIT"],
    [header.resistanceUnit, "*R_UNIT"],
  ]) {
    if (unit === 0)
      throw scanner.fault(
        `The header has no ${keyword}.`,
        "Without it the figures have no meaning. The file may be cut short.",
      );
  }
  return header;
}

function readField(scanner: Scanner, keyword: string, header: SpefHeader): void {
  if (keyword === "DESIGN") header.design = scanner.acceptString() ?? "";
  else if (keyword === "DIVIDER") header.divider = scanner.text().charCodeAt(0);
  else if (keyword === "DELIMITER") header.delimiter = scanner.text().charCodeAt(0);
  else if (keyword === "BUS_DELIMITER") {
    const marks = scanner.restOfLine().replace(/\/[/*].*|\s/g, "");
    [header.busOpen, header.busClose] = [marks.charCodeAt(0) || 91, marks.charCodeAt(1) || 0];
  } else if (keyword === "DESIGN_FLOW") {
    for (let flow = scanner.acceptString(); flow !== undefined; flow = scanner.acceptString()) {
      if (/PIN_CAP\s+INPUT_OUTPUT/.test(flow)) header.pinCapacitance = "all";
      if (/PIN_CAP\s+INPUT_ONLY/.test(flow)) header.pinCapacitance = "inputs";
    }
  } else if (keyword in UNITS) {
    const text = scanner.restOfLine().trim();
    const [, count, name = ""] = /^([\d.]+(?:e[-+]?\d+)?)\s*([a-z]+)/i.exec(text) ?? [];
    const size = Number(count) * UNITS[keyword][name.toUpperCase()];
    if (!(size > 0 && size < 1e13)) {
      throw scanner.fault(
        `*${keyword} ${text.slice(0, 30)} is not a known unit.`,
        `Give a number and one of ${Object.keys(UNITS[keyword]).join(", ")}.`,
      );
    }
    header[keyword === "C_UNIT" ? "capacitanceUnit" : "resistanceUnit"] = size;
  }
}

function readNameMap(scanner: Scanner, map: NameMap): void {
  while (scanner.peek() !== END && !scanner.isAtKeyword()) {
    if (scanner.peek() !== STAR) throw scanner.unexpected("an entry of the name map, such as *12");
    scanner.at++;
    scanner.expectNumber("the index of a mapped name");
    const index = scanner.value[0];
    scanner.word();
    map.add(index, scanner.bytes, scanner.start, scanner.at);
  }
}
