import { groupOf } from "../../../design/gowin/catalogue.ts";
import type { Device } from "../../../design/gowin/device.ts";
import type { Statement } from "../../../formats/gowin/cst.ts";
import { extentOf, parseSite, type Site } from "../../../formats/gowin/sites.ts";
import { checkAttributes, checkBanks, checkConverterSources, checkPairs, checkReferences } from "./ports.ts";
import { type DesignObjects, type LegalityFinding, Review } from "./review.ts";
import { checkOccupancy, checkSites, hasQuadrant, isArora25 } from "./sites.ts";

function checkObjects(review: Review): void {
  const { objects } = review;
  if (!objects) return;
  const reported = new Set<string>();
  const need = (statement: Statement, name: string, noun: string, isThere: unknown): void => {
    if (isThere || reported.has(name)) return;
    reported.add(name);
    if (objects.isHidden(name)) review.notRun.add("names inside encrypted modules");
    else review.warn(statement, `The design has no ${noun} ${name}.`, objects.suggest(name));
  };
  for (const statement of review.all("IO_LOC", "IO_PORT")) {
    need(statement, statement.name, "port", objects.portDirection(statement.name) ?? objects.cellType(statement.name));
  }
  for (const statement of review.all("INS_LOC", "INS_RLOC", "SET_PARAM")) {
    need(statement, statement.name, "instance", objects.cellType(statement.name));
  }
  for (const statement of review.all("CLOCK_LOC", "NET_LOC"))
    need(statement, statement.name, "net", objects.hasNet(statement.name));
  for (const statement of review.all("GROUP", "REL_GROUP")) {
    for (const member of statement.members)
      need(statement, member, "instance", objects.cellType(member) ?? objects.portDirection(member));
  }
}

function checkGroups(review: Review): void {
  const groups = review.groups("GROUP");
  const locations = review.all("GRP_LOC");
  const defined = new Set<string>();
  for (const statement of review.all("GROUP", "REL_GROUP")) {
    const { keyword, name, isAddition, isExclusive } = statement;
    if (isAddition && !defined.has(name)) review.warn(statement, `"+=" adds to ${name}, which is not defined yet.`);
    if (!isAddition && defined.has(name))
      review.warn(statement, `${name} is defined again, and loses its earlier members.`, 'Use "+=" to add.');
    if (!isAddition && statement.members.length === 0) review.warn(statement, `The group ${name} has no members.`);
    if (keyword === "GROUP" && !defined.has(name) && !locations.some((location) => location.name === name)) {
      review.warn(statement, `The group ${name} has no GRP_LOC, so it constrains nothing.`);
    }
    defined.add(name);
    for (const [other, members] of isExclusive ? groups : []) {
      const shared = other === name ? undefined : members.find((member) => groups.get(name)?.includes(member));
      if (shared) review.error(statement, `${shared} is in the exclusive group ${name} and also in ${other}.`);
    }
  }
  for (const statement of locations) {
    const members = groups.get(statement.name);
    const sites = statement.sites.map((site) => parseSite(site) as Site);
    if (!members) review.error(statement, `No GROUP defines ${statement.name}.`);
    if (!members || sites.some(({ kind }) => kind !== "grid")) continue;
    const room = sites.reduce((total, site) => total + (site.kind === "grid" ? extentOf(site).lookupSites : 0), 0);
    const types = members.map((member) => review.objects?.cellType(member) ?? "");
    const lookups = types.reduce((total, type) => total + lookupFootprint(type), 0);
    const registers = types.filter((type) => /^(Flip-flop|Latch)$/.test(groupOf(type) ?? "")).length;
    // With no design, the best case is half LUTs and half registers.
    const needed = review.objects ? Math.max(lookups, registers) : Math.ceil(members.length / 2);
    if (needed > room) review.error(statement, `${statement.name} needs ${needed} sites, but its region has ${room}.`);
  }
}

/** In LUT sites: LUT5 takes a slice, and each further input doubles it. */
function lookupFootprint(type: string): number {
  const inputs = /^LUT(\d)$/.exec(type)?.[1];
  return inputs ? 2 ** Math.max(0, Number(inputs) - 4) : Number(type === "ALU");
}

function checkRelativeGroups(review: Review): void {
  const groups = review.groups("REL_GROUP");
  const offsets = review.all("INS_RLOC");
  const tiles = review.device?.die?.tiles;
  for (const statement of review.all("REL_GROUP")) {
    if (!offsets.some(({ name }) => groups.get(statement.name)?.includes(name))) {
      review.warn(statement, `No member of ${statement.name} has an INS_RLOC, so it constrains nothing.`);
    }
  }
  for (const statement of offsets) {
    const members = [...groups.values()].find((names) => names.includes(statement.name));
    if (!members) review.error(statement, `${statement.name} has an INS_RLOC but is in no REL_GROUP.`);
    const origin = offsets.find(({ name, row, column }) => row === 0 && column === 0 && members?.includes(name));
    const fixed = parseSite(review.all("INS_LOC").find(({ name }) => name === origin?.name)?.sites[0] ?? "");
    // An origin that is free can go as near the corner as the first logic grid, R2C2.
    const [top, left] = fixed?.kind === "grid" ? [fixed.rows[0], fixed.columns[0]] : [2, 2];
    const [row, column] = [top + statement.row, left + statement.column];
    if (tiles && (row >= tiles.length || column >= tiles[0].length)) {
      review.error(statement, `The offset puts ${statement.name} at R${row}C${column}, off the logic array.`);
    }
  }
}

