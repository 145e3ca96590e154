import type { ClockDerivation, Origin } from "../../constraints/model.ts";
import { leafInstances, parametersFrom } from "../../design/gowin/cells.ts";
import { type Netlist, NONE } from "../../design/netlist/netlist.ts";
import type { Dialect } from "../../session/dialect.ts";
import type { Mode, Session } from "../../session/session.ts";
import { storedProperty } from "./stored-properties.ts";

/** An MMCM's factors come in eighths. */
const FRACTION = 8;

/** How an output of an MMCM or a PLL follows its input: f = f_in * M / (D * O). Undefined for any other pin. */
export function managedClock(netlist: Netlist, pin: number): ClockDerivation | undefined {
  const instance = netlist.pinInstance[pin];
  const [, index, inverted] = /^CLK(?:OUT(\d)|FBOUT)(B?)$/.exec(netlist.portOf(pin).name) ?? [];
  if (inverted === undefined || !/^(MMCM|PLL)(E\d)?_(ADV|BASE)$/.test(netlist.cellOf(instance).name)) return undefined;
  const sourcePin = ["CLKIN1", "CLKIN"].map((name) => netlist.pinOf(instance, name)).find((each) => each !== NONE);
  if (sourcePin === undefined) return undefined;
  const parameters = parametersFrom(netlist.parametersOf(instance));
  const value = (name: string, fallback: number): number =>
    Number(parameters(`${name}_F`) ?? parameters(name) ?? fallback);
  const multiplier = value("CLKFBOUT_MULT", 5);
  const output = index === undefined ? "CLKFBOUT" : `CLKOUT${index}`;
  const multiplyBy = Math.round(multiplier * FRACTION);
  const divideBy = Math.round(
    value("DIVCLK_DIVIDE", 1) * (index === undefined ? multiplier : value(`${output}_DIVIDE`, 1)) * FRACTION,
  );
  if (!(multiplyBy > 0 && divideBy > 0)) return undefined;
  return {
    sourcePin,
    multiplyBy,
    divideBy,
    dutyCycle: value(`${output}_DUTY_CYCLE`, 0.5) * 100,
    phase: value(`${output}_PHASE`, 0),
    invert: inverted !== "",
  };
}

/** Each used output of a clock manager gets a clock named after its net, unless the user has put one there. */
function complete({ netlist }: Session, { constraints }: Mode): [] {
  const taken = new Set([...constraints.clocks.values()].flatMap(({ pins }) => pins));
  for (const instance of leafInstances(netlist)) {
    for (const pin of /^(MMCM|PLL)/.test(netlist.cellOf(instance).name) ? netlist.pinsOf(instance) : []) {
      const shape = netlist.pinNet[pin] === NONE || taken.has(pin) ? undefined : managedClock(netlist, pin);
      if (!shape) continue;
      const stem = netlist.localNetName(netlist.pinNet[pin]);
      let name = stem;
      for (let count = 0; constraints.clocks.has(name); count++) name = `${stem}_${count}`;
      const origin: Origin = {
        location: {},
        text: `derived from the parameters of ${netlist.instanceName(instance)}`,
        implied: "derived",
      };
      constraints.clocks.set(name, { name, pins: [pin], shape, origin });
    }
  }
  return [];
}

export const XDC_DIALECT: Dialect = {
  name: "xdc",
  title: "XDC",
  extensions: [".xdc"],
  // Vivado takes any unique start of a command's name, and files use these.
  preprocess: (text) => text.replace(/\[(\s*get_(?:port|pin|cell|net|clock))(?=\s)/g, "[$1s"),
  rules: { propagateAllClocks: true },
  complete,
  property(kind, given, isKnown, session) {
    const { netlist } = session;
    const name = given.toUpperCase();
    const fullName = (id: number): string =>
      kind === "cell" ? netlist.instanceName(id) : kind === "net" ? netlist.netName(id) : netlist.pinName(id);
    if (name === "NAME") return fullName;
    if (name === "REF_PIN_NAME" && kind === "pin") return (pin) => netlist.portOf(pin).name;
    if (name === "IS_LEAF" && kind === "pin") return (pin) => String(Number(!netlist.isHierarchicalPin(pin)));
    if (isKnown && name !== "LIB_CELL") return undefined;
    // Anything else is an attribute of the RTL or a stored property, which most objects lack.
    return (id) => {
      const attributes = kind === "cell" ? netlist.attributesOf(id) : kind === "net" ? netlist.netAttributesOf(id) : [];
      const value =
        storedProperty(session, kind, fullName(id), name) ??
        [...attributes].find(([key]) => key.toUpperCase() === name)?.[1];
      if (value === undefined && kind === "cell" && /^(ORIG_REF_NAME|LIB_CELL)$/.test(name))
        return netlist.cellOf(id).name;
      return value?.replace(/^true$/i, "1").replace(/^false$/i, "0") ?? "";
    };
  },
};
