import { InputError, type SourceLocation } from "../../support/errors.ts";
import { type Die, type Family, type Figure, loadDie, loadPartList, type Pad } from "./device-data.ts";

export interface PackagePin extends Pad {
  readonly name: string;
  readonly site: string;
  /** Its roles beside user I/O: `TCK`, `GCLKT_6`. */
  readonly functions: readonly string[];
}

/** One speed grade's delays. */
export interface DelayTables {
  readonly family: Family;
  readonly grade: string;
  readonly figures: Readonly<Record<string, Figure>>;
  /** Why all of these delays are estimates, if they are. */
  readonly estimate?: string;
}

export interface Device {
  /** The part number, or the device name where no part was given. */
  readonly part: string;
  /** `GW1NR-9C`. */
  readonly name: string;
  readonly family: Family;
  readonly grade: string;
  /** Absent for a die that the data does not cover: only its family's delays are known. */
  readonly die?: Die;
  readonly packageName?: string;
  /** The user I/O pins, by name. Absent if the package is unknown. */
  readonly pins?: ReadonlyMap<string, PackagePin>;
}

interface DeviceRequest {
  /** A part number (`GW1NR-LV9QN88PC6/I5`) or a device name (`GW1NR-9C`). */
  readonly part: string;
  /** Chooses between revisions that share a part number. */
  readonly name?: string;
  /** For a device name: `LQFP144`, and `6` or `C6/I5`. */
  readonly packageName?: string;
  readonly speed?: string;
}

/** The die whose delays stand for the family's, and the grade assumed where none is given. */
const FAMILIES: Record<Family, { readonly die: string; readonly grade: string }> = {
  GW1N: { die: "GW1N-9C", grade: "C6/I5" },
  GW2A: { die: "GW2A-18C", grade: "C8/I7" },
  GW5A: { die: "GW5A-25A", grade: "C1/I0" },
};

/** Series, supply, size, package and grade. */
const PART_NUMBER = /^(GW[125][AN][A-Z]*)-[A-Z]V(\d+(?:P\d)?)(.*?)(C\d\/I\d|[CIA]\d|ES)$/;
const DEVICE_NAME = /^(GW[125][AN][A-Z]*)-(\d+(?:P\d)?)[A-Z]?$/;

/** Dies are shared across a series: GW1NR-9 is a GW1N-9 with memory in the package. */
function dieKey(series: string, size: string): string {
  const stem = /^GW1N[SZ]/.test(series) ? series.slice(0, 5) : series.slice(0, 4);
  return `${stem}-${size === "1P5" ? "2" : size}`;
}

function keyOfName(name: string): string {
  const [, series = "", size = ""] = DEVICE_NAME.exec(name) ?? [];
  return dieKey(series, size);
}

export function gradesOf(family: Family, die?: Die): string[] {
  return Object.keys((die ?? loadDie(FAMILIES[family].die)).grades);
}

/** `6`, `C6`, `I5` and `C6/I5` all name the grade `C6/I5`. */
export function findGrade(family: Family, speed: string): string | undefined {
  const wanted = /^\d$/.test(speed) ? `C${speed}` : speed.toUpperCase();
  // An engineering sample with no table of its own is timed as the slowest grade.
  if (wanted === "ES" && family === "GW2A") return "C7/I6";
  return gradesOf(family).find((grade) => grade === wanted || grade.split("/").includes(wanted));
}

function pinsOf(die: Die, name: string, packageName: string): Map<string, PackagePin> | undefined {
  const pinout = die.pinouts[name]?.[packageName];
  if (!pinout) return undefined;
  return new Map(
    Object.entries(pinout).map(([pin, [site, functions]]) => [pin, { name: pin, site, functions, ...die.pads[site] }]),
  );
}

