import { afterAll } from "vitest";
import { Scratch } from "./scratch.ts";

/** Call it at the top of a test file or a `describe`: the folder goes when those tests end. */
export function suiteScratch(prefix?: string): Scratch {
  const scratch = new Scratch(prefix);
  afterAll(() => scratch.remove());
  return scratch;
}
