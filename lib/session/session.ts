import { Constraints, type Origin } from "../constraints/model.ts";
import type { TimingRules } from "../constraints/timing-rules.ts";
import type { Corner } from "../design/corner.ts";
import type { Library, Units } from "../design/library/library.ts";
import { type Netlist, TOP } from "../design/netlist/netlist.ts";
import { InputLog } from "../formats/input/input-log.ts";
import { type Diagnostic, InputError } from "../support/errors.ts";
import { type Monitor, silentMonitor } from "../support/monitor.ts";
import { didYouMean } from "../support/suggest.ts";
import { Timer } from "../timing/timer.ts";
import type { Timing } from "../timing/types.ts";
import { assumptionsSlot } from "./assumptions.ts";
import { type Dialect, STANDARD_DIALECT } from "./dialect.ts";
import { type CellIdentity, type Groundwork, Journal } from "./journal.ts";
import { LibraryShelf } from "./library-shelf.ts";
import { changesOfSetup, type RuleSettings, type Setup, setupOf } from "./setup.ts";
import type { Slot } from "./slot.ts";

/** One named set of constraints. */
export interface Mode {
  readonly name: string;
  readonly constraints: Constraints;
  dialect: Dialect;
}

/** A mode at a corner. Scenes have a corner each. */
export interface Scene {
  readonly name: string;
  readonly modeName: string;
  readonly corner: Corner;
  /** Those that its definition named. Its corner also has the libraries that were read for it. */
  readonly chosenLibraries?: Corner["libraries"];
  /** The one scene there is until the user defines any. It follows the current mode. */
  readonly isImplicit?: boolean;
}

/** What gives a command's words their meaning. */
export interface Context {
  readonly modeName: string;
  /** The scene that the user chose for results about one. */
  readonly sceneName?: string;
  /** The module instance that names are looked up in, and its full name ("" for the top). */
  readonly instance: number;
  readonly instancePath: string;
  readonly separator: string;
  /** Those that the user chose; the rest are the first library's. */
  readonly units: Partial<Units>;
}

interface State {
  readonly netlist: Netlist | undefined;
  readonly modes: readonly Mode[];
  readonly scenes: readonly Scene[];
  /** The implicit scene's corner, which a new scene starts from. */
  readonly baseCorner: Corner;
  readonly context: Context;
  readonly rules: RuleSettings;
  readonly designSlots: Map<Slot<unknown>, unknown>;
}

type Design = Pick<State, "netlist" | "designSlots">;

export const DEFAULT_NAME = "default";
const OWN_UNITS: Units = { time: 1, capacitance: 1, resistance: 1, voltage: 1, current: 1e-3, power: 1 };

export function emptyCorner(name: string): Corner {
  return { name, libraries: [[], []], parasitics: [undefined, undefined] };
}

/** One design with its libraries, constraints and timing. Everything that a cell owns changes through `journal`. */
export class Session {
  readonly monitor: Monitor;
  readonly journal: Journal;
  readonly shelf: LibraryShelf = new LibraryShelf(this);
  /** To hand to every reader and writer of files. */
  readonly files: { readonly monitor: Monitor; readonly inputs: InputLog };
  /** The clocks that the dialect added when it last completed the constraints. */
  impliedClocks: ReadonlySet<string> = new Set();
  private state: State;
  /** What there was when the running cell began. */
  private running: { readonly setup: Setup; readonly hadDesign: boolean } | undefined;
  private stateBehindScratch: State | undefined;
  private readonly sessionSlots = new Map<Slot<unknown>, unknown>();
  private timers = new WeakMap<Corner, { readonly constraints: Constraints; readonly timing: Timing }>();

  constructor(monitor: Monitor = silentMonitor, inputs = new InputLog()) {
    this.monitor = monitor;
    this.files = { monitor, inputs };
    this.journal = new Journal(
      (warning) => monitor.warn(warning),
      () => this.completeModes(),
    );
    const corner = emptyCorner(DEFAULT_NAME);
    this.state = {
      netlist: undefined,
      baseCorner: corner,
      rules: new Map(),
      modes: [this.newMode(DEFAULT_NAME, new Map())],
      scenes: [{ name: DEFAULT_NAME, modeName: DEFAULT_NAME, corner, isImplicit: true }],
      context: { modeName: DEFAULT_NAME, instance: TOP, instancePath: "", separator: "/", units: {} },
      designSlots: new Map(),
    };
  }

  get isLinked(): boolean {
    return this.state.netlist !== undefined;
  }

