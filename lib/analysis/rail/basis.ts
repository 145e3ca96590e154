import { createHash } from "node:crypto";
import type { Constraints } from "../../constraints/model.ts";
import type { Corner } from "../../design/corner.ts";
import { type Netlist, NONE } from "../../design/netlist/netlist.ts";
import type { Session } from "../../session/session.ts";
import { LATE } from "../../support/edges.ts";
import { activitySlot, annotatedPowerSlot } from "../power/scene-power.ts";
import { inOrder } from "../power/settings.ts";
import { railState } from "./state.ts";

/**
 * What a result was worked out from: a digest of each part, under the name that its user knows. Digests are of
 * values, because version counters also move when a notebook's cells are withdrawn and replayed unchanged.
 */
export interface Basis {
  readonly scene: string;
  readonly digests: ReadonlyMap<Part, string>;
}

function digest(value: unknown): string {
  const hash = createHash("sha1");
  const text = JSON.stringify(value ?? null, (key, part: unknown) => {
    if (key === "origin" || key === "comment") return undefined;
    if (part instanceof Map) return [...part];
    if (!ArrayBuffer.isView(part)) return part;
    hash.update(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
    return undefined;
  });
  return hash.update(text).digest("base64");
}

const knownDigests = new WeakMap<object, string>();

/** Of something large that is replaced, never changed. */
function keptDigest<Value extends object>(value: Value | undefined, contentOf: (value: Value) => unknown): string {
  if (!value) return "";
  const known = knownDigests.get(value) ?? digest(contentOf(value));
  knownDigests.set(value, known);
  return known;
}

const netlistDigests = new WeakMap<Netlist, { readonly edits: number; readonly digest: string }>();

function netlistDigest(netlist: Netlist): string {
  const known = netlistDigests.get(netlist);
  if (known?.edits === netlist.edits.length) return known.digest;
  // An edit that was withdrawn may leave empty places at a column's end.
  const used = (column: Int32Array, count: number): Int32Array =>
    column.subarray(0, column.subarray(0, count).findLastIndex((id) => id !== NONE) + 1);
  const made = digest([used(netlist.instanceCell, netlist.instanceCount), used(netlist.pinNet, netlist.pinCount)]);
  netlistDigests.set(netlist, { edits: netlist.edits.length, digest: made });
  return made;
}

interface SceneInputs {
  readonly constraints: Constraints;
  readonly corner: Corner;
}

type Parts = Readonly<Record<string, (session: Session, scene: SceneInputs) => string>>;

const DESIGN_PARTS = {
  "the netlist": ({ netlist }) => netlistDigest(netlist),
  "the clocks": (_, { constraints }) => digest([...constraints.clocks.values()]),
  "the activity": (session, { constraints }) =>
    keptDigest(session.get(activitySlot), inOrder) + digest([...constraints.caseValues.entries()]),
  "the annotated power": (session) => keptDigest(session.get(annotatedPowerSlot), inOrder),
  "the libraries": (_, { corner }) => digest(corner.libraries[LATE].map(({ name, file }) => [name, file])),
  "the loads of nets": (_, { constraints, corner }) =>
    digest([
      corner.parasitics[LATE]?.description,
      ...[constraints.portLoads, constraints.netLoads].map((store) => [...store.entries()]),
    ]),
  "the voltages": (_, { constraints }) =>
    digest([
      constraints.operatingConditions.get(LATE)?.value.voltage,
      [...constraints.keptCommands.values()].filter(({ name }) => name === "set_voltage").map(({ words }) => words),
    ]),
} satisfies Parts;

/** What a what-if changes on purpose. */
const GRID_PARTS = {
  "the taps": (session) => digest([railState(session).taps, railState(session).tapVoltages]),
  "the assigned power": (session) => keptDigest(railState(session).loads, inOrder),
  "the SPICE deck": (session) =>
    keptDigest(railState(session).deck, (nets) => nets.map(({ grid, ...net }) => [grid.resistors, grid.offsets, net])),
  "the extraction options": (session) => digest(railState(session).extraction),
} satisfies Parts;

const PARTS = { ...DESIGN_PARTS, ...GRID_PARTS };
type Part = keyof typeof PARTS;

export function basisOf(session: Session, sceneName: string, parts = Object.keys(PARTS) as Part[]): Basis {
  const scene = session.scenes.find(({ name }) => name === sceneName) ?? session.scene;
  const inputs = { constraints: session.findMode(scene.modeName).constraints, corner: scene.corner };
  return { scene: sceneName, digests: new Map(parts.map((part) => [part, PARTS[part](session, inputs)])) };
}

const comparisons = new WeakMap<Basis, { readonly version: number; readonly changed: readonly Part[] }>();

/** Kept until the next change, since a loop over properties asks once for each object. */
function changedParts(session: Session, basis: Basis): readonly Part[] {
  const { version, isReplaying } = session.journal;
  const known = comparisons.get(basis);
  if (known?.version === version && !isReplaying) return known.changed;
  const parts = [...basis.digests.keys()];
  const now = basisOf(session, basis.scene, parts);
  const changed = parts.filter((part) => now.digests.get(part) !== basis.digests.get(part));
  // A replay makes all of a cell's changes under one version.
  if (!isReplaying) comparisons.set(basis, { version, changed });
  return changed;
}

/**
 * "the netlist and the clocks"; undefined if nothing has changed. A result that was asked for by name is a snapshot
 * of one grid among several, so only the design can outdate it.
 */
export function changesSince(session: Session, basis: Basis, isNamed: boolean): string | undefined {
  const changed = changedParts(session, basis).filter((part) => !isNamed || part in DESIGN_PARTS);
  return changed.length > 0 ? new Intl.ListFormat("en-GB").format(changed) : undefined;
}
