import { groupOf } from "../../../design/gowin/catalogue.ts";
import type { Device } from "../../../design/gowin/device.ts";
import { blocksOf, boxOf, dieBox, loopsOn, pinAt } from "../../../design/gowin/grid.ts";
import type { Box } from "../../../design/placement.ts";
import type { Statement } from "../../../formats/gowin/cst.ts";
import { parseSite, type Site } from "../../../formats/gowin/sites.ts";
import type { Review } from "./review.ts";

const isArora138 = ({ family, name }: Device): boolean => family === "GW5A" && name.includes("-138");
export const isArora25 = ({ family, name }: Device): boolean => family === "GW5A" && name.includes("-25");

export function hasQuadrant({ family, name }: Device, quadrant: string): boolean {
  const hasFour = family !== "GW1N" || /-[69]/.test(name);
  return quadrant.length === (hasFour ? 2 : 1);
}

/** The cells that a kind of site takes. */
const OCCUPANTS: Partial<Record<Site["kind"], readonly [RegExp, string]>> = {
  BSRAM: [/^(SP|SDP|DP|p?ROM)(?!16)/, "a block memory"],
  DSP: [/^(MULT|PADD|ALU54)/, "a DSP block"],
  PLL: [/PLL/, "a PLL"],
  DLL: [/^DLL$/, "a DLL"],
  DDRDLL: [/^DDRDLL/, "a DDRDLL"],
  MIPI: [/^(MIPI_DPHY|GTR)/, "a MIPI receiver"],
  quadrant: [/^(DCS|DQ?CE)$/, "a DCS, DQCE or DCE"],
  global_clock: [/^(DCS|DCE)$/, "a DCS or DCE"],
  fast_clock: [/^(CLKDIV|DLLDLY)/, "a CLKDIV or DLLDLY"],
};

function globalClockCount(device: Device, name: string, type: string | undefined): number {
  if (isArora25(device)) return /^S(TOP|BOTTOM)$/.test(name) && type !== "DCS" ? 1 : 0;
  const [perQuadrant, central, side] = type === "DCS" ? [2, 4, 0] : [6, 12, 16];
  if (/^P[TB]R/.test(name)) return perQuadrant;
  return { PG: central, SG: side }[name] ?? 0;
}

function fastClockCount(device: Device, side: string, type: string | undefined): number {
  const dividers = isArora138(device) ? (side === "T" ? 0 : 8) : device.family === "GW5A" ? 4 : 2;
  return device.family === "GW5A" && type === "DLLDLY" ? dividers / 2 : dividers;
}

function contains(outer: Box, inner: Box): boolean {
  return inner.x1 >= outer.x1 && inner.y1 >= outer.y1 && inner.x2 <= outer.x2 && inner.y2 <= outer.y2;
}

/** Whether the device has the site; undefined if the data cannot say. */
function exists(device: Device, site: Site, type: string | undefined): boolean | undefined {
  const { die, family, pins } = device;
  const hasClockData = family !== "GW5A" || isArora25(device) || isArora138(device);
  switch (site.kind) {
    case "pin":
      return pins?.has(site.name);
    case "pad":
      if (!die) return undefined;
      return (
        Object.hasOwn(die.pads, `IO${site.side}${site.index}${site.letter ?? "A"}`) &&
        (!site.letter || !pins || !!pinAt(device, site))
      );
    case "grid":
      return die && contains(dieBox(die), boxOf(device, site) as Box);
    case "BSRAM":
    case "DSP":
      return die && boxOf(device, site) !== undefined;
    case "PLL":
      // The data lists only some of the larger Arora V dies' PLLs.
      if (!die || (family === "GW5A" && !isArora25(device)) || blocksOf(die, "PLL").length === 0) return undefined;
      return (site.index ?? 0) < loopsOn(die, site.side).length;
    case "DLL":
      return family !== "GW5A";
    case "DDRDLL":
      return family === "GW5A";
    case "MIPI":
      return isArora138(device) && site.index <= 1;
    case "quadrant":
      return hasClockData ? !isArora138(device) && hasQuadrant(device, site.name) : undefined;
    case "global_clock":
      return hasClockData
        ? family === "GW5A" && (site.index ?? 0) < globalClockCount(device, site.name, type)
        : undefined;
    case "fast_clock":
      return hasClockData ? site.index < fastClockCount(device, site.side, type) : undefined;
  }
}

