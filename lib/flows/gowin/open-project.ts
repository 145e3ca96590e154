import { basename } from "node:path";
import { DeviceCells } from "../../design/gowin/cells.ts";
import { type Device, findDevice } from "../../design/gowin/device.ts";
import { placeOnGrid } from "../../design/gowin/grid.ts";
import { ModuleSet } from "../../design/netlist/module-set.ts";
import { type Netlist, NONE } from "../../design/netlist/netlist.ts";
import { parsePlacement } from "../../formats/gowin/placement.ts";
import { sitesOf } from "../../formats/gowin/timing-report.ts";
import { readText, readTextChunks } from "../../formats/input/read.ts";
import { readVerilog } from "../../formats/verilog/reader.ts";
import { placementSlot } from "../../session/placement.ts";
import type { Session } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import { GOWIN_DIALECT } from "./dialect.ts";
import { adoptDevice, adoptRoutedDevice, reviewPrimitives } from "./netlist.ts";
import { areOfOneRun, describeStamp, isLater, type ProjectFolder, type StampedFile } from "./project-files.ts";
import { changeState, type VendorReport } from "./state.ts";
import { changedConstraints, readVendorReport } from "./vendor-report.ts";

/** Best first. */
export const PROJECT_SOURCES = ["routed", "synthesis", "report"] as const;
export type ProjectSource = (typeof PROJECT_SOURCES)[number];

const MERGED_EDGES =
  "The SDF merges rise and fall, so data paths are slightly pessimistic, and a path between two clocks or two edges may err either way; compare_vendor_timing shows by how much.";

export interface OpenedProject {
  readonly device: Device;
  /** Absent if the folder holds no results. */
  readonly source?: ProjectSource;
  readonly netlistFile?: string;
  /** Why each better source was passed over, and what limits the one that was taken. */
  readonly notes: readonly string[];
}

/** Encrypted as a whole. Where only vendor IP is, the readable modules lie outside the protected regions. */
function isEncrypted(path: string, { files }: Session): boolean {
  let isProtected = false;
  let wasProtected = false;
  for (const chunk of readTextChunks(path, files)) {
    for (const [marker] of chunk.matchAll(/(begin|end)_protected|^\s*module\s/gm)) {
      if (!marker.endsWith("protected") && !isProtected) return false;
      isProtected = marker.startsWith("begin");
      wasProtected ||= isProtected;
    }
  }
  return wasProtected;
}

/** It keeps the modules apart from the session's, so that none lingers into the next project. */
function linkNetlist(session: Session, { path }: StampedFile, cells: DeviceCells, top: string | undefined): Netlist {
  const set = new ModuleSet();
  const { modules } = readVerilog(path, set.names, session.files);
  const named = modules.find(({ name }) => name === top);
  return set.link({ modules, top: named?.name, resolver: cells.resolve, monitor: session.monitor });
}

function loadReport(session: Session, project: ProjectFolder): VendorReport | undefined {
  const { report, synthesisNetlist, timingConstraints, physicalConstraints } = project;
  if (!report) return undefined;
  const loaded = readVendorReport(report.path, session.files);
  const listedCount = project.files.filter(({ type }) => type === "sdc").length;
  const newer = [synthesisNetlist, ...timingConstraints, ...physicalConstraints].find((file) => isLater(file, report));
  const paths = timingConstraints.map(({ path }) => path);
  const staleness =
    (newer && `${describeStamp(report)} is older than ${describeStamp(newer)}`) ||
    (paths.length === listedCount ? changedConstraints(loaded.report, paths) : undefined);
  if (staleness) {
    session.monitor.warn({
      message: `The vendor's report is stale: ${staleness}.`,
      fix: "Run place and route again to compare like with like.",
    });
  }
  return { ...loaded, staleness };
}

/** A damaged file costs the project that file and no more. */
export function unlessDamaged<Result>(session: Session, consequence: string, read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    session.monitor.warn({ ...error.diagnostic, message: `${error.diagnostic.message} ${consequence}` });
    return undefined;
  }
}

