import type { Device } from "../../design/gowin/device.ts";
import type { Parameters } from "../../design/gowin/primitives/builder.ts";
import type { ClockDerivation } from "../model.ts";

export type Ratio = Omit<ClockDerivation, "sourcePin" | "master">;

/** What a PLL or a divider makes of its input clock, as its parameters set it. */
export interface Generator {
  readonly input: string;
  /** By output port. */
  readonly outputs: ReadonlyMap<string, Ratio>;
  /** The input period that the parameters were chosen for, in ns. */
  readonly inputPeriod?: number;
  /** The device's figure for the delay from the input to an output. */
  readonly delayKey: string;
  /** By output port, a phase shift in degrees that the vendor's tool does not put into the derived clock. */
  readonly omittedPhases?: ReadonlyMap<string, number>;
  /** True if an output with no load gets no clock. */
  readonly skipsUnused?: boolean;
  /** True if logic can change the ratios while it runs. */
  readonly isDynamic: boolean;
}

class Settings {
  private readonly parameters: Parameters;

  constructor(parameters: Parameters) {
    this.parameters = parameters;
  }

  text(name: string, fallback = ""): string {
    return String(this.parameters(name) ?? fallback).toUpperCase();
  }

  /** The fallback also stands for a value that is no number, or under `least`. */
  number(name: string, fallback: number, least = 0): number {
    const value = Number.parseFloat(this.text(name));
    return value >= least ? value : fallback;
  }

  isOn(name: string, fallback = "FALSE"): boolean {
    return this.text(name, fallback) === "TRUE";
  }

  get inputPeriod(): number {
    return 1000 / this.number("FCLKIN", 100, 0.001);
  }
}

function ratio(multiplyBy: number, divideBy: number, rest: Ratio = {}): Ratio {
  let [a, b] = [multiplyBy, divideBy];
  while (b > 0) [a, b] = [b, a % b];
  return { multiplyBy: multiplyBy / a, divideBy: divideBy / a, dutyCycle: 50, ...rest };
}

/** CLKOUT = CLKIN * (FBDIV_SEL + 1) / (IDIV_SEL + 1). CLKOUTP is shifted in sixteenths; CLKOUTD and CLKOUTD3 divide either. */
function classicLoop(settings: Settings): Generator {
  const [up, down] = [settings.number("FBDIV_SEL", 0) + 1, settings.number("IDIV_SEL", 0) + 1];
  const sixteenths = (name: string, fallback: string): number =>
    (Number.parseInt(settings.isOn("DYN_DA_EN") ? fallback : settings.text(name, fallback), 2) || 0) / 16;
  const phase = 360 * sixteenths("PSDA_SEL", "0000");
  const divided = (output: string, by: number): Ratio =>
    ratio(up, down * by, settings.text(`${output}_SRC`) === "CLKOUTP" && phase > 0 ? { phase: phase / by } : {});
  const outputs = new Map([
    ["CLKOUT", ratio(up, down)],
    ["CLKOUTP", ratio(up, down, { phase, dutyCycle: 100 * sixteenths("DUTYDA_SEL", "1000") || 50 })],
    ["CLKOUTD", divided("CLKOUTD", settings.number("DYN_SDIV_SEL", 2, 1))],
    ["CLKOUTD3", divided("CLKOUTD3", 3)],
  ]);
  for (const output of outputs.keys()) if (settings.isOn(`${output}_BYPASS`)) outputs.set(output, { divideBy: 1 });
  const isDynamic = settings.isOn("DYN_IDIV_SEL") || settings.isOn("DYN_FBDIV_SEL");
  return { input: "CLKIN", outputs, inputPeriod: settings.inputPeriod, delayKey: "pll.clkin_clkout", isDynamic };
}

/** CLKOUTn = CLKIN * FBDIV * MDIV / (IDIV * ODIVn). MDIV, ODIV0 and the phase steps have fractions in eighths. */
function aroraLoop(settings: Settings): Generator {
  const eighths = (name: string): number =>
    8 * settings.number(`${name}_SEL`, 8, 1) + settings.number(`${name}_FRAC_SEL`, 0);
  const [up, down] = [settings.number("FBDIV_SEL", 1, 1) * eighths("MDIV"), settings.number("IDIV_SEL", 1, 1)];
  const outputs = new Map<string, Ratio>();
  const omittedPhases = new Map<string, number>();
  for (let index = 0; index < 7; index++) {
    const name = `CLKOUT${index}`;
    if (!settings.isOn(`${name}_EN`, index === 0 ? "TRUE" : "FALSE")) continue;
    const divider = eighths(`ODIV${index}`);
    const phase =
      (360 * (8 * settings.number(`${name}_PE_COARSE`, 0) + settings.number(`${name}_PE_FINE`, 0))) / divider;
    omittedPhases.set(name, phase);
    outputs.set(name, settings.number(`CLK${index}_OUT_SEL`, 0) === 1 ? { divideBy: 1 } : ratio(up, down * divider));
  }
  const isDynamic = ["IDIV", "FBDIV", "MDIV", "ODIV0", "ODIV1"].some((name) => settings.isOn(`DYN_${name}_SEL`));
  return {
    input: "CLKIN",
    outputs,
    omittedPhases,
    skipsUnused: true,
    inputPeriod: settings.inputPeriod,
    delayKey: "pll.clkin_clkout",
    isDynamic,
  };
}

/** DIV_MODE may be 3.5. */
function divider(settings: Settings, input: string): Generator {
  const outputs = new Map([["CLKOUT", ratio(2, Math.round(2 * settings.number("DIV_MODE", 2, 1)))]]);
  return { input, outputs, delayKey: "clkdiv.hclkin_clkout", isDynamic: false };
}

export function generatorOf(
  type: string,
  hasPort: (name: string) => boolean,
  parameters: Parameters,
): Generator | undefined {
  const settings = new Settings(parameters);
  if (/^CLKDIV[2G]?$/.test(type)) return divider(settings, hasPort("HCLKIN") ? "HCLKIN" : "CLKIN");
  if (!/^(r?PLL|PLLVR|PLLA)$/.test(type)) return undefined;
  return hasPort("CLKOUT0") ? aroraLoop(settings) : classicLoop(settings);
}

/** By primitive: its nominal frequency in MHz before the divider, and the divider's default. */
const OSCILLATORS: Readonly<Record<string, readonly [number, number]>> = {
  OSC: [250, 100],
  OSCZ: [250, 100],
  OSCO: [250, 100],
  OSCH: [240, 96],
  OSCF: [240, 96],
  OSCW: [200, 80],
  OSCA: [210, 100],
};

/** The nominal period of an on-chip oscillator's OSCOUT, in ns; undefined for any other primitive. */
export function oscillatorPeriod(type: string, parameters: Parameters, { family, name }: Device): number | undefined {
  if (!Object.hasOwn(OSCILLATORS, type)) return undefined;
  const [usual, divisor] = OSCILLATORS[type];
  const isSlower = type === "OSC" && (family === "GW5A" || /^GW1N(RF?)?-4/.test(name));
  return (1000 / (isSlower ? 210 : usual)) * new Settings(parameters).number("FREQ_DIV", divisor, 1);
}