const CONFIGURATION_FUNCTIONS = [
  ["V_JTAGSELN"],
  ["V_TCK", "V_TMS", "V_TDI"],
  ["V_SSPISI", "V_SSPISO", "V_SSPIWPN", "V_SSPICLKHOLDN", "V_SSPICLK", "V_SSPICSN"],
  ["V_MODE0", "V_MODE1", "V_MODE2", "V_MODE_LD"],
  ["V_SCL", "V_SDA"],
];

function checkConfigurationNets(review: Review): void {
  const { device } = review;
  const nets = review.all("NET_LOC", "CLOCK_LOC").filter(({ resource }) => resource.startsWith("V_"));
  for (const statement of nets) {
    const { resource } = statement;
    const signals = CONFIGURATION_FUNCTIONS.find((names) => names.includes(resource));
    const missing = signals?.filter((name) => !nets.some((net) => net.resource === name)) ?? [];
    if (!signals) review.error(statement, `There is no configuration function ${resource}.`);
    else if (device && (device.family !== "GW5A" || (signals.includes("V_SCL") && !isArora25(device)))) {
      review.error(statement, `${device.name} has no ${resource}.`);
    } else if (missing.length > 0 && nets.find((net) => signals.includes(net.resource)) === statement) {
      review.error(statement, `${resource} comes from logic, so ${missing.join(", ")} must too.`);
    }
  }
}

function checkClockNets(review: Review): void {
  const { device } = review;
  const isArora = device?.family === "GW5A";
  const users = new Map<string, Set<string>>();
  for (const statement of review.all("CLOCK_LOC", "NET_LOC")) {
    const { name, resource, signals, quadrant } = statement;
    const [, kind, index] = /^(BUF[GS])(?:\[(\d+)\])?$/.exec(resource) ?? [];
    if (!kind) {
      if (signals.length > 0 || quadrant) review.error(statement, `${resource} takes no signal or quadrant.`);
      continue;
    }
    if (quadrant && kind !== "BUFG") review.error(statement, "Only BUFG takes a quadrant.");
    if (!device) continue;
    const area = parseSite(quadrant ?? "");
    if (isArora && (kind === "BUFS" || quadrant || signals.includes("ALL"))) {
      review.warn(statement, "Arora V documents no BUFS, ALL or quadrant in a clock net constraint.");
    } else if (area?.kind === "quadrant" && !hasQuadrant(device, area.name)) {
      review.error(statement, `${device.name} has no quadrant ${quadrant}.`);
    }
    const lines = isArora ? 16 : 8;
    if (Number(index) >= lines) review.error(statement, `${device.name} has ${kind}[0] to ${kind}[${lines - 1}] only.`);
    for (const [pool, room] of [[kind, lines], ...(index ? [[resource, 1]] : [])] as [string, number][]) {
      const key = `${pool} ${quadrant}`;
      const nets = (users.get(key) ?? new Set()).add(name);
      users.set(key, nets);
      if (nets.size === room + 1)
        review.error(statement, `${nets.size} nets ask for ${pool}, which has room for ${room}.`);
    }
  }
}

const RULES = [
  checkObjects,
  checkSites,
  checkOccupancy,
  checkAttributes,
  checkBanks,
  checkPairs,
  checkReferences,
  checkConverterSources,
  checkGroups,
  checkRelativeGroups,
  checkClockNets,
  checkConfigurationNets,
];

export interface Legality {
  /** In order of line. */
  readonly findings: readonly LegalityFinding[];
  /** A sentence about the checks that lacked their data, if any did. */
  readonly notRun?: string;
}

export function checkLegality(statements: readonly Statement[], device?: Device, objects?: DesignObjects): Legality {
  const review = new Review(statements, device, objects);
  if (!device) review.notRun.add("sites, pins, banks and clock lines (no device is known)");
  if (!objects) review.notRun.add("names, cell types and directions (no design is loaded)");
  for (const rule of RULES) rule(review);
  return {
    findings: review.findings.toSorted((a, b) => (a.location?.line ?? 0) - (b.location?.line ?? 0)),
    notRun: review.notRun.size > 0 ? `Not checked: ${[...review.notRun].join("; ")}.` : undefined,
  };
}
