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

/** For a result about one scene: the one named, else the current mode's first. */
export function selectScene({ scenes }: SceneChoice, { session }: { readonly session: Session }): Scene {
  if (scenes && scenes.length !== 1) throw new InputError("This command takes one scene at a time");
  return scenes ? session.findScene(scenes[0]) : session.scene;
}
