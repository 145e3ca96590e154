import type { PinAssignment } from "../../formats/lattice/lpf.ts";
import { bitName, type JsonModule, textOf } from "../../formats/yosys/json.ts";
import { InputError } from "../../support/errors.ts";
import type { Monitor } from "../../support/monitor.ts";
import { didYouMean } from "../../support/suggest.ts";
import { COMMON_NAMES } from "../build/naming.ts";
import type { Router, Target } from "../build/plan.ts";
import { nextpnr } from "../build/tools.ts";
import { fpgaSynthesis } from "../build/yosys-script.ts";

export interface LatticeRequest {
  /** As Diamond spells it: ECP5U, MachXO2, iCE40UP. */
  readonly architecture?: string;
  readonly device?: string;
  readonly packageName?: string;
  readonly speed?: string;
}

export interface LatticeStrategy {
  readonly usesDsp: boolean;
  readonly usesCarryChain: boolean;
  readonly usesWideMultiplexers?: boolean;
  readonly pins: readonly PinAssignment[];
}

interface Chip {
  readonly family: "ecp5" | "xo2" | "xo3" | "xo3d" | "ice40";
  readonly description: string;
  readonly args: readonly string[];
}

/** What is built for where only the architecture is named. */
const DEFAULTS: readonly (readonly [RegExp, device: string, packageName: string])[] = [
  [/^(ECP5U?|SA5P00)$/, "LFE5U-25F", "CABGA381"],
  [/^(ECP5UM|SA5P00M)$/, "LFE5UM-25F", "CABGA381"],
  [/^(ECP5UM5G|SA5P00G)$/, "LFE5UM5G-25F", "CABGA381"],
  [/^(MACH)?XO2(C00)?$/, "LCMXO2-7000HC", "TQFP144"],
  [/^(MACH)?XO3L$/, "LCMXO3L-6900C", "CABGA256"],
  [/^(MACH)?XO3(LF)?$/, "LCMXO3LF-6900C", "CABGA256"],
  [/^(MACH)?XO3D$/, "LCMXO3D-9400HC", "CABGA256"],
  [/^(SBT)?ICE40(UP|TP|ULTRAPLUS)$/, "ICE40UP5K", "SG48"],
  [/^(SBT)?ICE5LP$/, "ICE5LP4K", "SG48"],
  [/^(SBT)?ICE40$/, "ICE40HX8K", "CT256"],
];
const ICE40_PACKAGES: Readonly<Record<string, string>> = {
  lp384: "qn32",
  lp1k: "cm81",
  hx1k: "tq144",
  hx4k: "tq144",
  hx8k: "ct256",
  lp4k: "cm81",
  lp8k: "cm81",
};
/** Diamond's names of packages, and their codes in part numbers. */
const PACKAGE_CODES: Readonly<Record<string, string>> = {
  TQFP: "TG",
  QFN: "SG",
  CSBGA: "MG",
  CSFBGA: "MG",
  CABGA: "BG",
  FTBGA: "FTG",
  FPBGA: "FG",
  WLCSP: "UWG",
  UCBGA: "UMG",
};

function chipOf(request: LatticeRequest): Chip {
  const architecture = request.architecture?.toUpperCase();
  const [, usualDevice, usualPackage] = DEFAULTS.find(([name]) => name.test(architecture ?? "")) ?? [];
  const refusal = (what: string): InputError =>
    new InputError(`The open tools cannot build for ${what}.`, { fix: "They cover ECP5, MachXO2, MachXO3 and iCE40." });
  if (architecture !== undefined && !usualDevice) throw refusal(`the architecture ${request.architecture}`);
  const device = request.device?.toUpperCase() ?? usualDevice ?? "";
  const given = request.packageName?.toUpperCase();
  const speed = request.speed?.replace(/^-/, "");
  if (!/^\w*$/.test(given ?? "") || !/^\d?$/.test(speed ?? ""))
    throw refusal(`the package ${given ?? ""} and grade ${speed ?? ""}`);
  const familyOf = (name: string): string | undefined => /^(LFE5|LCMXO\d|ICE)/.exec(name)?.[1];
  if (usualDevice && familyOf(device) !== familyOf(usualDevice))
    throw refusal(`${device} as a device of ${request.architecture}`);

  const ecp5 = /^LFE5U(M|M5G)?-(12|25|45|85)F$/.exec(device);
  if (ecp5) {
    const [packageName, grade] = [given ?? "CABGA381", speed ?? (ecp5[1] === "M5G" ? "8" : "6")];
    const size = `--${ecp5[1] ? `u${ecp5[1].toLowerCase()}-` : ""}${ecp5[2]}k`;
    return {
      family: "ecp5",
      description: `${device} ${packageName} -${grade}`,
      args: [size, "--package", packageName, "--speed", grade],
    };
  }
  const mach = /^LCMXO(2|3D|3LF?)-\d+[A-Z]{1,3}$/.exec(device);
  if (mach) {
    const packageName = given ?? usualPackage ?? (mach[1] === "2" ? "TQFP144" : "CABGA256");
    const code =
      packageName === "QFN84" ? "QN84" : packageName.replace(/^[A-Z]+/, (kind) => PACKAGE_CODES[kind] ?? kind);
    const part = `${device}-${speed ?? (device.endsWith("ZE") ? 1 : mach[1] === "2" ? 4 : 5)}${code}C`;
    return {
      family: mach[1] === "2" ? "xo2" : mach[1] === "3D" ? "xo3d" : "xo3",
      description: part,
      args: ["--device", part],
    };
  }
  const ice = /^ICE(?:40(LP384|(?:LP|HX)[148]K|UP[35]K)|5LP([124]K))$/.exec(device);
  if (!ice) throw refusal(`the device ${request.device ?? "that is not named"}`);
  const type = (ice[1] ?? `U${ice[2]}`).toLowerCase();
  const packageName = given?.toLowerCase() ?? ICE40_PACKAGES[type] ?? "sg48";
  return {
    family: "ice40",
    description: `i${device.slice(1)} ${packageName.toUpperCase()}`,
    args: [`--${type}`, "--package", packageName],
  };
}

