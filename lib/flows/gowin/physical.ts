import { checkLegality, type Legality } from "../../analysis/gowin/legality/index.ts";
import type { DesignObjects } from "../../analysis/gowin/legality/review.ts";
import { leafInstances, untimedBlocks } from "../../design/gowin/cells.ts";
import { type Device, findDevice } from "../../design/gowin/device.ts";
import { pinAt, vendorSite } from "../../design/gowin/grid.ts";
import { type Netlist, NONE, TOP } from "../../design/netlist/netlist.ts";
import type { Placement } from "../../design/placement.ts";
import { parsePhysicalConstraints, type Statement } from "../../formats/gowin/cst.ts";
import { parseHeader } from "../../formats/gowin/header.ts";
import { parseSite } from "../../formats/gowin/sites.ts";
import type { FileContext } from "../../formats/input/input-log.ts";
import { readText } from "../../formats/input/read.ts";
import type { Session } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import { gowinState } from "./state.ts";

/** `\a.b ` is the name `a.b`. */
const plainName = (name: string): string => (name.startsWith("\\") ? name.slice(1).trim() : name);

function designObjects(netlist: Netlist): DesignObjects {
  const portNames = netlist.cellOf(TOP).ports.map(({ name }) => name);
  const hidden = untimedBlocks(netlist).map((instance) => `${netlist.instanceName(instance)}/`);
  return {
    portDirection(name) {
      const pin = netlist.findPort(plainName(name));
      return pin === NONE ? undefined : netlist.portOf(pin).direction;
    },
    cellType(name) {
      const instance = netlist.findInstance(plainName(name));
      return instance === NONE ? undefined : netlist.cellOf(instance).name;
    },
    hasNet: (name) => netlist.findNet(plainName(name)) !== NONE,
    isHidden: (name) => hidden.some((prefix) => plainName(name).startsWith(prefix)),
    suggest: (name) => didYouMean(name, portNames),
  };
}

interface PhysicalFile {
  readonly statements: readonly Statement[];
  /** The grammar's warnings. */
  readonly warnings: Legality["findings"];
  /** The one that the IDE's header names, if it is known. */
  readonly device?: Device;
}

export function readPhysicalFile(path: string, files: FileContext): PhysicalFile {
  const text = readText(path, files);
  const { statements, warnings } = parsePhysicalConstraints(text, path);
  const { part } = parseHeader(text);
  let device: Device | undefined;
  try {
    device = part ? findDevice(part) : undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return { statements, warnings: warnings.map((warning) => ({ ...warning, severity: "warning" })), device };
}

/** Checks a file with no design, on the given part or else the one in its header. */
export function checkPhysicalFile(path: string, files: FileContext, part?: string): Legality {
  const { statements, warnings, device } = readPhysicalFile(path, files);
  const { findings, notRun } = checkLegality(statements, part === undefined ? device : findDevice(part));
  // A file that was copied from another board's project keeps that project's header.
  const isInDoubt = part === undefined && device && findings.some(({ severity }) => severity === "error");
  const doubt = isInDoubt && `The part, ${device.part}, is the one that the file's header names.`;
  return { findings: [...warnings, ...findings], notRun: [doubt, notRun].filter(Boolean).join(" ") || undefined };
}

/** Checks statements against the session's device and design, as far as it has them. */
export function checkInSession(
  session: Session,
  statements: readonly Statement[],
  device = gowinState(session).device,
): Legality {
  return checkLegality(statements, device, session.isLinked ? designObjects(session.netlist) : undefined);
}

/** The pad that a port's buffer is placed on; the N side of a pair lies beside it. */
function padOf(netlist: Netlist, placement: Placement, port: number): string | undefined {
  const pins = netlist.pinNet[port] === NONE ? [] : netlist.pinsOnWire(netlist.pinNet[port]);
  const buffer = pins.find((pin) => pin !== port && netlist.cellOf(netlist.pinInstance[pin]).name.includes("BUF"));
  if (buffer === undefined || /^I?O?B$/.test(netlist.portOf(buffer).name)) return undefined;
  return placement.siteName?.(netlist.pinInstance[buffer]);
}

/**
 * The constraints with the placement of these ports and cells written into them, in place of any earlier location.
 * Also returns how many of the objects have no known site.
 */
export function backAnnotate(
  { netlist, placement, device }: { netlist: Netlist; placement: Placement; device: Device },
  statements: readonly Statement[],
  chosen?: { readonly ports: readonly number[]; readonly instances: readonly number[] },
): { statements: Statement[]; unplaced: number } {
  const added: (Statement & { name: string })[] = [];
  let unplaced = 0;
  for (const port of chosen?.ports ?? netlist.pinsOf(TOP)) {
    const name = netlist.pinName(port);
    const site = parseSite(vendorSite(device, padOf(netlist, placement, port) ?? "") ?? "");
    const pin = site && pinAt(device, site);
    const known = statements.find((statement) => statement.keyword === "IO_LOC" && statement.name === name);
    // A statement that already has the pin may also name the other pin of a pair.
    if (known && "sites" in known && (!pin || known.sites[0] === pin.name)) continue;
    if (pin) added.push({ keyword: "IO_LOC", name, sites: [pin.name], isExclusive: false });
    else unplaced++;
  }
  for (const instance of chosen?.instances ?? leafInstances(netlist)) {
    if (/BUF|^(GOWIN_)?(GND|VCC|GSR)$/.test(netlist.cellOf(instance).name)) continue;
    // nextpnr adds these itself, after it has read the constraints.
    if (/_passthrough_lut\$|_ALULC$/.test(netlist.instanceName(instance))) continue;
    const site = vendorSite(device, placement.siteName?.(instance) ?? "");
    if (site)
      added.push({ keyword: "INS_LOC", name: netlist.instanceName(instance), sites: [site], isExclusive: false });
    else unplaced++;
  }
  const replaced = new Set(added.map(({ keyword, name }) => `${keyword} ${name}`));
  const kept = statements.filter(
    (statement) => !("name" in statement && replaced.has(`${statement.keyword} ${statement.name}`)),
  );
  return { statements: [...kept, ...added], unplaced };
}