/** A part that the data does not list still gets what its die and family give. */
export function findDevice(request: DeviceRequest | string, location?: SourceLocation): Device {
  const { part: given, name, packageName, speed } = typeof request === "string" ? { part: request } : request;
  const part = given.trim().toUpperCase();
  const number = PART_NUMBER.exec(part);
  const [, series, size] = number ?? DEVICE_NAME.exec(part) ?? [];
  if (!series || !Object.hasOwn(FAMILIES, series.slice(0, 4))) {
    throw new InputError(`"${given}" is not a GW1N, GW2A or Arora V part number or device name.`, {
      location,
      fix: "Write it as the vendor does, such as GW1NR-LV9QN88PC6/I5 or GW1NR-9C; report_device -list shows them all.",
    });
  }
  const family = series.slice(0, 4) as Family;
  const wantedGrade = number?.[4] ?? speed;
  const grade = wantedGrade === undefined ? FAMILIES[family].grade : findGrade(family, wantedGrade);
  if (!grade) {
    throw new InputError(`There is no speed grade ${wantedGrade} in the ${family} data.`, {
      location,
      fix: `Its grades are ${gradesOf(family).join(", ")}.`,
    });
  }

  const sameDie = loadPartList().parts.filter((row) => keyOfName(row[2]) === dieKey(series, size));
  // Parts that differ only in supply or grade have the same pins.
  const samePackage = sameDie.filter((row) => {
    if (!number) return row[3] === packageName && row[2].startsWith(`${series}-`);
    const other = PART_NUMBER.exec(row[0]);
    return other?.[1] === series && other[2] === size && other[3] === number[3];
  });
  const wantedName = (number ? name : part)?.toUpperCase();
  const candidates = samePackage.length > 0 ? samePackage : sameDie;
  // The list runs from old revisions to new ones, and the newest is the one on sale.
  const row = candidates.find((candidate) => candidate[2] === wantedName) ?? candidates.at(-1);
  const die = row && loadDie(row[1]);
  const hasPackage = die && row && samePackage.length > 0;
  return {
    part,
    name: wantedName ?? (hasPackage ? row[2] : `${series}-${size}`),
    family,
    grade,
    die,
    packageName: hasPackage ? row[3] : undefined,
    pins: hasPackage ? pinsOf(die, row[2], row[3]) : undefined,
  };
}

export function delayTables({ family, die, name, grade: own }: Device, grade = own): DelayTables {
  const standIn = loadDie(FAMILIES[family].die);
  if (family === "GW1N" && (grade === "ES" || grade === "A4")) {
    // The source's table labelled A4 is faster than C6, so its label is in doubt; the slowest table is the safe one.
    const estimate = `grade ${grade} is timed with the family's slowest table`;
    return { family, grade, figures: (die ?? standIn).grades.ES, estimate };
  }
  const figures = die?.grades[grade];
  const guess = /^I[23]$/.test(grade) ? `grade ${grade} is timed with an unlabelled table` : undefined;
  if (figures) return { family, grade, figures, estimate: guess };
  const estimate = `there is no data for ${name} ${grade}, so the delays are those of ${standIn.name}`;
  return { family, grade, figures: standIn.grades[grade], estimate };
}

/** The speed of a grade's logic against the family's usual grade, which the estimates were made for. */
export function gradeFactor({ family, figures }: DelayTables): number {
  const { die, grade } = FAMILIES[family];
  return figures["lut.b_f"][2] / loadDie(die).grades[grade]["lut.b_f"][2];
}

/** Arora V has no tables for I/O logic and clocking, so GW2A's stand in. */
export function borrowedFigure(key: string): Figure {
  return loadDie(FAMILIES.GW2A.die).grades[FAMILIES.GW2A.grade][key];
}

const CORNERS: Record<Family, { readonly slow: string; readonly fast: string }> = {
  GW1N: { slow: "Slow 1.14V 85C", fast: "Fast 1.26V 0C" },
  GW2A: { slow: "Slow 0.95V 85C", fast: "Fast 1.05V 0C" },
  GW5A: { slow: "Slow 0.855V 0C", fast: "Fast 0.945V 85C" },
};

export type DelayModel = "slow" | "fast";

/** A GW1N part whose number says UV regulates its own core supply, and the vendor names its corners by the outer one. */
const REGULATED_CORNERS = { slow: "Slow 1.71V 85C", fast: "Fast 3.6V 0C" };

export function describeCorner({ family, part, grade: own }: Device, model: DelayModel, grade = own): string {
  return `${(family === "GW1N" && part.includes("-UV") ? REGULATED_CORNERS : CORNERS[family])[model]} ${grade}`;
}

/** The other pad of a differential pair: A is the true side and B the complement. */
export function pairedSite(site: string): string {
  return site.slice(0, -1) + (site.endsWith("A") ? "B" : "A");
}
