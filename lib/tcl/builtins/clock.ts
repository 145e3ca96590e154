import { choose } from "../choices.ts";
import { TclError, wrongArguments } from "../errors.ts";
import { toBoolean, toInteger } from "../numbers.ts";
import { pairsOf, toText, type Value } from "../values.ts";
import type { Builtins } from "./table.ts";
import { findTimeZone, formatOffset, momentOf, SECONDS_PER_DAY, type TimeZone, wallClock } from "./time-zones.ts";

const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const UNITS = ["years", "months", "weeks", "days", "hours", "minutes", "seconds"] as const;
const UNIT_SECONDS = { weeks: 7 * SECONDS_PER_DAY, days: SECONDS_PER_DAY, hours: 3600, minutes: 60, seconds: 1 };

// biome-ignore format: a table
const COMPOUNDS: Readonly<Record<string, string>> = {
  D: "%m/%d/%Y", x: "%m/%d/%Y", T: "%H:%M:%S", X: "%H:%M:%S", R: "%H:%M", r: "%I:%M:%S %P", h: "%b", n: "\n", t: "\t",
  c: "%a %b %e %H:%M:%S %Y", "+": "%a %b %e %H:%M:%S %Z %Y",
};

const expandCompounds = (format: string): string =>
  format.replace(/%(.)/gs, (whole, letter) => COMPOUNDS[letter] ?? whole);
const pad = (number: number, width = 2, filler = "0"): string => String(number).padStart(width, filler);

function dayOfYear(wall: Date): number {
  return Math.floor((wall.getTime() - new Date(0).setUTCFullYear(wall.getUTCFullYear())) / 1000 / SECONDS_PER_DAY);
}

function formatTime(seconds: number, format: string, zone: TimeZone): string {
  const wall = wallClock(seconds, zone);
  const [year, month, day, weekday, hour] = [
    wall.getUTCFullYear(),
    wall.getUTCMonth(),
    wall.getUTCDate(),
    wall.getUTCDay(),
    wall.getUTCHours(),
  ];
  // An ISO week belongs to the year of its Thursday.
  const thursday = new Date(wall.getTime() + (4 - (weekday || 7)) * SECONDS_PER_DAY * 1000);
  // biome-ignore format: a table
  const groups: Readonly<Record<string, string | number>> = {
    Y: pad(year, 4), y: pad(year % 100), C: pad(Math.floor(year / 100)), m: pad(month + 1), N: pad(month + 1, 2, " "),
    B: MONTHS[month], b: MONTHS[month].slice(0, 3), d: pad(day), e: pad(day, 2, " "), j: pad(dayOfYear(wall) + 1, 3),
    A: WEEKDAYS[weekday], a: WEEKDAYS[weekday].slice(0, 3), u: weekday || 7, w: weekday,
    H: pad(hour), k: pad(hour, 2, " "), I: pad(hour % 12 || 12), l: pad(hour % 12 || 12, 2, " "),
    M: pad(wall.getUTCMinutes()), S: pad(wall.getUTCSeconds()), p: hour < 12 ? "AM" : "PM", P: hour < 12 ? "am" : "pm",
    G: pad(thursday.getUTCFullYear(), 4), g: pad(thursday.getUTCFullYear() % 100), V: pad(Math.floor(dayOfYear(thursday) / 7) + 1),
    U: pad(Math.floor((dayOfYear(wall) + 7 - weekday) / 7)), W: pad(Math.floor((dayOfYear(wall) + 7 - ((weekday + 6) % 7)) / 7)),
    J: pad(Math.floor(wall.getTime() / 1000 / SECONDS_PER_DAY) + 2_440_588, 7), s: seconds, z: formatOffset(zone.offset(seconds)), "%": "%",
  };
  return expandCompounds(format).replace(/%(.)/gs, (whole, letter) =>
    letter === "Z" ? zone.abbreviation(seconds) : String(groups[letter] ?? whole),
  );
}

