import { inputSense } from "../gowin/primitives/logic.ts";

/** What SDF leaves unsaid, and the names and parameters of well-known primitives tell. */

export type Sense = "positive" | "negative" | "either";
export type Parameters = () => ReadonlyMap<string, string>;

/** The parameter that holds the truth table, and the inputs from its least significant. */
const LOOKUP_TABLES: readonly (readonly [type: RegExp, parameter: string, inputs: RegExp, output: RegExp])[] = [
  [/^LUT[1-4]$/, "INIT", /^I([0-3])$/, /^[FO]$/],
  [/^(ICESTORM_LC|SB_LUT4)$/, "LUT_INIT", /^I([0-3])$/, /^L?O$/],
  [/^TRELLIS_COMB$/, "INITVAL", /^([A-D])$/, /^F$/],
];

function numberOf(text: string | undefined): number {
  const [, base = "d", digits = ""] = /^(?:\d*'s?([bodh]))?([\da-f_]+)$/i.exec(text ?? "") ?? [];
  return Number.parseInt(digits.replaceAll("_", ""), { b: 2, o: 8, d: 10, h: 16 }[base.toLowerCase()]);
}

export function hasTruthTable(type: string): boolean {
  return LOOKUP_TABLES.some(([names]) => names.test(type));
}

/** SDF does not say whether a path inverts, which matters where a clock runs through it. */
export function senseOf(type: string, from: string, to: string, parameters: Parameters): Sense {
  const table = LOOKUP_TABLES.find(
    ([names, , inputs, output]) => names.test(type) && inputs.test(from) && output.test(to),
  );
  if (table) {
    const values = parameters();
    const truthTable = numberOf(values.get(table[1]));
    if (Number.isNaN(truthTable) || (values.get("MODE") ?? "LOGIC") !== "LOGIC") return "either";
    return inputSense(truthTable, 4, Math.max("0123".indexOf(from.slice(-1)), "ABCD".indexOf(from)));
  }
  if (/^(O?EN?|[CT]E?_?[BN]?|OE[BN]?|GATE|S(EL)?\d?)$/i.test(from)) return "either";
  if (/BUF|^DCCA?$|^SB_GB$|^DQCE$|^DHCEN$|^ECLKSYNC/i.test(type))
    return /INV/i.test(type) || /B$/.test(to) ? "either" : "positive";
  return /(^|_|CLK)(INV|NOT)(X?\d*$|_)/i.test(type) ? "negative" : "either";
}

/**
 * The ways through an I/O or clock buffer for which nextpnr writes no delay. Without them no clock
 * would get past its pad. A path through the pad's own register is not among them.
 */
export function untimedPaths(type: string, parameters: Parameters): readonly (readonly [from: string, to: string])[] {
  switch (type) {
    case "TRELLIS_IO":
    case "FACADE_IO":
      return [
        ["B", "O"],
        ["I", "B"],
        ["T", "B"],
      ];
    case "SB_IO": {
      const mode = numberOf(parameters().get("PIN_TYPE"));
      const paths = [
        [(mode & 0b11) === 0b01, "PACKAGE_PIN", "D_IN_0"],
        [(mode & 0b1100) === 0b1000, "D_OUT_0", "PACKAGE_PIN"],
        [(mode & 0b110000) === 0b100000, "OUTPUT_ENABLE", "PACKAGE_PIN"],
      ] as const;
      return paths.filter(([isDirect]) => isDirect).map(([, from, to]) => [from, to]);
    }
    case "ECLKSYNCB":
    case "TRELLIS_ECLKBUF":
      return [["ECLKI", "ECLKO"]];
    case "SB_GB":
      return [["USER_SIGNAL_TO_GLOBAL_BUFFER", "GLOBAL_BUFFER_OUTPUT"]];
    case "DCCA":
      return [["CLKI", "CLKO"]];
    default:
      return /^([IOT]BUF|IOBUF|BUFG)$/.test(type)
        ? [
            ["I", "O"],
            ["IO", "O"],
            ["I", "IO"],
            ["OEN", "O"],
            ["OEN", "IO"],
          ]
        : [];
  }
}

/** It drives a constant, makes clocks or configures the chip, so having no delays is no omission. */
export function needsNoTiming(type: string): boolean {
  return /^((GOWIN_)?(GND|VCC)|VLO|VHI|S?GSR|PUR|BANDGAP|PINCFG|IOLOGIC_DUMMY|EHXPLL[LJ]|OSC[GH]|ICESTORM_(PLL|[HL]FOSC))$/.test(
    type,
  );
}
