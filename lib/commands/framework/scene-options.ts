import type { Scene, Session } from "../../session/session.ts";
import { InputError } from "../../support/errors.ts";
import { arg } from "./argument.ts";

/** Spread into a command's options; read with `selectScenes` or `selectScene`. */
export const sceneOptions = {
  scenes: arg.list(arg.text("Only these scenes or corners")).alias("scene", "corner", "corners"),
};

interface SceneChoice {
  readonly scenes?: readonly string[];
}

/** Those named, else all: a result is then the worst of them. */
export function selectScenes({ scenes }: SceneChoice, { session }: { readonly session: Session }): readonly Scene[] {
  if (scenes?.length === 0) throw new InputError("The list of scenes is empty");
  return scenes ? scenes.map((name) => session.findScene(name)) : session.scenes;
}

/** For a result about one scene: the one named, else the current one, with a note if there are others. */
export function selectScene({ scenes }: SceneChoice, { session }: { readonly session: Session }): Scene {
  if (scenes && scenes.length !== 1) throw new InputError("This command takes one scene at a time");
  if (scenes) return session.findScene(scenes[0]);
  if (session.scenes.length > 1 && session.context.sceneName !== session.scene.name) {
    session.monitor.note({
      message: `This is about scene ${session.scene.name} alone.`,
      fix: `-scenes or set_scene chooses among ${session.scenes.map(({ name }) => name).join(", ")}.`,
    });
  }
  return session.scene;
}
