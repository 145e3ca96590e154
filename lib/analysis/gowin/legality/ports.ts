import { type PackagePin, pairedSite } from "../../../design/gowin/device.ts";
import { pinAt } from "../../../design/gowin/grid.ts";
import type { Statement } from "../../../formats/gowin/cst.ts";
import { parseSite, type Site } from "../../../formats/gowin/sites.ts";
import type { Review } from "./review.ts";
import { isArora25 } from "./sites.ts";

const SWITCH = /^(ON|OFF)$/;
/** The vendor publishes no full list, so a value outside these is kept, with a warning. */
const ATTRIBUTES: Readonly<Record<string, RegExp>> = {
  IO_TYPE:
    /^(LVCMOS\d\d(OD\d\d|UD\d\d)?D?|LVTTL33|[SH]STL\d+D?(_II?)?|HSUL12D?|[BM]?LVDS(25)?E?|LVPECL33E?|(RSDS|MINILVDS|PPLVDS)E?|PCI33|MIPI\w*|LPDDRD?|ADC_IN)$/,
  PULL_MODE: /^(UP|DOWN|KEEPER|NONE)$/,
  PULL_STRENGTH: /^(WEAK|MEDIUM|STRONG)$/,
  DRIVE: /^([\d.]+|OFF)$/,
  SLEW_RATE: /^(FAST|SLOW)$/,
  OPEN_DRAIN: SWITCH,
  I3C_MODE: SWITCH,
  MIPI_INPUT: SWITCH,
  MIPI_OUTPUT: SWITCH,
  PCI_CLAMP: SWITCH,
  SINGLE_RESISTOR: /^(ON|OFF|\d+)$/,
  DIFF_RESISTOR: /^(ON|OFF|\d+)$/,
  HYSTERESIS: /^(NONE|H2L|L2H|HIGH|ON|OFF)$/,
  CTLE: /^(OFF|LOW|MEDIUM|HIGH)$/,
  BANK_VCCIO: /^\d(\.\d+)?$/,
  VREF: /./,
};

const HAS_I3C_AND_MIPI = /^GW1N(R?-[69]|SR?-2)/;

export function checkAttributes(review: Review): void {
  const { device } = review;
  for (const [port, attributes] of review.portAttributes()) {
    for (const [name, { value, statement }] of attributes) {
      if (!Object.hasOwn(ATTRIBUTES, name)) {
        review.warn(
          statement,
          `${name} is not a known attribute; it is kept.`,
          `The known ones are ${Object.keys(ATTRIBUTES).join(", ")}.`,
        );
      } else if (!ATTRIBUTES[name].test(value))
        review.warn(statement, `${value} is not a known value of ${name}; it is kept.`);
      if (device && /^(I3C_MODE|MIPI_)/.test(name) && value === "ON" && !HAS_I3C_AND_MIPI.test(device.name)) {
        review.error(statement, `${device.name} has no ${name}.`);
      }
    }
    const i3c = attributes.get("I3C_MODE");
    if (i3c?.value === "ON" && attributes.get("OPEN_DRAIN")?.value === "ON") {
      review.error(i3c.statement, `${port} has both I3C_MODE and OPEN_DRAIN on.`);
    }
  }
}

/** By port, the pins of its last IO_LOC. */
export function pinsByPort(review: Review): Map<string, PackagePin[]> {
  const { device } = review;
  const pins = (sites: readonly string[]): PackagePin[] =>
    sites.flatMap((site) => (device && pinAt(device, parseSite(site) as Site)) ?? []);
  return new Map(review.all("IO_LOC").map(({ name, sites }) => [name, pins(sites)]));
}

/** The supply that an output of this standard needs: LVCMOS33 is 3.3 V, SSTL135 1.35 V. */
function supplyOf(standard: string): number | undefined {
  const digits = /^(?:LVCMOS|LVTTL|[SH]STL|PCI)(\d{2,3})/.exec(standard)?.[1];
  return digits === undefined ? undefined : Number(`${digits[0]}.${digits.slice(1)}`);
}

