import { readText } from "../../formats/input/read.ts";
import { packagePath } from "../../support/package-root.ts";

export type Family = "GW1N" | "GW2A" | "GW5A";

/** A delay in ns: fast rising, fast falling, slow rising, slow falling. */
export type Figure = readonly [number, number, number, number];

export interface Pad {
  readonly bank: number;
  readonly isDifferential?: boolean;
  readonly isTrueLvds?: boolean;
  /** The pad has a buffer only: no register, no DDR. */
  readonly lacksLogic?: boolean;
}

export interface Die {
  readonly name: string;
  /** A letter for each tile: L logic, I I/O, P PLL, B and D the first tile of a BSRAM or DSP block, b and d its others. */
  readonly tiles: readonly string[];
  /** By site, such as `IOL7A`. */
  readonly pads: Readonly<Record<string, Pad>>;
  /** By device name, package and pin: the site, and the pin's other functions. */
  readonly pinouts: Readonly<Record<string, Record<string, Record<string, [string, string[]]>>>>;
  /** By speed grade and `group.arc`. */
  readonly grades: Readonly<Record<string, Readonly<Record<string, Figure>>>>;
}

export interface PartList {
  readonly source: string;
  readonly parts: readonly (readonly [part: string, die: string, name: string, packageName: string, grade: string])[];
}

/** By primitive, its ports as words: `<` input, `>` output or `=` inout, the name, and a bus's range. */
interface PortLists {
  readonly common: Readonly<Record<string, string>>;
  readonly families: Readonly<Record<Family, Readonly<Record<string, string>>>>;
}

const FORMAT_VERSION = 1;
const loaded = new Map<string, unknown>();

function load<Content>(name: string, ending = ".json.gz"): Content {
  if (!loaded.has(name)) {
    const content = JSON.parse(readText(packagePath("devices", "gowin", name + ending)));
    if (content.version !== FORMAT_VERSION) throw new Error(`The device data ${name} has an unknown format version.`);
    loaded.set(name, content);
  }
  return loaded.get(name) as Content;
}

export const loadDie = (name: string): Die => load<Die>(name);
export const loadPartList = (): PartList => load<PartList>("parts");
export const loadPortLists = (): PortLists => load<PortLists>("primitives");

/** Slow-corner wire delays in ns, at each family's usual grade; `fit-wires.ts` beside the data makes it. */
export interface WireModel {
  /** Unplaced: the weighted sum of a connection's terms, each times the family's `scale`; the pad's times `perRootTile`. */
  readonly weights: readonly number[];
  /** By die, a factor on its family's `scale`; 1 for a die that no fitted project uses. */
  readonly dies: Readonly<Record<string, number>>;
  /** Placed: `perHop + perRootTile * sqrt(distance in tiles)`. */
  readonly families: Readonly<
    Record<Family, { readonly scale: number; readonly perHop: number; readonly perRootTile: number }>
  >;
}

export const loadWireModel = (): WireModel => load<WireModel>("wires", ".json");
