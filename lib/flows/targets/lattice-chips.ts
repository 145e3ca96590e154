import { InputError } from "../../support/errors.ts";

export interface LatticeRequest {
  /** As Diamond spells it: ECP5U, MachXO2, iCE40UP. */
  readonly architecture?: string;
  readonly device?: string;
  readonly packageName?: string;
  readonly speed?: string;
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
  [/^(MACH)?XO2(C00)?$/, "LCMXO2-1200HC", "TQFP144"],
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

/** A whole part number, such as LFE5U-25F-6BG256C or iCE40UP5K-SG48I, also gives the grade and the package. */
function splitPartNumber(request: LatticeRequest): LatticeRequest {
  const [, device, speed, code, pins] =
    /^(L\w+-\w+|ICE\w+)-(\d)?([A-Z]+)(\d+)[CI]?$/.exec(request.device?.toUpperCase() ?? "") ?? [];
  if (!device) return request;
  const kind =
    device.startsWith("LFE5") && code === "MG"
      ? "CSFBGA"
      : Object.keys(PACKAGE_CODES).find((name) => PACKAGE_CODES[name] === code);
  const packageName = (device.startsWith("ICE") ? code : (kind ?? code)) + pins;
  return { ...request, device, speed: request.speed ?? speed, packageName: request.packageName ?? packageName };
}

export function chipOf(given: LatticeRequest): Chip {
  const request = splitPartNumber(given);
  const architecture = request.architecture?.toUpperCase();
  const [, usualDevice, usualPackage] = DEFAULTS.find(([name]) => name.test(architecture ?? "")) ?? [];
  const refusal = (what: string): InputError =>
    new InputError(`The open tools cannot build for ${what}.`, { fix: "They cover ECP5, MachXO2, MachXO3 and iCE40." });
  if (architecture !== undefined && !usualDevice) throw refusal(`the architecture ${request.architecture}`);
  const device = request.device?.toUpperCase() ?? usualDevice ?? "";
  const named = request.packageName?.toUpperCase();
  // An iCE40 has one grade, whatever it is called.
  const speed = device.startsWith("ICE") ? undefined : request.speed?.replace(/^-/, "");
  if (!/^\w*$/.test(named ?? "") || !/^\d?$/.test(speed ?? ""))
    throw refusal(`the package ${named ?? ""} and grade ${speed ?? ""}`);
  const familyOf = (name: string): string | undefined => /^(LFE5|LCMXO\d|ICE)/.exec(name)?.[1];
  if (usualDevice && familyOf(device) !== familyOf(usualDevice))
    throw refusal(`${device} as a device of ${request.architecture}`);

  const ecp5 = /^LFE5U(M|M5G)?-(12|25|45|85)F$/.exec(device);
  if (ecp5) {
    const [packageName, grade] = [named ?? "CABGA381", speed ?? (ecp5[1] === "M5G" ? "8" : "6")];
    const size = `--${ecp5[1] ? `u${ecp5[1].toLowerCase()}-` : ""}${ecp5[2]}k`;
    return {
      family: "ecp5",
      description: `${device} ${packageName} -${grade}`,
      args: [size, "--package", packageName, "--speed", grade],
    };
  }
  const mach = /^LCMXO(2|3D|3LF?)-\d+[A-Z]{1,3}$/.exec(device);
  if (mach) {
    const packageName = named ?? usualPackage ?? (mach[1] === "2" ? "TQFP144" : "CABGA256");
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
  const packageName = named?.toLowerCase() ?? ICE40_PACKAGES[type] ?? "sg48";
  return {
    family: "ice40",
    description: `i${device.slice(1)} ${packageName.toUpperCase()}`,
    args: [`--${type}`, "--package", packageName],
  };
}
