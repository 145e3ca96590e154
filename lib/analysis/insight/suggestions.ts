import type { Exception, PathPoints } from "../../constraints/model.ts";
import { NONE } from "../../design/netlist/netlist.ts";
import { LATE } from "../../support/edges.ts";
import { rootOf } from "../../timing/clocks/relations.ts";
import type { Clock } from "../../timing/types.ts";
import { isPort } from "../reports/registers.ts";
import type { SceneDesign } from "../reports/scene.ts";
import { censusOf } from "./census.ts";
import { clockNetwork, clocksOn, isImpossiblePair, lineage, liveInputs, shareSource } from "./clock-relations.ts";
import type { SimulatedWaveform } from "./clock-simulation.ts";
import { clockQuery, commandOf, listOf, pinQuery, timeWord, word } from "./wording.ts";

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

/** Clocks that meet both at a mux and off it are told apart by clocks at the mux's output. */
export function groupingCommand(scene: SceneDesign, a: Clock, b: Clock, kind: "asynchronous" | "exclusive"): string {
  const groups = (clocks: readonly Clock[]): string =>
    clocks.map((clock) => `-group ${clockQuery(...familyOf(scene, clock))}`).join(" ");
  if (kind === "asynchronous") return `set_clock_groups -asynchronous ${groups([rootOf(a), rootOf(b)])}`;
  if (shareSource(a, b)) {
    const sharing = (clock: Clock, other: Clock): Clock =>
      lineage(clock).findLast((each) => shareSource(each, other)) ?? clock;
    return `set_clock_groups -physically_exclusive ${groups([sharing(a, b), sharing(b, a)])}`;
  }
  const sides = [familyOf(scene, a), familyOf(scene, b)];
  const meetElsewhere = censusOf(scene).crossings.some((path) => {
    const [launch, capture] = [path.launch, path.capture].map((event) =>
      sides.findIndex((names) => names.includes(event?.clock.name ?? "")),
    );
    const isInside = path.launch?.pin !== NONE && path.capture?.pin !== NONE;
    return launch >= 0 && capture >= 0 && launch !== capture && isInside && !isImpossiblePair(scene, path);
  });
  if (!meetElsewhere && rootOf(a) !== rootOf(b)) return `set_clock_groups -logically_exclusive ${groups([a, b])}`;
  const { netlist } = scene;
  const carries = (pin: number, clock: Clock): boolean => clocksOn(scene, pin).includes(clock);
  const inputFor = (output: number, clock: Clock, other: Clock): number | undefined =>
    liveInputs(scene, output).find((pin) => carries(pin, clock) && !carries(pin, other));
  const mux = clockNetwork(scene).find((pin) => inputFor(pin, a, b) !== undefined && inputFor(pin, b, a) !== undefined);
  const place = (pin: number | undefined, role: string): string =>
    pin === undefined ? role : pinQuery(netlist, [pin]);
  const generate = (clock: Clock, other: Clock): string =>
    `create_generated_clock -name ${word(`${clock.name}_muxed`)} -add -combinational -divide_by 1 -master_clock ${word(clock.name)} -source ${place(mux === undefined ? undefined : inputFor(mux, clock, other), "<mux input>")} ${place(mux, "<mux output>")}`;
  return [
    generate(a, b),
    generate(b, a),
    `set_clock_groups -physically_exclusive -group ${word(`${a.name}_muxed`)} -group ${word(`${b.name}_muxed`)}`,
  ].join("\n");
}

/** The options of `create_generated_clock` that make this waveform. */
export function ratioOptions({ rise, fall, period }: SimulatedWaveform): string {
  if (period === 2) return rise === 0 ? "-divide_by 1" : "-divide_by 1 -invert";
  return rise === 0 && period % 4 === 0 && fall === period / 2
    ? `-divide_by ${period / 2}`
    : `-edges {${rise + 1} ${fall + 1} ${rise + period + 1}}`;
}

/** The exception as a command again, on other points if they are given. */
export function exceptionCommand(scene: SceneDesign, exception: Exception, points: Partial<Exception> = {}): string {
  const { effect, side } = exception;
  const value =
    effect.kind === "multicycle"
      ? `${effect.multiplier} `
      : effect.kind === "path_delay"
        ? `${timeWord(scene, effect.delay)} `
        : "";
  const check = side === undefined || effect.kind === "path_delay" ? "" : side === LATE ? "-setup " : "-hold ";
  const counting = effect.kind === "multicycle" && effect.countedOn ? `-${effect.countedOn} ` : "";
  return `${commandOf(exception)} ${value}${check}${counting}${pathOptionsText(scene, { ...exception, ...points })}`;
}