/** A bank has one supply. An input may be of a standard for another voltage, so only outputs count. */
export function checkBanks(review: Review): void {
  const pins = pinsByPort(review);
  const banks = new Map<number, { volts: number; port: string }>();
  for (const [port, attributes] of review.portAttributes()) {
    const bank = pins.get(port)?.[0]?.bank;
    const direction = review.objects?.portDirection(port);
    if (bank === undefined || (review.objects && !direction)) continue;
    const [stated, standard] = [attributes.get("BANK_VCCIO"), attributes.get("IO_TYPE")];
    const needs: [number | undefined, Statement | undefined][] = [
      [stated && Number(stated.value), stated?.statement],
      [standard && direction && direction !== "input" ? supplyOf(standard.value) : undefined, standard?.statement],
    ];
    for (const [volts, statement] of needs) {
      if (!volts || !statement) continue;
      const first = banks.get(bank) ?? { volts, port };
      banks.set(bank, first);
      if (first.volts === volts) continue;
      review.clash(
        statement,
        [port, first.port],
        `${port} needs ${volts} V in bank ${bank}, where ${first.port} needs ${first.volts} V.`,
      );
    }
  }
}

export function checkPairs(review: Review): void {
  const attributes = review.portAttributes();
  const pins = pinsByPort(review);
  for (const statement of review.all("IO_LOC")) {
    const standard = attributes.get(statement.name)?.get("IO_TYPE")?.value ?? "";
    const [positive, negative] = pins.get(statement.name) ?? [];
    if (!positive || !negative || !/LVDS|LVPECL|\dD(_|$)/.test(standard)) continue;
    if (!positive.site.endsWith("A") || pairedSite(positive.site) !== negative.site) {
      review.error(
        statement,
        `Pins ${positive.name} (${positive.site}) and ${negative.name} (${negative.site}) are not the P and N of one differential pair.`,
      );
    }
  }
}

export function checkReferences(review: Review): void {
  const drivers = new Map<string, PackagePin | undefined>();
  for (const statement of review.all("USE_VREF_DRIVER")) {
    const name = statement.name.toUpperCase();
    if (drivers.has(name)) review.error(statement, `The reference driver ${statement.name} is defined twice.`);
    const site = parseSite(statement.sites[0] ?? "");
    const pin = review.device && site && pinAt(review.device, site);
    if (pin?.lacksLogic) review.error(statement, `Pin ${pin.name} has no I/O logic, so it cannot drive a reference.`);
    drivers.set(name, pin);
  }
  const pins = pinsByPort(review);
  for (const [port, attributes] of review.portAttributes()) {
    const reference = attributes.get("VREF");
    if (!reference || reference.value === "INTERNAL") continue;
    const { statement, value } = reference;
    const [bank, driverBank] = [pins.get(port)?.[0]?.bank, drivers.get(value)?.bank];
    if (!drivers.has(value)) review.error(statement, `No USE_VREF_DRIVER defines ${value}.`);
    if (
      !/^[SH]STL\d+(_II?)?$/.test(attributes.get("IO_TYPE")?.value ?? "") ||
      review.objects?.portDirection(port) === "output"
    ) {
      review.error(statement, `${port} takes a reference, so it must be a single-ended SSTL or HSTL input or inout.`);
    }
    if (bank !== undefined && driverBank !== undefined && bank !== driverBank) {
      review.error(statement, `${port} is in bank ${bank}, but its reference ${value} is in bank ${driverBank}.`);
    }
  }
}

const CONVERTER_BANKS: Readonly<Record<string, readonly number[]>> = { bus0: [0, 6, 7], bus1: [2, 3, 4, 5] };
const FORBIDDEN_CONVERTER_PADS = ["IOL25", "IOL31", "IOB45", "IOR31", "IOR5", "IOT43", "IOT3"];

export function checkConverterSources(review: Review): void {
  const { device } = review;
  for (const statement of review.all("USE_ADC_SRC")) {
    if (device && !isArora25(device)) review.error(statement, "USE_ADC_SRC exists only on GW5A-25.");
    const banks = CONVERTER_BANKS[statement.name];
    if (!banks) review.error(statement, `There is no ${statement.name}: the buses are bus0 and bus1.`);
    for (const text of statement.sites) {
      const site = parseSite(text);
      const pad = site?.kind === "pad" ? `IO${site.side}${site.index}` : undefined;
      const bank = device?.die?.pads[`${pad}A`]?.bank;
      if (!pad) review.error(statement, `USE_ADC_SRC needs an I/O block such as IOT48, not ${text}.`);
      else if (FORBIDDEN_CONVERTER_PADS.includes(pad)) review.error(statement, `${pad} cannot feed the ADC.`);
      else if (banks && bank !== undefined && !banks.includes(bank)) {
        review.error(statement, `${pad} is in bank ${bank}, but ${statement.name} serves banks ${banks.join(", ")}.`);
      }
    }
  }
}
