import type { Exception, Origin } from "../../constraints/model.ts";
import type { Netlist } from "../../design/netlist/netlist.ts";
import { LATE } from "../../support/edges.ts";
import { describeLocation } from "../../support/errors.ts";
import { isPort } from "../reports/registers.ts";
import type { SceneDesign } from "../reports/scene.ts";

/** A time in a sentence: to the picosecond, and further only if that would hide it. */
export function ns(time: number): string {
  const rounded = Math.abs(time) < 5e-4 && Math.abs(time) > 1e-7 ? time.toPrecision(1) : time.toFixed(3);
  return `${Number(rounded)} ns`;
}

/** File and line, or cell and line: a constraint is a whole command, so its column says nothing. */
export function lineOf({ location }: Origin): string {
  return describeLocation({ ...location, column: undefined });
}

export function placeOf(origin: Origin): string {
  const { implied } = origin;
  return implied ? (implied === "default" ? "a default" : "derived") : lineOf(origin) || "no known place";
}

/** A command's name with its place: "set_false_path (top.sdc:12)". */
export function cite(origin: Origin, name = origin.text.trim().split(/\s/)[0]): string {
  return origin.implied ? origin.text : `${name} (${placeOf(origin)})`;
}

export const EXCEPTION_NOUNS = {
  false_path: "a false path",
  path_delay: "a max or min delay",
  multicycle: "a multicycle",
  group: "a path group",
};

export function commandOf({ effect, side }: Exception): string {
  if (effect.kind === "path_delay") return side === LATE ? "set_max_delay" : "set_min_delay";
  return { false_path: "set_false_path", multicycle: "set_multicycle_path", group: "group_path" }[effect.kind];
}

export function citeException(exception: Exception): string {
  return cite(exception.origin, commandOf(exception));
}

/** Names as one inert word of a suggested command. Bus bits keep their bare brackets, as people write them. */
export function listOf(names: readonly string[]): string {
  if (names.length === 1 && /^[\w/.:-]+$/.test(names[0])) return names[0];
  // Tcl joins the lines at a backslash and a line feed even between braces, so a wildcard stands for that.
  return `{${names.map((name) => name.replace(/[\n\r]/g, "?").replace(/[\s{}"\\]/g, "\\$&")).join(" ")}}`;
}

export function word(name: string): string {
  return listOf([name]);
}

export function query(command: string, names: readonly string[]): string {
  return `[${command} ${listOf(names)}]`;
}

export function pinQuery(netlist: Netlist, pins: readonly number[]): string {
  const names = pins.map((pin) => netlist.pinName(pin));
  return query(isPort(netlist, pins[0]) ? "get_ports" : "get_pins", names);
}

export function clockQuery(...names: string[]): string {
  return query("get_clocks", names);
}

/** A time in a suggested command, in the user's unit. */
export function timeWord({ units }: SceneDesign, time: number): string {
  return String(Number((time / (units?.time ?? 1)).toPrecision(6)));
}