  /** The netlist, if there is one. */
  get linked(): Netlist | undefined {
    return this.state.netlist;
  }

  /** In the order read. */
  get libraries(): readonly Library[] {
    return this.shelf.libraries;
  }

  get baseCorner(): Corner {
    return this.state.baseCorner;
  }

  get netlist(): Netlist {
    if (this.state.netlist) return this.state.netlist;
    if (this.journal.isBeforeLink)
      throw new InputError("No design is linked at this cell's place", {
        fix: "It first ran before the cell that links the design, and keeps that place. Use a new cell.",
      });
    throw new InputError("No design is linked", {
      fix:
        this.dialect.adviseWithoutDesign?.(this) ??
        "Load one first: read_liberty, read_verilog and link_design, or open_project.",
    });
  }

  get modes(): readonly Mode[] {
    return this.state.modes;
  }

  /** The mode that constraint commands act on. */
  get mode(): Mode {
    return this.findMode(this.context.modeName);
  }

  get constraints(): Constraints {
    return this.mode.constraints;
  }

  get dialect(): Dialect {
    return this.mode.dialect;
  }

  get scenes(): readonly Scene[] {
    return this.state.scenes;
  }

  /** Where one scene is needed and none is named: that of the current mode which the user chose, else its first. */
  get scene(): Scene {
    const { modeName, sceneName } = this.context;
    const own = this.scenes.filter((scene) => scene.modeName === modeName);
    return own.find(({ name }) => name === sceneName) ?? own[0] ?? { ...this.scenes[0], modeName };
  }

  get context(): Context {
    return this.state.context;
  }

  /** The size of each unit of commands and reports, in ours: divide by it to show a figure. */
  get units(): Units {
    return { ...(this.shelf.units ?? OWN_UNITS), ...this.context.units };
  }

  findMode(name: string): Mode {
    return named("mode", this.modes, name);
  }

  findScene(name: string): Scene {
    return named("scene or corner", this.scenes, name);
  }

  /** A scene's timing, up to date with every cell. Ask again after any change: do not keep it. */
  timing(scene?: Scene): Timing {
    this.journal.settle();
    this.get(assumptionsSlot).tell(this.monitor);
    const { modeName, corner } = scene ?? this.scene;
    const { constraints } = this.findMode(modeName);
    const known = this.timers.get(corner);
    if (known?.constraints === constraints) return known.timing;
    const timing = this.timingOf(constraints, corner);
    this.timers.set(corner, { constraints, timing });
    return timing;
  }

  /** A new timer for constraints or a corner that no scene has. */
  timingOf(constraints: Constraints, corner: Corner): Timing {
    this.get(assumptionsSlot).tell(this.monitor);
    return new Timer(this.netlist, constraints, corner, this.monitor);
  }

  /** Whether a slack of the linked design has been worked out. */
  get hasTimed(): boolean {
    return this.scenes.some(({ corner }) => this.timers.get(corner)?.timing.hasRun);
  }

  /** After a forced termination: aborts the open cell and forgets all derived timing, which may be half done. */
  recover(): void {
    this.state = this.stateBehindScratch ?? this.state;
    this.stateBehindScratch = undefined;
    this.journal.recover();
    this.abortCell();
    this.timers = new WeakMap();
  }

  get<Value>(slot: Slot<Value>): Value {
    const slots = this.slotsFor(slot);
    if (!slots.has(slot)) slots.set(slot, slot.create(this));
    return slots.get(slot) as Value;
  }

  /** Inside a change, this is withdrawn with it. */
  set<Value>(slot: Slot<Value>, value: Value): void {
    const slots = this.slotsFor(slot);
    const [had, before] = [slots.has(slot), slots.get(slot)];
    this.onUndo(() => (had ? slots.set(slot, before) : slots.delete(slot)));
    slots.set(slot, value);
  }

  /** Until `commitCell` or `abortCell`, changes and libraries belong to this cell and replace those of its last run. */
  beginCell(cell: CellIdentity): void {
    const hadDesign = this.isLinked;
    this.journal.begin(cell);
    this.shelf.beginCell(cell);
    this.running = { setup: setupOf(this.state), hadDesign };
    if (this.journal.isBeforeLink) this.state = { ...this.state, netlist: undefined, designSlots: new Map() };
  }

  commitCell(): void {
    this.shelf.dropLastRun();
    this.journal.commit();
    this.shelf.endCell(true);
    this.running = undefined;
  }

