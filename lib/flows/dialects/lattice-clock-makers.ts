import { parametersFrom } from "../../design/gowin/cells.ts";
import { type Netlist, NONE } from "../../design/netlist/netlist.ts";
import { upstreamOf } from "./clock-cones.ts";

/** One PLL or oscillator. Frequencies are in MHz, and NaN where they are not known. */
interface ClockMaker {
  text(parameter: string, fallback: string): string;
  number(parameter: string, fallback: number): number;
  frequencyAt(input: string): number;
  /** Which of its own outputs reaches an input. */
  outputInto(input: string): string | undefined;
}

const OUTPUTS = ["CLKOP", "CLKOS", "CLKOS2", "CLKOS3"];
/** The `PLLTYPE` of SB_PLL40_2_PAD. */
const PAD_AND_PLL = 4;

/** The loop locks where f_in / CLKI_DIV = f_feedback / CLKFB_DIV, and each output divides the same oscillator. */
function latticePll(pll: ClockMaker, output: string): number {
  const path = pll.text("FEEDBK_PATH", "CLKOP");
  const inner = path
    .replace(/^INT_O/, "CLKO")
    .replace(/^INT_DIV([A-D])$/, (_, letter) => OUTPUTS["ABCD".indexOf(letter)]);
  const feedback = path.startsWith("INT_") ? inner : pll.outputInto("CLKFB");
  const isPlain = (name: string): boolean => {
    const letter = "ABCD"[OUTPUTS.indexOf(name)];
    const multiplexers = [`OUTDIVIDER_MUX${letter}`, `OUTDIVIDER_MUX${letter}2`].map((each) =>
      pll.text(each, `DIV${letter}`),
    );
    return multiplexers.every((source) => source === `DIV${letter}`) && pll.number(`PREDIVIDER_MUX${letter}1`, 0) === 0;
  };
  if (!feedback || ![feedback, output].every(isPlain) || pll.text("FRACN_ENABLE", "DISABLED") !== "DISABLED")
    return Number.NaN;
  const locked = (pll.frequencyAt("CLKI") / pll.number("CLKI_DIV", 1)) * pll.number("CLKFB_DIV", 1);
  return (locked * pll.number(`${feedback}_DIV`, 8)) / pll.number(`${output}_DIV`, 8);
}

/** f_in (DIVF + 1) / ((DIVR + 1) 2^DIVQ), with simple feedback. nextpnr numbers the choices. */
function icePll(pll: ClockMaker, output: string): number {
  const selection = pll.number(`PLLOUT_SELECT_${/_[AB]/.exec(output)?.[0][1]}`, 0);
  // The first output of a two-output PLL on a pad is the pad's own clock.
  const isBypass = output.startsWith("PLLOUT_A") && pll.number("PLLTYPE", 0) === PAD_AND_PLL;
  const input = pll.frequencyAt("REFERENCECLK") || pll.frequencyAt("PACKAGEPIN");
  if (isBypass) return input;
  if (pll.number("FEEDBACK_PATH", 1) !== 1 || selection > 1) return Number.NaN;
  return (input * (pll.number("DIVF", 0) + 1)) / (pll.number("DIVR", 0) + 1) / 2 ** (pll.number("DIVQ", 0) + selection);
}

const MAKERS: Readonly<Record<string, (maker: ClockMaker, output: string) => number>> = {
  EHXPLLL: latticePll,
  EHXPLLJ: latticePll,
  ICESTORM_PLL: icePll,
  OSCG: (oscillator) => 310 / oscillator.number("DIV", 128),
  OSCH: (oscillator) => oscillator.number("NOM_FREQ", 2.08),
  ICESTORM_HFOSC: (oscillator) => 48 / 2 ** oscillator.number("CLKHF_DIV", 0),
  ICESTORM_LFOSC: () => 0.01,
};

/**
 * The frequency in MHz at an output of a PLL or an oscillator, and how it is known.
 * `declaredFrequency` gives that of the user's clock that reaches a pin.
 */
export function madeFrequency(
  netlist: Netlist,
  pin: number,
  declaredFrequency: (pin: number) => number | undefined,
): { readonly frequency: number; readonly reason: string } | undefined {
  const instance = netlist.pinInstance[pin];
  const [type, output] = [netlist.cellOf(instance).name, netlist.portOf(pin).name];
  const parameters = parametersFrom(netlist.parametersOf(instance));
  const text = (name: string, fallback: string): string =>
    String(parameters(name) ?? fallback).replace(/^"(.*)"$/, "$1");
  const connected = (name: string): number[] =>
    [netlist.pinOf(instance, name)].filter((input) => input !== NONE && netlist.pinNet[input] !== NONE);
  const maker: ClockMaker = {
    text,
    number: (name, fallback) => Number(text(name, String(fallback))),
    frequencyAt: (name) => connected(name).map(declaredFrequency)[0] ?? Number.NaN,
    outputInto: (name) =>
      connected(name)
        .flatMap((input) => [...upstreamOf(netlist, input)].slice(1))
        .filter((each) => netlist.pinInstance[each] === instance)
        .map((each) => netlist.portOf(each).name)[0],
  };
  const computed = Object.hasOwn(MAKERS, type) ? MAKERS[type](maker, output) : Number.NaN;
  if (computed > 0 && Number.isFinite(computed))
    return { frequency: computed, reason: `from the parameters of its ${type}` };
  // Lattice's PLL generator records each output's frequency.
  const recorded = Number(netlist.attributesOf(instance).get(`FREQUENCY_PIN_${output}`));
  return recorded > 0 ? { frequency: recorded, reason: "its PLL's FREQUENCY_PIN attribute" } : undefined;
}
