import { TclError } from "../errors.ts";

export const SECONDS_PER_DAY = 86_400;

export interface TimeZone {
  /** Seconds east of Greenwich at a moment. */
  offset(seconds: number): number;
  abbreviation(seconds: number): string;
}

export function formatOffset(offset: number): string {
  const parts = [
    Math.abs(offset) / 3600,
    (Math.abs(offset) / 60) % 60,
    ...(offset % 60 === 0 ? [] : [Math.abs(offset) % 60]),
  ];
  return (offset < 0 ? "-" : "+") + parts.map((part) => String(Math.floor(part)).padStart(2, "0")).join("");
}

// biome-ignore format: a table
const NAMED_OFFSET_HOURS: Readonly<Record<string, number>> = {
  gmt: 0, utc: 0, ut: 0, z: 0, bst: 1, cet: 1, cest: 2, eet: 2, eest: 3, jst: 9, kst: 9,
  est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7,
};

/** A zone such as `:Europe/Paris`, `+0530` or `PST`; the local one if it has no name. */
export function findTimeZone(written: string | undefined): TimeZone {
  const name = written?.replace(/^:/, "");
  const numeric = /^([+-])(\d\d):?(\d\d)?:?(\d\d)?$/.exec(name ?? "");
  if (name && (numeric || Object.hasOwn(NAMED_OFFSET_HOURS, name.toLowerCase()))) {
    const [, sign, hours, minutes = "0", seconds = "0"] = numeric ?? [];
    const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    return {
      offset: () => (numeric ? (sign === "-" ? -size : size) : NAMED_OFFSET_HOURS[name.toLowerCase()] * 3600),
      abbreviation: () => name,
    };
  }
  const timeZone = name === "localtime" || name === "" ? undefined : name;
  const describe = (timeZoneName: "longOffset" | "short", seconds: number, locale = "en-US"): string => {
    const parts = new Intl.DateTimeFormat(locale, { timeZone, timeZoneName }).formatToParts(seconds * 1000);
    return parts.find((part) => part.type === "timeZoneName")?.value ?? "";
  };
  try {
    describe("short", 0);
  } catch {
    throw new TclError(`time zone "${written}" not found`);
  }
  const offset = (seconds: number): number =>
    findTimeZone(describe("longOffset", seconds).slice(3).replace("\u2212", "-") || "utc").offset(0);
  const abbreviation = (seconds: number): string =>
    ["en-US", "en-GB"].map((locale) => describe("short", seconds, locale)).find((text) => !/\d/.test(text)) ??
    formatOffset(offset(seconds));
  return { offset, abbreviation };
}

/** A date whose UTC fields read as the zone's wall clock does at that moment. */
export function wallClock(seconds: number, zone: TimeZone): Date {
  if (Math.abs(seconds) > 8e12) throw new TclError("integer value too large to represent");
  return new Date((seconds + zone.offset(seconds)) * 1000);
}

/** The moment at which the zone's wall clock reads so; the first one, when clocks go back. */
export function momentOf(wall: Date, zone: TimeZone): number {
  const local = wall.getTime() / 1000;
  if (Number.isNaN(local)) throw new TclError("requested date too large to represent");
  const candidates = [local - SECONDS_PER_DAY, local + SECONDS_PER_DAY].map((near) => local - zone.offset(near));
  return candidates.find((moment) => moment + zone.offset(moment) === local) ?? candidates[0];
}
