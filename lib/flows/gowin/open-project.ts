import { basename } from "node:path";
import { DeviceCells } from "../../design/gowin/cells.ts";
import { type Device, findDevice } from "../../design/gowin/device.ts";
import { placeOnGrid } from "../../design/gowin/grid.ts";
import { ModuleSet } from "../../design/netlist/module-set.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { parsePlacement } from "../../formats/gowin/placement.ts";
import { sitesOf, sourceLatencies } from "../../formats/gowin/timing-report.ts";
import { readText, readTextChunks } from "../../formats/input/read.ts";
import { readVerilog } from "../../formats/verilog/reader.ts";
import { placementSlot } from "../../session/placement.ts";
import type { Session } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import { GOWIN_DIALECT } from "./dialect.ts";
import { adoptDevice, adoptRoutedDevice, reviewPrimitives } from "./netlist.ts";
import { type ProjectFolder, type StampedFile, unlessDamaged } from "./project-files.ts";
import { belongsTo, isLater, mixedRuns, stalenessOf } from "./runs.ts";
import { changeState, type VendorReport } from "./state.ts";
import { readVendorReport } from "./vendor-report.ts";

/** Best first. */
export const PROJECT_SOURCES = ["routed", "synthesis", "report"] as const;
export type ProjectSource = (typeof PROJECT_SOURCES)[number];

const MERGED_EDGES =
  "The SDF merges rise and fall, so data paths are slightly pessimistic, and a path between two clocks or two edges may err either way; compare_vendor_timing shows by how much.";

const NEXT_BEST = "The next best results are taken.";
const RUN_AGAIN = "Outputs of old runs stay in impl/pnr. Run place and route again, with these outputs turned on.";

export interface OpenedProject {
  readonly device: Device;
  /** Absent if the folder holds no results. */
  readonly source?: ProjectSource;
  readonly netlistFile?: string;
  /** Why each better source was passed over, and what limits the one that was taken. */
  readonly notes: readonly string[];
}

/** Where only vendor IP is encrypted, the readable modules lie outside the protected regions. */
function encryptionOf({ path }: StampedFile, { files }: Session): "none" | "part" | "whole" {
  let [isProtected, hasProtected, hasReadable] = [false, false, false];
  for (const chunk of readTextChunks(path, files)) {
    for (const [, marker] of chunk.matchAll(/(begin|end)_protected|^[ \t]*module\s/gm)) {
      if (marker) isProtected = marker === "begin";
      hasProtected ||= isProtected;
      hasReadable ||= !marker && !isProtected;
    }
    if (hasProtected && hasReadable) return "part";
  }
  return hasProtected ? "whole" : "none";
}

interface Candidate {
  readonly source: ProjectSource;
  readonly netlist: StampedFile;
  readonly delays?: StampedFile;
}

/** The netlists that can be timed, best first. */
function candidatesIn(session: Session, project: ProjectFolder, notes: string[]): Candidate[] {
  const { routedNetlist: routed, synthesisNetlist: synthesized, delays } = project;
  const encryption = synthesized && unlessDamaged(session, NEXT_BEST, () => encryptionOf(synthesized, session));
  const candidates: Candidate[] = [];
  if (routed && delays) candidates.push({ source: "routed", netlist: routed, delays });
  // Place and route keeps the names of synthesis, so the SDF fits that netlist too.
  if (!routed && delays && synthesized && encryption === "none" && !isLater(synthesized, delays))
    candidates.push({ source: "routed", netlist: synthesized, delays });
  if (candidates.length === 0) {
    notes.push(
      "There is no routed netlist with an SDF. For the vendor's own delays, turn on the SDF and the post-PnR simulation model in the IDE's Place & Route options.",
    );
    if (synthesized && encryption === "whole")
      notes.push(`${basename(synthesized.path)} is encrypted, as the Education edition's netlists are.`);
  }
  // A routed netlist is never encrypted, so even without its SDF it has the IP that the other hides.
  const prefersRouted = encryption === "part" && !isLater(synthesized, routed);
  if (encryption === "part" && !(prefersRouted && routed))
    notes.push("The vendor's IP is encrypted in the synthesis netlist. In the post-PnR simulation model it is not.");
  for (const netlist of prefersRouted ? [routed, synthesized] : [synthesized, routed]) {
    if (netlist && (netlist === routed || (encryption && encryption !== "whole")))
      candidates.push({ source: "synthesis", netlist });
  }
  return candidates;
}

/** It keeps the modules apart from the session's, so that none lingers into the next project. */
function load(session: Session, { netlist, delays }: Candidate, cells: DeviceCells, project: ProjectFolder): void {
  const set = new ModuleSet();
  const { modules } = readVerilog(netlist.path, set.names, session.files);
  const named = modules.find(({ name }) => name === project.topModule);
  session.link(set.link({ modules, top: named?.name, resolver: cells.resolve, monitor: session.monitor }));
  if (delays)
    adoptRoutedDevice(session, cells, delays.path, netlist === project.routedNetlist ? "routed" : "synthesis");
  else adoptDevice(session, cells);
}

function loadReport(session: Session, project: ProjectFolder): VendorReport | undefined {
  if (!project.report) return undefined;
  const loaded = readVendorReport(project.report.path, session.files);
  const staleness = stalenessOf(project, project.report, loaded.report);
  if (staleness) {
    session.monitor.warn({
      message: `The vendor's report is stale: ${staleness}.`,
      fix: "Run place and route again to compare like with like.",
    });
  }
  return { ...loaded, staleness };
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
  const fits = (file: StampedFile | undefined): boolean => belongsTo(project, netlistFile, file);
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
  const vendorReport = unlessDamaged(session, "The vendor's report is left out.", () => loadReport(session, project));
  const reasons: string[] = [];
  const candidates = candidatesIn(session, project, reasons).filter(({ source }) => (use ?? source) === source);
  const notes = use ? [] : reasons;
  for (const candidate of candidates) {
    const { source, netlist: file } = candidate;
    const isLoaded = unlessDamaged(session, NEXT_BEST, () => {
      session.journal.transaction(() => load(session, candidate, cells, project));
      return true;
    });
    if (!isLoaded) continue;
    const report = belongsTo(project, file, project.report) ? vendorReport?.report : undefined;
    changeState(session, "the Gowin project", {
      vendorReport,
      netlistFile: file.path,
      toolVersion: file.version ?? project.report?.version,
      defaultPeriod: project.defaultFrequency && 1000 / project.defaultFrequency,
      reportedLatencies: report && sourceLatencies(report),
    });
    place(session, project, device, file, vendorReport);
    for (const message of mixedRuns(project, file)) session.monitor.warn({ message, fix: RUN_AGAIN });
    reviewPrimitives(session.netlist, session.monitor);
    return { device, source, netlistFile: file.path, notes: source === "routed" ? [MERGED_EDGES] : notes };
  }
  if (use && (use !== "report" || !vendorReport)) {
    throw new InputError(`The project has no readable ${use} results.`, {
      location: { file: project.path },
      fix: reasons.join(" ") || undefined,
    });
  }
  session.unlink();
  session.setDialect(GOWIN_DIALECT);
  changeState(session, "the Gowin project", { device, vendorReport });
  return { device, source: vendorReport && "report", notes };
}