/** For each group that `clock scan` reads: the field that it gives, and what it looks like. */
// biome-ignore format: a table
const SCAN_GROUPS: Readonly<Record<string, readonly [field: string, pattern: string]>> = {
  Y: ["year", "\\d{4}"], y: ["shortYear", "\\d\\d?"], m: ["month", "\\d\\d?"], N: ["month", "\\d\\d?"], b: ["monthName", "[a-z]+"],
  B: ["monthName", "[a-z]+"], d: ["day", "\\d\\d?"], e: ["day", "\\d\\d?"], j: ["yearDay", "\\d{1,3}"], a: ["weekday", "[a-z]+"],
  A: ["weekday", "[a-z]+"], H: ["hour", "\\d\\d?"], k: ["hour", "\\d\\d?"], I: ["hour", "\\d\\d?"], l: ["hour", "\\d\\d?"],
  M: ["minute", "\\d\\d?"], S: ["second", "\\d\\d?"], p: ["half", "[ap]m"], P: ["half", "[ap]m"], s: ["epoch", "[+-]?\\d+"],
  z: ["zone", "[+-][\\d:]+|[a-z]+"], Z: ["zone", "[+-][\\d:]+|[a-z]+"],
};

/** The moment that text in a format stands for, or undefined if it does not match. A missing date is that of `base`. */
function scanTime(text: string, format: string, base: number, zone: TimeZone): number | undefined {
  const names: string[] = [];
  const pattern = expandCompounds(format.trim()).replace(/%(.)|\s+|\W/gs, (token, letter) => {
    if (letter === undefined || letter === "%")
      return token.trim() === "" ? "\\s+" : `[${token[0].replace(/[\\\]^]/, "\\$&")}]`;
    if (!(letter in SCAN_GROUPS)) throw new TclError(`clock scan does not support the format group "%${letter}"`);
    names.push(SCAN_GROUPS[letter][0]);
    return `\\s*(${SCAN_GROUPS[letter][1]})`;
  });
  const match = new RegExp(`^${pattern}$`, "i").exec(text.trim());
  if (!match) return undefined;
  const fields = new Map(names.map((name, index) => [name, match[index + 1].toLowerCase()]));
  const number = (name: string): number | undefined => (fields.has(name) ? Number(fields.get(name)) : undefined);
  const indexIn = (all: string[], name: string): number | undefined =>
    fields.has(name) ? all.findIndex((each) => each.toLowerCase().startsWith(fields.get(name) ?? "")) : undefined;
  if (indexIn(MONTHS, "monthName") === -1 || indexIn(WEEKDAYS, "weekday") === -1) return undefined;
  if (fields.has("epoch")) return number("epoch");
  const actualZone = fields.has("zone") ? findTimeZone(fields.get("zone")) : zone;
  const wall = wallClock(base, actualZone);
  const shortYear = number("shortYear");
  const year =
    number("year") ?? (shortYear === undefined ? wall.getUTCFullYear() : shortYear + (shortYear < 38 ? 2000 : 1900));
  if (fields.has("yearDay")) wall.setUTCFullYear(year, 0, number("yearDay"));
  else if (fields.has("day"))
    wall.setUTCFullYear(
      year,
      indexIn(MONTHS, "monthName") ?? (number("month") ?? wall.getUTCMonth() + 1) - 1,
      number("day"),
    );
  const hour = number("hour") ?? 0;
  wall.setUTCHours(
    fields.has("half") ? (hour % 12) + (fields.get("half") === "pm" ? 12 : 0) : hour,
    number("minute") ?? 0,
    number("second") ?? 0,
  );
  return momentOf(wall, actualZone);
}

const FREE_DATES = [
  "%Y-%m-%d",
  "%Y%m%d",
  "%m/%d/%Y",
  "%m/%d/%y",
  "%b %d, %Y",
  "%b %d %Y",
  "%d %b %Y",
  "%a, %d %b %Y",
  "%d-%b-%Y",
  "%b %d",
];
const FREE_TIMES = ["%T", "%R", "%T%p", "%R%p", "%T%z", "%H%M%S"];

/** The usual spellings of a date and time, with offsets such as `+2 days` or `3 hours ago`. */
function scanFreely(written: string, base: number, zone: TimeZone): number | undefined {
  const offsets: [number, Value][] = [];
  const relative = /(?:(?<!\d)([+-]?\d+)\s*|(next|last)\s+)(year|month|week|day|hour|min|sec)(?:ute|ond)?s?(\s+ago)?/gi;
  const text = written
    .replace(relative, (_, count, direction, unit, ago) => {
      offsets.push([Number(count ?? (direction === "last" ? -1 : 1)) * (ago ? -1 : 1), unit.toLowerCase()]);
      return "";
    })
    .trim();
  const day = ["yesterday", "today", "tomorrow"].indexOf(text);
  if (day >= 0) offsets.push([day - 1, "days"]);
  const keepsTime = text === "now" || (text === "" && offsets.every(([, unit]) => /hour|min|sec/.test(toText(unit))));
  const combined = FREE_DATES.flatMap((date) => FREE_TIMES.flatMap((time) => [`${date} ${time}`, `${date}T${time}`]));
  let moment = keepsTime ? base : undefined;
  for (const format of ["", ...FREE_DATES, ...FREE_TIMES, ...combined, "%+", "%c"])
    moment ??= scanTime(day >= 0 ? "" : text, format, base, zone);
  return moment === undefined ? moment : offsets.reduce((sum, [count, unit]) => add(sum, count, unit, zone), moment);
}

