import { type Device, findDevice } from "../../design/gowin/device.ts";
import { formatStatement } from "../../formats/gowin/cst.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { GOWIN_NAMES } from "../build/naming.ts";
import type { Target } from "../build/plan.ts";
import type { Resources, Utilisation } from "../build/resources.ts";
import { nextpnr } from "../build/tools.ts";
import { fpgaSynthesis } from "../build/yosys-script.ts";
import { addPassThroughs, widenLookupTables } from "./gowin-luts.ts";
import { restorePadRegisters } from "./gowin-pad-registers.ts";
import { type PinSettings, pinStatements } from "./gowin-pins.ts";

export interface GowinSettings extends PinSettings {
  /** Further options of synth_gowin and of nextpnr. */
  readonly synthesisOptions: readonly string[];
  readonly routerOptions: readonly string[];
}

/** Revisions of a die share their part numbers. */
export function deviceOf(part: string, revision?: string, name?: string): Device {
  const device = findDevice({ part, name });
  if (revision === undefined || name !== undefined) return device;
  return findDevice({
    part,
    name: device.name.replace(/(?<=\d)[A-Z]$/, "") + revision.toUpperCase().replace(/^NA$/, ""),
  });
}

const LUTS_PER_TILE = 8;
/** Of the device's LUTs; fuller than this, placement gets hard. */
const COMFORTABLE_SHARE = 0.6;

/** In 18 by 18 multipliers, of which a DSP block has four. */
const DSP_SHARES: Readonly<Record<string, number>> = { MULT9X9: 0.5, MULT18X18: 1, MULT36X36: 4 };

function tileCount({ die }: Device, letter: string): number {
  return die ? die.tiles.join("").split(letter).length - 1 : 0;
}

function utilisation(device: Device, { primitives, modules }: Resources): Utilisation[] {
  const { LUT = 0, Carry = 0, Register = 0 } = modules[0]?.counts ?? {};
  const sum = (weight: (type: string, kind: string) => number): number =>
    primitives.reduce((total, { type, kind, count }) => total + count * weight(type, kind), 0);
  const tiles = tileCount(device, "L");
  const isDistributed = (type: string): boolean => /^R[AO]M16/.test(type);
  return [
    // A distributed RAM takes six LUTs of its tile.
    {
      site: "Logic (LUT, ALU)",
      used: LUT + Carry + sum((type) => (/^RAM16/.test(type) ? 6 : 0)),
      available: tiles * LUTS_PER_TILE,
    },
    { site: "Register", used: Register, available: tiles * (device.family === "GW5A" ? 8 : 6) },
    {
      site: "BSRAM",
      used: sum((type, kind) => Number(kind === "RAM" && !isDistributed(type))),
      available: tileCount(device, "B"),
    },
    ...(device.family === "GW5A"
      ? []
      : [
          {
            site: "DSP (18 x 18)",
            used: sum((type, kind) => (kind === "DSP" ? (DSP_SHARES[type] ?? 2) : 0)),
            available: tileCount(device, "D") * 4,
          },
        ]),
  ].filter(({ available }) => available > 0);
}

export function gowinTarget(settings: GowinSettings, monitor: Monitor): Target {
  const { device, synthesisOptions, routerOptions } = settings;
  return {
    description: device.part,
    naming: GOWIN_NAMES,
    primitives: `read_verilog -specify -lib +/gowin/cells_sim.v +/gowin/cells_xtra_${device.family.toLowerCase()}.v`,
    synthesis: fpgaSynthesis(["synth_gowin", "-family", device.family.toLowerCase(), ...synthesisOptions].join(" ")),
    utilisation: (resources) => utilisation(device, resources),
    router: {
      tool: nextpnr("himbaechel-gowin"),
      clockNet: GOWIN_NAMES.buffered,
      mend: restorePadRegisters,
      prepare(netlist) {
        if (!device.die || !device.pins) {
          throw new InputError(`The open tools cannot place and route for ${device.part}.`, {
            fix: "Give a full part number that report_device -list shows; run syn works for any.",
          });
        }
        widenLookupTables(netlist);
        const sites = tileCount(device, "L") * LUTS_PER_TILE;
        addPassThroughs(
          netlist,
          sites * COMFORTABLE_SHARE,
          routerOptions.some((option) => option.endsWith("_in_iob")),
        );
        const pins = pinStatements(netlist, settings, monitor).map(formatStatement);
        return {
          args: [
            "--device",
            device.part,
            "--vopt",
            `family=${device.die.name}`,
            "--vopt",
            "cst=pins.cst",
            ...routerOptions,
          ],
          files: { "pins.cst": `${pins.join("\n")}\n` },
        };
      },
    },
  };
}
