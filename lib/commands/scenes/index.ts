import { basename } from "node:path";
import type { Library } from "../../design/library/library.ts";
import { namedParasitics } from "../../session/named-parasitics.ts";
import { DEFAULT_NAME, emptyCorner, type Scene } from "../../session/session.ts";
import { didYouMean } from "../../support/suggest.ts";
import { list, TclError, toText, type Value } from "../../tcl/index.ts";
import { arg, type Call, type CommandGroup, defineCommand, PropertyHolder } from "../framework/index.ts";
import { namePattern } from "../objects/pattern.ts";
import { unknownProperty } from "../objects/properties.ts";

const defineCorners = defineCommand({
  name: "define_corners",
  role: "change",
  summary: "Names the corners, each a scene of the current mode, for read_liberty -corner and read_spef -corner.",
  example: "define_corners slow fast",
  positionals: { names: arg.list(arg.text("The corners")).required().repeated() },
  run({ names }, { session }) {
    const { modeName } = session.context;
    const old = (name: string): Scene | undefined => session.scenes.find((scene) => scene.name === name);
    const inherited = (name: string): Scene["corner"] => ({
      ...(old(DEFAULT_NAME)?.corner ?? emptyCorner(name)),
      name,
    });
    const unique = [...new Set(names.flat())];
    if (unique.length === 0) throw new TclError("define_corners: no corner is named");
    session.setScenes(unique.map((name) => old(name) ?? { name, modeName, corner: inherited(name) }));
  },
});

/** By name, or by the file that each was read from. */
function findLibraries(names: readonly string[], { session }: Call): Library[] {
  return names.map((name) => {
    const { libraries } = session;
    const found = libraries.filter(
      (each) => each.name === name || each.file === name || basename(each.file ?? "") === name,
    );
    if (found.length === 1) return found[0];
    if (found.length > 1)
      throw new TclError(`define_scene: ${found.length} libraries are called "${name}"`, {
        fix: "Name the file instead.",
      });
    const known = libraries.map((each) => each.name);
    throw new TclError(`define_scene: there is no library "${name}"`, {
      fix: didYouMean(name, known) ?? `Read: ${known.join(", ") || "none"}.`,
    });
  });
}

const libraryNames = (help: string): ReturnType<typeof arg.list<string | undefined>> => arg.list(arg.text(help));

const defineScene = defineCommand({
  name: "define_scene",
  role: "change",
  summary: "Defines a scene: one mode's constraints with one set of libraries and parasitics.",
  details:
    "The first scene that is defined replaces the default one. Results are the worst of all scenes unless -scenes chooses.",
  example: "define_scene slow -mode mission -liberty cells_slow",
  options: {
    mode: arg.text("By default the current mode"),
    liberty: libraryNames("The libraries, by name or by file"),
    liberty_min: libraryNames("Those for early delays"),
    liberty_max: libraryNames("Those for late delays"),
    spef: arg.text("The parasitics, as read_spef -name called them, or by their file"),
    spef_min: arg.text("Those for early delays"),
    spef_max: arg.text("Those for late delays"),
  },
  positionals: { name: arg.text("The scene").required() },
  run(args, call) {
    const { session } = call;
    const { name } = args;
    const modeName = session.ensureMode(args.mode ?? session.context.modeName).name;
    const old = session.scenes.find((scene) => scene.name === name);
    const base = old?.corner ?? session.baseCorner;
    const [early, late] = (["min", "max"] as const).map((bound, side) => {
      const libraries = args[`liberty_${bound}`] ?? args.liberty;
      const spef = args[`spef_${bound}`] ?? args.spef;
      return {
        libraries: libraries ? findLibraries(libraries, call) : (old?.chosenLibraries?.[side] ?? []),
        parasitics: spef === undefined ? base.parasitics[side] : namedParasitics(session, spef)[side],
      };
    });
    const corner = {
      ...base,
      name,
      parasitics: [early.parasitics, late.parasitics],
    } as const;
    const others = session.scenes.filter((scene) => !scene.isImplicit);
    const scene = { name, modeName, corner, chosenLibraries: [early.libraries, late.libraries] as const };
    session.setScenes(
      others.some((each) => each.name === name)
        ? others.map((each) => (each.name === name ? scene : each))
        : [...others, scene],
    );
  },
});

const setMode = defineCommand({
  name: "set_mode",
  aliases: ["current_mode", "create_mode"],
  role: "change",
  summary: "Chooses the set of constraints that later commands act on, and makes it if it is new.",
  details: "Until a scene is defined, reports are of the current mode.",
  example: "set_mode scan",
  positionals: { name: arg.text("The mode").required() },
  run: ({ name }, { session }) => session.enterMode(name),
});

const setScene = defineCommand({
  name: "set_scene",
  aliases: ["sta::set_cmd_scene", "sta::set_cmd_corner"],
  role: "change",
  summary: "Chooses the scene, and with it the mode, for reports that are about one scene.",
  example: "set_scene default",
  positionals: { name: arg.text("The scene or corner").required() },
  run({ name }, { session }) {
    session.enterMode(session.findScene(name).modeName);
    session.setContext({ sceneName: name });
  },
});

/** Its text is its name, so it serves wherever a name does; `$scene name` is how OpenSTA's scripts ask for that. */
class SceneObject extends PropertyHolder {
  readonly propertyNames = ["name", "full_name", "mode"];
  private readonly scene: Scene;

  constructor(scene: Scene) {
    super();
    this.scene = scene;
  }

  property(name: string): Value | undefined {
    if (name === "mode") return this.scene.modeName;
    return this.propertyNames.includes(name) ? this.scene.name : undefined;
  }

  override invoke([method = "name"]: readonly Value[]): Value {
    const value = this.property(toText(method));
    if (value === undefined) throw unknownProperty("scene", toText(method), this.propertyNames);
    return value;
  }

  toString(): string {
    return this.scene.name;
  }
}

const currentScene = defineCommand({
  name: "current_scene",
  aliases: ["sta::cmd_scene", "sta::cmd_corner"],
  summary: "Gives the scene that reports about one scene show.",
  example: "puts [current_scene]",
  run: (_, { session }) => new SceneObject(session.scene),
});

const pattern = arg.text("A name, with * and ? as wildcards").default("*");

const getModes = defineCommand({
  name: "get_modes",
  summary: "Gives the names of modes.",
  example: "get_modes",
  positionals: { pattern },
  run: (args, { session }) => list(session.modes.map(({ name }) => name).filter(namePattern(args.pattern).test)),
});

const getScenes = defineCommand({
  name: "get_scenes",
  aliases: ["get_corners", "sta::scenes", "sta::corners"],
  summary: "Gives scenes.",
  example: "foreach scene [get_scenes] { report_checks -scenes $scene }",
  options: { modes: arg.list(arg.text("Only the scenes of these modes")) },
  positionals: { pattern },
  run(args, { session }) {
    const modes = args.modes?.map((name) => session.findMode(name).name);
    const scenes = session.scenes.filter(({ modeName }) => modes?.includes(modeName) ?? true);
    const { test } = namePattern(args.pattern);
    return list(scenes.filter(({ name }) => test(name)).map((scene) => new SceneObject(scene)));
  },
});

export const group: CommandGroup = {
  title: "Corners, modes and scenes",
  commands: [defineCorners, defineScene, setMode, setScene, currentScene, getModes, getScenes],
};
