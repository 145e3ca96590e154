import type { Constraints } from "../constraints/model.ts";
import type { Store } from "../constraints/store.ts";
import type { Corner } from "../design/corner.ts";
import type { Netlist, NetlistEdit } from "../design/netlist/netlist.ts";

/** The first stage of the timer that a kind of constraint reaches. */
const STORES = {
  rules: ["ruleSettings"],
  sensitization: ["caseValues", "logicValues", "disabledTiming"],
  allDelays: ["wireLoads", "wireLoadMode", "operatingConditions"],
  portDelays: ["portDrives", "portLoads"],
  netDelays: ["netLoads", "netResistances"],
  overrides: ["idealNetworks", "idealLatencies", "idealSlews", "assignedDelays", "assignedSlews"],
  clocks: ["clocks", "propagated", "clockLatencies", "clockSlews", "clockSenses", "uncertainties"],
  derates: ["derates"],
  // A sense can also stop a clock that is used as data.
  paths: ["inputDelays", "exceptions", "clockSenses"],
  checks: [
    "interClockUncertainties",
    "jitters",
    "clockGroups",
    "outputDelays",
    "gatingChecks",
    "disabledGatingChecks",
    "dataChecks",
    "maxBorrows",
    "minPulseWidths",
  ],
} as const satisfies Record<string, readonly (keyof Constraints)[]>;

export type Stage = keyof typeof STORES;

export interface Changes {
  readonly stages: ReadonlySet<Stage>;
  readonly edits: readonly NetlistEdit[];
  /** The ports and the root nets whose drive, load or resistance changed. */
  readonly ports: readonly number[];
  readonly nets: readonly number[];
}

interface Watched {
  readonly stage: Stage;
  readonly store: Pick<Store<unknown, unknown>, "version" | "entries">;
  version: number;
  /** Kept only where a change is traced to its objects. */
  contents?: Map<unknown, unknown>;
}

/** Tells what has changed in a timer's inputs since it last looked. */
export class ChangeWatcher {
  private readonly watched: Watched[];
  private readonly netlist: Netlist;
  private readonly corner: Corner;
  private seenCorner: Corner;
  private seenEdits: number;
  private cornerVersion = 0;
  private takenCornerVersion = 0;
  private takenStamp: number;

  constructor(netlist: Netlist, constraints: Constraints, corner: Corner) {
    this.netlist = netlist;
    this.corner = corner;
    this.seenCorner = { ...corner };
    this.seenEdits = netlist.edits.length;
    this.watched = (Object.keys(STORES) as Stage[]).flatMap((stage) =>
      STORES[stage].map((name): Watched => {
        const store: Watched["store"] = constraints[name];
        return {
          stage,
          store,
          version: store.version,
          contents: stage === "portDelays" || stage === "netDelays" ? new Map(store.entries()) : undefined,
        };
      }),
    );
    this.takenStamp = this.stamp;
  }

  /** Grows with every change, taken or not. Cheap enough to read before every answer. */
  get stamp(): number {
    const { watched, corner, seenCorner: seen } = this;
    if (
      corner.libraries !== seen.libraries ||
      corner.parasitics !== seen.parasitics ||
      corner.annotations !== seen.annotations ||
      corner.delayScale !== seen.delayScale
    ) {
      this.seenCorner = { ...corner };
      this.cornerVersion++;
    }
    let stamp = this.netlist.edits.length + this.cornerVersion;
    for (let at = 0; at < watched.length; at++) stamp += watched[at].store.version;
    return stamp;
  }

  get hasChanged(): boolean {
    return this.stamp !== this.takenStamp;
  }

  take(): Changes {
    this.takenStamp = this.stamp;
    const stages = new Set<Stage>(this.cornerVersion === this.takenCornerVersion ? [] : ["allDelays"]);
    this.takenCornerVersion = this.cornerVersion;
    const keys: Record<string, number[]> = { portDelays: [], netDelays: [] };
    for (const entry of this.watched) {
      if (entry.version === entry.store.version) continue;
      entry.version = entry.store.version;
      stages.add(entry.stage);
      if (!entry.contents) continue;
      const [before, after] = [entry.contents, new Map(entry.store.entries())];
      for (const key of new Set([...before.keys(), ...after.keys()]))
        if (before.get(key) !== after.get(key)) keys[entry.stage].push(key as number);
      entry.contents = after;
    }
    const edits = this.netlist.edits.slice(this.seenEdits);
    this.seenEdits = this.netlist.edits.length;
    return { stages, edits, ports: keys.portDelays, nets: keys.netDelays };
  }
}
