import type { Exception, PathPoints } from "../../constraints/model.ts";
import type { Clock } from "../../timing/types.ts";
import { isPort } from "../reports/registers.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { lineage, rootOf, shareSource } from "./clock-relations.ts";
import { clockQuery, listOf, word } from "./wording.ts";

const MOST_NAMES = 12;

/** A list of the first few of some names, with a place left for the rest. */
export function shortList(names: readonly string[]): string {
  return listOf(names.length > MOST_NAMES ? [...names.slice(0, MOST_NAMES), "<more>"] : names);
}

export function shortQuery(command: string, names: readonly string[]): string {
  return `[${command} ${shortList(names)}]`;
}

function pointsText({ netlist }: SceneDesign, { pins, instances, nets, clocks }: PathPoints): string {
  const named = (wantsPorts: boolean): string[] =>
    pins.filter((pin) => isPort(netlist, pin) === wantsPorts).map((pin) => netlist.pinName(pin));
  const kinds: [string, readonly string[]][] = [
    ["get_clocks", clocks],
    ["get_ports", named(true)],
    ["get_cells", instances.map((instance) => netlist.instanceName(instance))],
    ["get_pins", named(false)],
    ["get_nets", nets.map((net) => netlist.netName(net))],
  ];
  const queries = kinds.filter(([, names]) => names.length > 0).map(([command, names]) => shortQuery(command, names));
  return queries.length === 1 ? queries[0] : `[list ${queries.join(" ")}]`;
}

/** An exception's -from, -through and -to, written out. */
export function pathOptionsText(
  scene: SceneDesign,
  { from, throughs, to, endEdge }: Pick<Exception, "from" | "throughs" | "to" | "endEdge">,
): string {
  const option = (name: string, points: PathPoints | undefined): string[] =>
    points ? [`-${["rise_", "fall_", ""][points.edge ?? 2]}${name} ${pointsText(scene, points)}`] : [];
  const edge = endEdge === undefined ? [] : [["-rise", "-fall"][endEdge]];
  return [
    ...edge,
    ...option("from", from),
    ...throughs.flatMap((points) => option("through", points)),
    ...option("to", to),
  ].join(" ");
}

/** The hold multicycle that puts the hold check back where it was before this setup multicycle. */
export function holdPartnerCommand(scene: SceneDesign, setup: Exception): string | undefined {
  const { effect } = setup;
  if (effect.kind !== "multicycle") return undefined;
  return `set_multicycle_path ${effect.multiplier - 1} -hold -${effect.countedOn ?? "end"} ${pathOptionsText(scene, setup)}`;
}

/** A clock and all that are generated from it. */
export function familyOf({ timing }: SceneDesign, clock: Clock): string[] {
  return timing.clocks().flatMap((other) => (lineage(other).includes(clock) ? other.name : []));
}

/** Clocks that only meet at a mux may also meet off it, so they are told apart by clocks at the mux's output. */
export function groupingCommand(scene: SceneDesign, a: Clock, b: Clock, kind: "asynchronous" | "exclusive"): string {
  const groups = (clocks: readonly Clock[]): string =>
    clocks.map((clock) => `-group ${clockQuery(...familyOf(scene, clock))}`).join(" ");
  if (kind === "asynchronous") return `set_clock_groups -asynchronous ${groups([rootOf(a), rootOf(b)])}`;
  if (shareSource(a, b)) {
    const sharing = (clock: Clock, other: Clock): Clock =>
      lineage(clock).findLast((each) => shareSource(each, other)) ?? clock;
    return `set_clock_groups -physically_exclusive ${groups([sharing(a, b), sharing(b, a)])}`;
  }
  const generate = ({ name }: Clock): string =>
    `create_generated_clock -name ${word(`${name}_muxed`)} -add -combinational -master_clock ${word(name)} -source <mux input> <mux output>`;
  return [
    generate(a),
    generate(b),
    `set_clock_groups -physically_exclusive -group ${word(`${a.name}_muxed`)} -group ${word(`${b.name}_muxed`)}`,
  ].join("\n");
}