function checkOccupant(review: Review, statement: Statement, text: string, site: Site, type: string): void {
  const [form, noun] = OCCUPANTS[site.kind] ?? [];
  if (form && !form.test(type)) review.error(statement, `${text} takes only ${noun}, not ${type}.`);
  const group = groupOf(type) ?? "";
  const isPad = site.kind === "pin" || site.kind === "pad";
  if (isPad && group && !/^(I\/O|Flip-flop|Latch)/.test(group)) {
    review.error(statement, `${text} is an I/O block, which takes a buffer, a register or I/O logic, not ${type}.`);
  }
  const die = review.device?.die;
  if (site.kind !== "grid" || !die || site.rows[0] !== site.rows[1] || site.columns[0] !== site.columns[1]) return;
  const width = type === "LUT8" ? 2 : 1;
  const tiles = die.tiles[site.rows[0] - 1]?.slice(site.columns[0] - 1, site.columns[0] - 1 + width);
  if (/^(LUT|MUX|ALU|Flip-flop|Latch)/.test(group) && tiles !== "L".repeat(width)) {
    review.error(statement, `${type} needs ${width === 2 ? "two logic grids" : "a logic grid"} at ${text}.`);
  }
}

/** Each location exists on the device and suits its cell. */
export function checkSites(review: Review): void {
  const { device, objects } = review;
  for (const statement of review.all("IO_LOC", "INS_LOC", "GRP_LOC", "LOC_RESERVE", "USE_VREF_DRIVER", "USE_ADC_SRC")) {
    const type = statement.keyword === "INS_LOC" ? objects?.cellType(statement.name) : undefined;
    for (const text of statement.sites) {
      const site = parseSite(text) as Site;
      if (site.kind === "grid" && (site.rows[0] > site.rows[1] || site.columns[0] > site.columns[1])) {
        review.error(statement, `A range in ${text} is reversed.`, "Put the smaller number first.");
      }
      const needsPad = statement.keyword === "IO_LOC" || statement.keyword === "USE_VREF_DRIVER";
      if (needsPad && site.kind !== "pin" && site.kind !== "pad") {
        review.error(statement, `${statement.keyword} needs a pin or an I/O block, not ${text}.`);
      }
      if (site.kind === "MIPI" && "isExclusive" in statement && statement.isExclusive) {
        review.error(statement, `${text} cannot be exclusive.`);
      }
      const isThere = device && exists(device, site, type);
      if (device && isThere === undefined)
        review.notRun.add(`whether ${device.part} has each ${site.kind.replace("_", " ")} site`);
      if (device && isThere === false) {
        const message =
          site.kind === "pin"
            ? `Pin ${text} is not a user I/O pin of ${device.name} in ${device.packageName}.`
            : `${device.name} has no site ${text}${type ? ` for ${type}` : ""}.`;
        review.error(
          statement,
          message,
          site.kind === "pin" ? "plot_package shows the pins that can take a port." : undefined,
        );
      } else if (type) checkOccupant(review, statement, text, site, type);
    }
  }
}

interface Claim {
  readonly statement: Statement;
  readonly owner: string;
  readonly text: string;
  readonly site: Site;
  readonly resource?: "LUT" | "REG";
}

function resourceOf(type: string | undefined): Claim["resource"] {
  if (/^(DFF|DL[NPCE]*$)/.test(type ?? "")) return "REG";
  return /^(LUT|ALU$)/.test(type ?? "") ? "LUT" : undefined;
}

