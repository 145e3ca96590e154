import { builtCommand } from "./built.ts";

/** Builds before any test file starts, so that no two of them do it at once. */
export default function setup(): void {
  builtCommand();
}
