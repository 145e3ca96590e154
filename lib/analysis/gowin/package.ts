import { type Device, type PackagePin, pairedSite } from "../../design/gowin/device.ts";
import type { Statement } from "../../formats/gowin/cst.ts";
import { InputError } from "../../support/errors.ts";
import { pinsByPort } from "./legality/ports.ts";
import { Review } from "./legality/review.ts";

/** A lead or a ball as seen from the top; y grows downwards. */
export interface Lead {
  readonly name: string;
  readonly x: number;
  readonly y: number;
  /** For a lead, the side of the package that it is on. */
  readonly side?: "left" | "bottom" | "right" | "top";
  /** Absent for a supply, a ground or a place with no connection: the data lists only user I/O. */
  readonly pin?: PackagePin;
  /** The name of the other pin of its differential pair, if that is bonded too. */
  readonly partner?: string;
  readonly port?: string;
  readonly standard?: string;
}

export interface PackageLayout {
  readonly device: Device;
  readonly leads: readonly Lead[];
  /** Empty unless the package is a ball grid. */
  readonly rowNames: readonly string[];
  /** The width and the height, in pitches. */
  readonly size: number;
}

/** JEDEC's row letters leave out I, O, Q, S, X and Z. */
const ROW_LETTERS = [..."ABCDEFGHJKLMNPRTUVWY"];
const ROW_NAMES = [...ROW_LETTERS, ...ROW_LETTERS.map((letter) => `A${letter}`)];

type Place = Pick<Lead, "name" | "x" | "y" | "side">;

/** Pin 1 is at the top of the left side, and the numbers run anticlockwise. */
function leadPlaces(count: number): Place[] {
  const perSide = Math.ceil(count / 4);
  const far = perSide + 1;
  return Array.from({ length: count }, (_, index) => {
    const along = (index % perSide) + 1;
    const places = [
      { side: "left", x: 0, y: along },
      { side: "bottom", x: along, y: far },
      { side: "right", x: far, y: far - along },
      { side: "top", x: far - along, y: 0 },
    ] as const;
    return { name: String(index + 1), ...places[Math.floor(index / perSide)] };
  });
}

export function layOutPackage(device: Device, statements: readonly Statement[]): PackageLayout {
  const { pins, packageName } = device;
  if (!pins || !packageName) {
    throw new InputError(`The device data has no pinout for ${device.part}.`, {
      fix: "report_device -list shows the parts that have one.",
    });
  }
  const balls = [...pins.keys()].flatMap((name) => {
    const [, row, column] = /^([A-Z]+)(\d+)$/.exec(name) ?? [];
    return row ? [[ROW_NAMES.indexOf(row) + 1, Number(column)]] : [];
  });
  const rowNames = ROW_NAMES.slice(0, Math.max(0, ...balls.map(([row]) => row)));
  const columns = Math.max(0, ...balls.map(([, column]) => column));
  const places: Place[] =
    balls.length === 0
      ? leadPlaces(Number(/\d+/.exec(packageName)?.[0]))
      : rowNames.flatMap((row, y) =>
          Array.from({ length: columns }, (_, x) => ({ name: `${row}${x + 1}`, x: x + 1, y: y + 1 })),
        );

  const review = new Review(statements, device);
  const ports = new Map(
    [...pinsByPort(review)].flatMap(([port, used]) => used.map(({ name }) => [name, port] as const)),
  );
  const attributes = review.portAttributes();
  const bySite = new Map([...pins.values()].map((pin) => [pin.site, pin.name]));
  const leads = places.map((place): Lead => {
    const [pin, port] = [pins.get(place.name), ports.get(place.name)];
    const partner = pin?.isDifferential && /[AB]$/.test(pin.site) ? bySite.get(pairedSite(pin.site)) : undefined;
    return { ...place, pin, partner, port, standard: attributes.get(port ?? "")?.get("IO_TYPE")?.value };
  });
  return {
    device,
    leads,
    rowNames,
    size: balls.length === 0 ? Math.ceil(places.length / 4) + 1 : Math.max(rowNames.length, columns) + 1,
  };
}