/** Whether everything in `inner` lies in `outer`. */
function covers(device: Device | undefined, outer: Site, inner: Site): boolean {
  if (outer.kind === "grid" && inner.kind === "grid") {
    const within = (a: readonly number[], b: readonly number[]): boolean => b[0] >= a[0] && b[1] <= a[1];
    const parts = (outer.slice ?? inner.slice) === inner.slice && (outer.half ?? inner.half) === inner.half;
    return parts && within(outer.rows, inner.rows) && within(outer.columns, inner.columns);
  }
  const wholePad = outer.kind === "pad" && outer.letter === undefined;
  const pad = (site: Site): Site =>
    (site.kind === "pin" && device && parseSite(pinAt(device, site)?.site ?? "")) || site;
  const [a, b] = [pad(outer), pad(inner)];
  if (a.kind === "pad" && b.kind === "pad")
    return a.side === b.side && a.index === b.index && (wholePad || a.letter === b.letter);
  return Object.entries(a).every(([key, value]) => value === undefined || value === b[key as keyof Site]);
}

/** Whether the site has room for only one cell of a kind. */
function isSingle(site: Site): boolean {
  if (site.kind === "pad") return site.letter !== undefined;
  if (site.kind === "DSP" || site.kind === "quadrant") return false;
  if (site.kind === "global_clock") return site.index !== undefined;
  if (site.kind !== "grid") return true;
  return (
    site.slice !== undefined &&
    site.half !== undefined &&
    site.rows[0] === site.rows[1] &&
    site.columns[0] === site.columns[1]
  );
}

/** Reserved sites stay empty, exclusive ones hold only their owner, and a site holds one cell. */
export function checkOccupancy(review: Review): void {
  const { device, objects } = review;
  const claimsOf = (
    statement: Statement & { sites: readonly string[] },
    owner: string,
    resource?: Claim["resource"],
  ): Claim[] => statement.sites.map((text) => ({ statement, owner, text, site: parseSite(text) as Site, resource }));
  const reserved = review.all("LOC_RESERVE").flatMap((statement) => claimsOf(statement, "", statement.only));
  const placed = review.all("IO_LOC", "INS_LOC", "GRP_LOC");
  const exclusive = placed
    .filter(({ isExclusive }) => isExclusive)
    .flatMap((statement) => claimsOf(statement, statement.name));
  const groups = review.groups("GROUP");
  const taken = new Map<string, Claim>();

  for (const statement of placed) {
    const { keyword, name } = statement;
    if (keyword === "GRP_LOC") continue;
    const claims = claimsOf(statement, name, resourceOf(objects?.cellType(name)));
    const blocker = (list: readonly Claim[]): Claim | undefined => {
      const blockers = claims.map((claim) =>
        list.find(
          ({ owner, site, resource }) =>
            owner !== name &&
            !groups.get(owner)?.includes(name) &&
            (resource ?? claim.resource) === claim.resource &&
            covers(device, site, claim.site),
        ),
      );
      return blockers.every(Boolean) ? blockers[0] : undefined;
    };
    const reservation = blocker(reserved);
    const owned = blocker(exclusive);
    if (reservation)
      review.error(
        statement,
        `${name} is placed in ${reservation.text}, which line ${reservation.statement.location?.line} reserves.`,
      );
    else if (owned)
      review.error(statement, `${name} is placed in ${owned.text}, which is exclusive to ${owned.owner}.`);

    // Several locations are alternatives, except for a differential port's two pins.
    const isFixed = claims.length === 1 || (keyword === "IO_LOC" && claims.length === 2);
    // A logic site holds a LUT and a register, and an I/O block a port and its registers: only the design tells them apart.
    for (const claim of isFixed && !owned ? claims.filter(({ site }) => isSingle(site)) : []) {
      const isShared = claim.site.kind === "grid" || (keyword === "INS_LOC" && /^(pin|pad)$/.test(claim.site.kind));
      if (isShared && (claim.site.kind !== "grid" || !claim.resource)) continue;
      const key = `${(device && pinAt(device, claim.site)?.site) ?? claim.text} ${claim.resource}`;
      const first = taken.get(key);
      if (first && first.owner !== name) {
        review.clash(
          statement,
          [name, first.owner],
          `${name} and ${first.owner} (line ${first.statement.location?.line}) are both fixed on ${claim.text}.`,
        );
      } else taken.set(key, claim);
    }
  }
}