  abortCell(): void {
    // With no design to go back to, what was read stands, as the first link does.
    this.shelf.endCell(!this.running?.hadDesign);
    this.running = undefined;
    this.journal.abort();
  }

  /** For a widget, which acts between cells: each call replaces the changes of the last one with this id. */
  asCell<Result>(id: string, action: () => Result): Result {
    if (this.journal.hasOpenCell) return action();
    this.journal.begin({ id });
    try {
      const result = action();
      this.journal.commit();
      return result;
    } finally {
      this.journal.abort();
    }
  }

  /** Inside a change: how to take back what was just done. */
  onUndo(undo: () => void): void {
    this.journal.record(undo);
  }

  /**
   * Makes `apply` part of the running cell. It runs again whenever an earlier cell does, so it should be
   * quick. It is dropped if the design is linked again; `what` ("the parasitics") names it in that warning.
   */
  change(what: string, apply: () => void): void {
    this.journal.change({ apply, perishable: what });
  }

  /** Gives a corner new parasitics, annotations or delay factors, as part of the running cell. */
  changeCorner(corner: Corner, what: string, fields: Partial<Omit<Corner, "name">>): void {
    const { name } = corner;
    this.change(what, () => this.assign(this.findScene(name).corner, fields));
  }

  /** Inside a change: assigns fields, undoably. */
  assign<Target extends object>(target: Target, fields: Partial<Target>): void {
    const before = Object.fromEntries(Object.keys(fields).map((key) => [key, target[key as keyof Target]]));
    this.onUndo(() => Object.assign(target, before));
    Object.assign(target, fields);
  }

  /** Starts on a new netlist, with no constraints, parasitics or annotations. Later cells' constraints follow by name. */
  link(netlist: Netlist | undefined): void {
    const design: Design = { netlist, designSlots: new Map() };
    this.journal.link(!this.isLinked, () => {
      const { state, running } = this;
      this.update(this.startingOn(design, state));
      return running && this.groundwork(design, running.setup, setupOf(state));
    });
  }

  /** The link itself, and what its cell did to the setup before it. A method, so that it holds no earlier design. */
  private groundwork(design: Design, before: Setup, after: Setup): Groundwork {
    const own = changesOfSetup(before, after);
    return {
      perishable: "the design that the cell linked",
      undo: () => this.setState(this.startingOn(design, this.state, before)),
      apply: () => {
        const setup = setupOf(this.state);
        this.onUndo(() => this.setState(this.startingOn(design, this.state, setup)));
        this.setState(this.startingOn(design, this.state, own(setup)));
      },
    };
  }

  private startingOn(design: Design, state: State, { scenes, units, rules } = setupOf(state)): State {
    const baseCorner = emptyCorner(DEFAULT_NAME);
    const modeNames = new Set([DEFAULT_NAME, ...scenes.map((scene) => scene.modeName)]);
    return {
      ...design,
      baseCorner,
      rules,
      scenes: scenes.map((scene) => ({ ...scene, corner: scene.isImplicit ? baseCorner : emptyCorner(scene.name) })),
      modes: [...modeNames].map((name) => this.newMode(name, rules)),
      context: { ...state.context, units, modeName: DEFAULT_NAME, instance: TOP, instancePath: "" },
    };
  }

  /** Another session on a netlist, with the same libraries, units, switches and log of files, and no constraints. */
  sibling(netlist: Netlist, monitor: Monitor): Session {
    const sibling = new Session(monitor, this.files.inputs);
    const { rules, context, scenes } = this.state;
    sibling.shelf.copyFrom(this.shelf);
    sibling.state = {
      ...sibling.state,
      rules,
      context: { ...sibling.context, units: context.units },
      scenes: scenes.map((scene) => ({ ...scene, modeName: DEFAULT_NAME })),
    };
    sibling.link(netlist);
    return sibling;
  }

  /** Leaves no design, so that the previous one cannot answer for a project that has none. */
  unlink(): void {
    this.link(undefined);
  }

  /** Inside a change: sets a switch of the analysis for every mode, also those of designs linked later. */
  setRule<Name extends keyof TimingRules>(name: Name, value: TimingRules[Name], origin: Origin): void {
    const setting = { value, origin };
    this.update({ rules: new Map([...this.state.rules, [name, setting]]) });
    for (const { constraints } of this.modes) constraints.ruleSettings.set(name, setting);
  }

  /** Inside a change. */
  setScenes(scenes: readonly Scene[]): void {
    this.update({ scenes });
  }

