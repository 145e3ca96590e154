import { basename } from "node:path";
import { gowinToTcl } from "../../formats/gowin/sdc-syntax.ts";
import { fieldOf, type TimingReport } from "../../formats/gowin/timing-report.ts";
import { readText } from "../../formats/input/read.ts";
import type { ProjectFolder, StampedFile } from "./project-files.ts";

/** One run of place and route writes its outputs within this many milliseconds. */
const ONE_RUN = 60_000;

/** A file with no time stamp is given the benefit of the doubt, here and in `isLater`. */
function areOfOneRun(a: StampedFile | undefined, b: StampedFile | undefined): boolean {
  return !(Math.abs((a?.created ?? Number.NaN) - (b?.created ?? Number.NaN)) > ONE_RUN);
}

export function isLater(a: StampedFile | undefined, b: StampedFile | undefined): boolean {
  return (a?.created ?? Number.NaN) > (b?.created ?? Number.NaN);
}

/** Whether an output of place and route was made from this netlist, or with it. */
export function belongsTo(project: ProjectFolder, netlist: StampedFile, output: StampedFile | undefined): boolean {
  return netlist === project.routedNetlist ? areOfOneRun(netlist, output) : !isLater(netlist, output);
}

function describeStamp({ path, created }: StampedFile): string {
  return `${basename(path)} (${new Date(created ?? 0).toISOString().slice(0, 19).replace("T", " ")})`;
}

/** A sentence for each file that does not go with the netlist that was taken. */
export function mixedRuns(project: ProjectFolder, netlist: StampedFile): string[] {
  const { routedNetlist, delays, report, placement, synthesisNetlist } = project;
  if (netlist !== routedNetlist) return [];
  const sentences = [delays, report, placement].flatMap((other) =>
    other && !areOfOneRun(netlist, other)
      ? `${describeStamp(netlist)} and ${describeStamp(other)} are from different runs.`
      : [],
  );
  if (synthesisNetlist && isLater(synthesisNetlist, netlist))
    sentences.push(`${describeStamp(netlist)} is older than the last synthesis, ${describeStamp(synthesisNetlist)}.`);
  return sentences;
}

const squeezed = (command: string): string => command.replace(/\\$|[\s;]/gm, "").toLowerCase();

/** The report echoes the first line of each constraint that it was made with. */
function changedConstraints({ constraints }: TimingReport, files: readonly StampedFile[]): string | undefined {
  const script = files
    .map(({ path }) => gowinToTcl(readText(path), (line) => ({ file: path, line })).script)
    .join("\n");
  const echoed = constraints.map(({ command }) => gowinToTcl(command.replace(/\/\*.*/, ""), () => ({})).script);
  const [now, then] = [squeezed(script), squeezed(echoed.join("\n"))];
  const removed = echoed.find((command) => !now.includes(squeezed(command)));
  if (removed) return `it was made with a constraint that the project no longer has: ${removed.slice(0, 120)}`;
  // Report commands and operating conditions are not always echoed.
  const added = script
    .split("\n")
    .find((line) => /^\s*(create|set(?!_operati))_/.test(line) && !then.includes(squeezed(line)));
  return added && `it was made without this constraint: ${added.trim().slice(0, 120)}`;
}

/** After a project is renamed, the folder holds the outputs of both names. */
function otherDesign({ messages }: TimingReport, netlist: StampedFile | undefined): string | undefined {
  const source = /gwsynthesis[\\/]([ -~]+\.vg)$/.exec(fieldOf(messages, /^Design File/) ?? "")?.[1];
  const name = netlist && basename(netlist.path, ".gz");
  return source && name?.endsWith(".vg") && source.toLowerCase() !== name.toLowerCase()
    ? `it was made from ${source}, not ${name}`
    : undefined;
}

/** Why the report does not describe the project as it is now, if it does not. */
export function stalenessOf(project: ProjectFolder, file: StampedFile, report: TimingReport): string | undefined {
  const { synthesisNetlist, timingConstraints, physicalConstraints } = project;
  const newer = [synthesisNetlist, ...timingConstraints, ...physicalConstraints].find((other) => isLater(other, file));
  if (newer) return `${describeStamp(file)} is older than ${describeStamp(newer)}`;
  const hasAllConstraints = timingConstraints.length === project.files.filter(({ type }) => type === "sdc").length;
  return (
    otherDesign(report, synthesisNetlist) ??
    (hasAllConstraints ? changedConstraints(report, timingConstraints) : undefined)
  );
}