/** Days and longer units move the wall clock; a month that is too short ends on its last day. */
function add(seconds: number, count: number, unitWord: Value, zone: TimeZone): number {
  const unit = choose(unitWord, UNITS, "unit");
  if (unit === "hours" || unit === "minutes" || unit === "seconds") return seconds + count * UNIT_SECONDS[unit];
  const wall = wallClock(seconds, zone);
  if (unit === "weeks" || unit === "days")
    return momentOf(new Date(wall.getTime() + count * UNIT_SECONDS[unit] * 1000), zone);
  const day = wall.getUTCDate();
  wall.setUTCMonth(wall.getUTCMonth() + count * (unit === "years" ? 12 : 1) + 1, 0);
  wall.setUTCDate(Math.min(day, wall.getUTCDate()));
  return momentOf(wall, zone);
}

function readOptions(
  words: readonly Value[],
  extra: readonly string[],
  usage: string,
): [Map<string, string>, TimeZone] {
  if (words.length % 2 !== 0) throw wrongArguments(`${usage} ?-gmt boolean? ?-locale LOCALE? ?-timezone ZONE?`);
  const options = new Map(
    pairsOf(words).map(([name, value]) => [choose(name, [...extra, "-gmt", "-locale", "-timezone"]), toText(value)]),
  );
  if (options.has("-gmt") && options.has("-timezone")) throw new TclError("cannot use -gmt and -timezone in same call");
  if (!/^(?:|c|en|en_us|current|system)$/i.test(options.get("-locale") ?? ""))
    throw new TclError("only English locales are supported");
  return [options, findTimeZone(toBoolean(options.get("-gmt") ?? 0) ? "GMT" : options.get("-timezone"))];
}

const microseconds = (): number => Math.floor((performance.timeOrigin + performance.now()) * 1000);
const now = (): number => Math.floor(Date.now() / 1000);

export const clockCommands: Builtins = {
  seconds: now,
  milliseconds: () => Date.now(),
  microseconds,
  "clicks ?-switch?": (_, [unit = "-microseconds"]) =>
    choose(unit, ["-milliseconds", "-microseconds"]) === "-milliseconds" ? Date.now() : microseconds(),
  "format clockval ?-option value ...?": (_, [seconds, ...words]) => {
    const [options, zone] = readOptions(words, ["-format"], "clock format clockval ?-format string?");
    return formatTime(toInteger(seconds), options.get("-format") ?? "%a %b %d %H:%M:%S %Z %Y", zone);
  },
  "scan string ?-option value ...?": (_, [text, ...words]) => {
    const [options, zone] = readOptions(
      words,
      ["-base", "-format"],
      "clock scan string ?-base seconds? ?-format string?",
    );
    const base = toInteger(options.get("-base") ?? now());
    const format = options.get("-format");
    const moment =
      format === undefined ? scanFreely(toText(text), base, zone) : scanTime(toText(text), format, base, zone);
    if (moment !== undefined) return moment;
    if (format !== undefined) throw new TclError("input string does not match supplied format");
    throw new TclError(`unable to convert date-time string "${toText(text)}"`, {
      fix: "Say how it is written with -format.",
    });
  },
  "add clockval ?number units ...? ?-option value ...?": (_, [seconds, ...words]) => {
    const firstOption = words.findIndex((word) => /^-[a-z]/.test(toText(word)));
    const steps = firstOption < 0 ? words.slice(0, words.length & ~1) : words.slice(0, firstOption);
    const [, zone] = readOptions(words.slice(steps.length), [], "clock add clockval ?number units?...");
    return pairsOf(steps).reduce((sum, [count, unit]) => add(sum, toInteger(count), unit, zone), toInteger(seconds));
  },
};