export function latticeTarget(request: LatticeRequest, strategy: LatticeStrategy, monitor: Monitor): Target {
  const { family, description, args } = chipOf(request);
  const { usesDsp, usesCarryChain, usesWideMultiplexers: isWide } = strategy;
  const options =
    family === "ice40"
      ? ["synth_ice40", usesDsp && args[0].startsWith("--u") && "-dsp", !usesCarryChain && "-nocarry"]
      : [
          `synth_lattice -family ${family}`,
          !usesDsp && "-nodsp",
          !usesCarryChain && "-noccu2",
          isWide !== undefined && (isWide ? "-widelut" : "-nowidelut"),
        ];
  return {
    description,
    naming: COMMON_NAMES,
    primitives: `read_verilog -specify -lib ${family === "ice40" ? "-D ICE40_HX +/ice40/cells_sim.v" : `+/lattice/cells_sim_${family}.v +/lattice/cells_bb_${family}.v`}`,
    synthesis: fpgaSynthesis(options.filter(Boolean).join(" ")),
    router: {
      tool: nextpnr(family === "ice40" || family === "ecp5" ? family : "machxo2"),
      clockNet: (port) => port,
      prepare(netlist): ReturnType<Router["prepare"]> {
        // In a package with numbered pins, `loc` writes pin 10 as P10.
        const isNumbered = /(TG|SG|TQ|VQ)\d+/i.test(args.join(" "));
        const pins = pinsOfPorts(netlist, strategy.pins, monitor).map((pin) => ({
          ...pin,
          site: isNumbered ? pin.site?.replace(/^P/, "") : pin.site,
        }));
        if (family === "ice40") {
          const text = pins.map(({ port, site }) => (site ? `set_io ${port} ${site}\n` : "")).join("");
          return { args: [...args, "--pcf", "pins.pcf", "--pcf-allow-unconstrained"], files: { "pins.pcf": text } };
        }
        const lines = pins.map(({ port, site, settings = [] }) =>
          site ? `LOCATE COMP "${port}" SITE "${site}";\n` : `IOBUF PORT "${port}" ${settings.join(" ")};\n`,
        );
        return {
          args: [...args, "--lpf", "pins.lpf", "--lpf-allow-unconstrained"],
          files: { "pins.lpf": lines.join("") },
        };
      },
    },
  };
}

/** The `loc` attributes of the RTL, then the files' assignments; a board's file names many ports that a design lacks. */
function pinsOfPorts(
  { ports, netnames }: JsonModule,
  assigned: readonly PinAssignment[],
  monitor: Monitor,
): PinAssignment[] {
  const names = new Map(
    Object.entries(ports).map(([name, port]) => [name, port.bits.map((_, at) => bitName(name, port, at))]),
  );
  const known = [...names.values()].flat();
  const attributed = [...names].flatMap(([name, bits]) => {
    const sites = textOf(netnames[name]?.attributes, "edgewise_pins")?.split(",") ?? [];
    const pins = sites.map((site, at) => ({ port: bits.at(-1 - at) ?? name, site: site.trim() }));
    return pins.filter(({ port }) => !assigned.some((each) => each.port === port && each.site));
  });
  const all: PinAssignment[] = [...attributed, ...assigned].flatMap((pin) =>
    pin.port === "*" ? known.map((port) => ({ ...pin, port })) : pin,
  );
  const strangers = all.filter(({ port }) => !known.includes(port));
  if (strangers.length > 0) {
    const [{ port, location }] = strangers;
    monitor.note({
      message: `${strangers.length} pin constraints name no port of the design, such as ${port}.`,
      location,
      fix: didYouMean(port, known),
    });
  }
  return all.filter(({ port, site = "" }) => known.includes(port) && /^[\w.[\]]+$/.test(port + site));
}