  /** Inside a change: the mode of this name, made if there is none. A new one follows the vendor's rules that the current one does. */
  ensureMode(name: string): Mode {
    if (!this.modes.some((mode) => mode.name === name))
      this.update({ modes: [...this.modes, { ...this.newMode(name), dialect: this.dialect }] });
    return this.findMode(name);
  }

  /** Inside a change: makes a mode the current one, and first makes it if it is new. */
  enterMode(modeName: string): void {
    this.ensureMode(modeName);
    this.setContext({ modeName });
    this.setScenes(this.scenes.map((scene) => (scene.isImplicit ? { ...scene, modeName } : scene)));
  }

  /** Inside a change. */
  setContext(fields: Partial<Context>): void {
    this.update({ context: { ...this.context, ...fields } });
  }

  /** Puts the current mode under a dialect, as part of the running cell. */
  setDialect(dialect: Dialect): void {
    this.journal.change({
      apply: (isReplay) => {
        this.assign(this.mode, { dialect });
        const { time = OWN_UNITS.time, ...units } = this.context.units;
        if (!dialect.isInNanoseconds || time === OWN_UNITS.time) return;
        this.setContext({ units });
        if (!isReplay) this.monitor.note({ message: `${dialect.title} is in ns, so set_cmd_units -time ends here.` });
      },
    });
  }

  /** Runs `action` with constraint commands acting on a mode of its own, which no cell owns and no scene has. */
  inScratchMode(action: () => void, dialect = STANDARD_DIALECT): Mode {
    const { state, stateBehindScratch } = this;
    this.stateBehindScratch ??= state;
    const mode: Mode = { ...this.newMode("scratch"), dialect };
    const context = { ...state.context, modeName: mode.name, instance: TOP, instancePath: "" };
    const scenes = state.scenes.map((scene) => ({ ...scene, modeName: mode.name, corner: { ...scene.corner } }));
    this.state = { ...state, modes: [mode], context, scenes };
    try {
      this.journal.unrecorded(() => {
        action();
        this.completeModes();
      });
    } finally {
      mode.constraints.recordInto(undefined);
      this.state = state;
      this.stateBehindScratch = stateBehindScratch;
    }
    return mode;
  }

  private update(fields: Partial<State>): void {
    const before = this.state;
    this.onUndo(() => this.setState(before));
    this.setState({ ...before, ...fields });
  }

  private setState(state: State): void {
    const hasNewScenes = state.scenes !== this.state.scenes;
    this.state = state;
    if (hasNewScenes) this.shelf.supplyCorners();
  }

  private slotsFor(slot: Slot<unknown>): Map<Slot<unknown>, unknown> {
    return slot.lifetime === "design" ? this.state.designSlots : this.sessionSlots;
  }

  private newMode(name: string, rules = this.state.rules): Mode {
    const constraints = new Constraints();
    for (const [rule, setting] of rules) constraints.ruleSettings.set(rule, setting);
    constraints.recordInto(this.journal);
    return { name, constraints, dialect: STANDARD_DIALECT };
  }

  private completeModes(): void {
    const { modeName } = this.context;
    const implied = new Set<string>();
    const assumptions: Diagnostic[] = [];
    for (const mode of this.modes) {
      const { rules = {}, title, complete } = mode.dialect;
      const { ruleSettings } = mode.constraints;
      const origin: Origin = { location: {}, text: `the rules of ${title}`, implied: "default" };
      for (const [name, value] of Object.entries(rules) as [keyof TimingRules, TimingRules[keyof TimingRules]][]) {
        if (!ruleSettings.has(name)) ruleSettings.set(name, { value, origin });
      }
      if (!complete || !this.isLinked) continue;
      this.setContext({ modeName: mode.name });
      assumptions.push(...complete(this, mode));
      this.setContext({ modeName });
      for (const clock of mode.constraints.clocks.values()) if (clock.origin.implied) implied.add(clock.name);
    }
    if (!this.stateBehindScratch) this.impliedClocks = implied;
    this.get(assumptionsSlot).update(assumptions);
  }
}

function named<Item extends { readonly name: string }>(noun: string, items: readonly Item[], name: string): Item {
  const found = items.find((item) => item.name === name);
  if (found) return found;
  const names = items.map((item) => item.name);
  throw new InputError(`There is no ${noun} "${name}"`, {
    fix: didYouMean(name, names) ?? `Defined: ${names.join(", ")}.`,
  });
}