function warnOfMixedRuns(
  session: Session,
  { routedNetlist, delays, report, placement, synthesisNetlist }: ProjectFolder,
  netlist: StampedFile,
): void {
  const warn = (message: string): void =>
    session.monitor.warn({
      message,
      fix: "Outputs of old runs stay in impl/pnr. Run place and route again, with these outputs turned on.",
    });
  if (netlist !== routedNetlist) return;
  for (const other of [delays, report, placement]) {
    if (other && !areOfOneRun(netlist, other))
      warn(`${describeStamp(netlist)} and ${describeStamp(other)} are from different runs.`);
  }
  if (synthesisNetlist && isLater(synthesisNetlist, netlist)) {
    warn(
      `${describeStamp(netlist)} is older than the last synthesis, ${describeStamp(synthesisNetlist)}; -use synthesis times that instead.`,
    );
  }
}

/** Recent placement files list only the large blocks, so the report's paths fill in what they can. */
function place(
  session: Session,
  project: ProjectFolder,
  device: Device,
  netlistFile: StampedFile,
  report: VendorReport | undefined,
): void {
  const { netlist } = session;
  const fits = (file: StampedFile | undefined): boolean =>
    netlistFile === project.routedNetlist ? areOfOneRun(netlistFile, file) : !isLater(netlistFile, file);
  const { placement } = project;
  const listed =
    placement &&
    fits(placement) &&
    unlessDamaged(session, "The placement is left out.", () =>
      parsePlacement(readText(placement.path, session.files), placement.path),
    );
  const sites: (string | undefined)[] = new Array(netlist.instanceCount).fill(undefined);
  for (const [name, site] of [...(report && fits(project.report) ? sitesOf(report.report) : []), ...(listed || [])]) {
    const instance = netlist.findInstance(name);
    if (instance !== NONE) sites[instance] = site;
  }
  if (sites.some(Boolean)) session.set(placementSlot, placeOnGrid(netlist, device, sites));
}

/** Loads the best results that the folder holds, or the kind that `use` names. The caller reads the constraints. */
export function openProject(session: Session, project: ProjectFolder, use?: ProjectSource): OpenedProject {
  const device = findDevice(project.device, { file: project.path });
  const cells = new DeviceCells(device);
  const { routedNetlist, delays, synthesisNetlist } = project;
  const vendorReport = unlessDamaged(session, "The vendor's report is left out.", () => loadReport(session, project));
  const notes: string[] = [];
  const isAllowed = (source: ProjectSource): boolean => (use ?? source) === source;

  // Without its SDF, a routed netlist is still worth having: it is never encrypted.
  const candidates: (readonly [ProjectSource, StampedFile | undefined])[] = [
    ["routed", delays && routedNetlist],
    ["synthesis", synthesisNetlist],
    ["synthesis", routedNetlist],
  ];
  if (isAllowed("routed") && !(delays && routedNetlist)) {
    notes.push(
      "There is no routed netlist with an SDF: turn on both in the IDE's Place & Route options for the vendor's own delays.",
    );
  }
  for (const [source, file] of candidates) {
    if (!file || !isAllowed(source)) continue;
    const load = (): Netlist => {
      const linked = linkNetlist(session, file, cells, project.topModule);
      session.link(linked);
      if (source === "routed" && delays) adoptRoutedDevice(session, cells, delays.path);
      else adoptDevice(session, cells);
      return linked;
    };
    if (isEncrypted(file.path, session)) {
      notes.push(`${basename(file.path)} is encrypted, as the Education edition's netlists are.`);
      continue;
    }
    const netlist = unlessDamaged(session, "The next best results are taken.", () => session.journal.transaction(load));
    if (!netlist) continue;
    changeState(session, "the Gowin project", { vendorReport, netlistFile: file.path });
    place(session, project, device, file, vendorReport);
    warnOfMixedRuns(session, project, file);
    reviewPrimitives(netlist, session.monitor);
    if (source === "routed") notes.push(MERGED_EDGES);
    return { device, source, netlistFile: file.path, notes };
  }
  if (use && (use !== "report" || !vendorReport)) {
    throw new InputError(`The project has no readable ${use} results.`, {
      location: { file: project.path },
      fix: notes.join(" ") || undefined,
    });
  }
  session.unlink();
  session.setDialect(GOWIN_DIALECT);
  changeState(session, "the Gowin project", { device, vendorReport });
  return { device, source: vendorReport && "report", notes };
}
