import { isDeepStrictEqual } from "node:util";
import type { Origin, Quad, Setting } from "../../../constraints/model.ts";
import { type Slip, slipsOf } from "../../../constraints/slips.ts";
import type { Units } from "../../../design/library/library.ts";
import { NONE, TOP } from "../../../design/netlist/netlist.ts";
import { EARLY, EDGES, LATE } from "../../../support/edges.ts";
import { groupBy } from "../../../support/multimap.ts";
import { listed } from "../../../support/wording.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { pathOptionsText } from "../suggestions.ts";
import { cite, ns, word } from "../wording.ts";
import { areInOneFile, type Flaw, merged, type Rule } from "./rule.ts";

/** Every setting that has a min and a max: what it is, on what, and its slots. */
function* ranges({ netlist, constraints }: SceneDesign): Iterable<[string, string, Quad | undefined]> {
  const name = (pin: number): string => netlist.pinName(pin);
  for (const way of ["input", "output"] as const) {
    for (const [pin, delays] of constraints[`${way}Delays`].entries())
      for (const each of delays) yield [`${way} delay`, name(pin), each.delays];
  }
  for (const { clock, pin, network, source } of constraints.clockLatencies.values()) {
    const object = pin === undefined ? (clock ?? "") : name(pin);
    yield ["latency", object, network];
    yield [
      "source latency",
      object,
      [...EDGES.map((edge) => source[EARLY][edge]), ...EDGES.map((edge) => source[LATE][2 + edge])],
    ];
  }
  for (const [clock, slews] of constraints.clockSlews.entries()) yield ["slew", clock, slews];
  for (const [pin, { slew, resistance }] of constraints.portDrives.entries()) {
    yield ["slew", name(pin), slew];
    yield ["drive resistance", name(pin), resistance];
  }
  for (const [pin, load] of constraints.portLoads.entries())
    for (const quad of [load.pin, load.wire]) yield ["load", name(pin), quad];
  for (const { factors, isIncrement, instance, cell, net } of constraints.derates.values()) {
    const isGlobal = (instance ?? cell ?? net) === undefined;
    for (const { clock, data } of isIncrement
      ? []
      : [factors.cell_delay, factors.net_delay].filter((each) => each !== undefined)) {
      for (const quad of [clock, data]) {
        const given = quad.find(Boolean);
        // For the whole design, a factor that is not given is 1.
        const unset = given && isGlobal ? { value: 1, origin: given.origin } : undefined;
        yield ["derating", netlist.cellOf(TOP).name, [0, 1, 2, 3].map((slot) => quad[slot] ?? unset)];
      }
    }
  }
}

function* rangeFlaws(scene: SceneDesign): Iterable<Flaw> {
  for (const [what, object, quad = []] of ranges(scene)) {
    const edge = EDGES.find((each) => (quad[each]?.value ?? -Infinity) > (quad[2 + each]?.value ?? Infinity));
    if (edge === undefined) continue;
    const [least, most] = [quad[edge], quad[2 + edge]] as Setting[];
    yield {
      object,
      severity: "warning",
      origin: least.origin,
      message: (names) =>
        `The min ${what} of ${listed(names)} is greater than the max${most.origin === least.origin ? "" : ` that ${cite(most.origin)} gives`}: one of the two checks is optimistic.`,
      witness: `min ${Number(least.value.toPrecision(6))} > max ${Number(most.value.toPrecision(6))}`,
    };
  }
}

const badRange: Rule = {
  name: "bad-range",
  summary: "A min is greater than its max.",
  *check(scene) {
    yield* merged(rangeFlaws(scene));
    const limits = [...scene.constraints.exceptions.values()].flatMap((each) =>
      each.effect.kind === "path_delay" ? { ...each, delay: each.effect.delay } : [],
    );
    for (const group of groupBy(limits, (each) =>
      JSON.stringify([each.from, each.throughs, each.to, each.endEdge]),
    ).values()) {
      const [least, most] = [EARLY, LATE].map((side) => group.find((each) => each.side === side));
      if (!least || !most || least.delay <= most.delay) continue;
      yield {
        severity: "warning",
        message: `The min delay, ${ns(least.delay)}, is greater than the max delay of ${cite(most.origin)}, ${ns(most.delay)}: no path can meet both.`,
        origin: least.origin,
        objects: [],
        command: `set_min_delay <delay> ${pathOptionsText(scene, least)}`,
      };
    }
  },
};

function lostClock({ netlist, constraints }: SceneDesign, { lost, by, origin }: Slip & { kind: "clock" }): Flaw {
  const found = { object: lost.name, origin };
  if (lost.name !== by) {
    const message = `${by} replaces the clock ${lost.name} of ${cite(lost.origin)}, whose checks and constraints are lost.`;
    return { ...found, severity: "warning", message, command: `${origin.text} -add` };
  }
  const now = constraints.clocks.get(by);
  const left = lost.pins.filter((pin) => !now?.pins.includes(pin)).map((pin) => netlist.pinName(pin));
  const contradicts = areInOneFile(origin, lost.origin) && !isDeepStrictEqual(now?.shape, lost.shape);
  return {
    ...found,
    severity: left.length > 0 || contradicts ? "warning" : "info",
    message: `This defines ${by} again, in place of ${cite(lost.origin)}${left.length > 0 ? `, and so takes it off ${listed(left)}` : ""}.`,
  };
}

function overwriting(scene: SceneDesign, slip: Slip): Flaw[] {
  const { origin } = slip;
  if (slip.kind === "units" || slip.kind === "dropped" || slip.kind === "exception") return [];
  if (slip.kind === "clock") return slip.lost.origin.implied ? [] : [lostClock(scene, slip)];
  const lost = slip.lost.delays.find(Boolean)?.origin;
  if (!lost || lost.implied) return [];
  const isForAll = ({ text }: Origin): boolean => /all_(in|out)puts/.test(text);
  const against = `${slip.lost.clockEdge ? "the falling edge of " : ""}${slip.lost.clock ?? "no clock"}`;
  return [
    {
      object: scene.netlist.pinName(slip.pin),
      // A delay for all ports and then others for a few is a common way to write it.
      severity: isForAll(lost) && !isForAll(origin) ? "info" : "warning",
      origin,
      message: (names) =>
        `This erases the ${slip.kind} delay of ${listed(names)} against ${against}, which ${cite(lost)} gave.`,
      command: `${origin.text} -add_delay`,
    },
  ];
}

const overwritten: Rule = {
  name: "overwritten",
  summary: "A clock or a port delay replaced another, for want of -add or -add_delay.",
  check: (scene) => merged(slipsOf(scene.constraints).flatMap((slip) => overwriting(scene, slip))),
};

/** No register of the design could switch within a period this much shorter than its own delay. */
const IMPLAUSIBLE_RATIO = 5;

const units: Rule = {
  name: "units",
  summary: "The constraints' units differ from the library's, or a period is far too short for it.",
  *check(scene) {
    const { netlist, timing } = scene;
    const library = netlist.cells.find((cell) => cell.library)?.library;
    for (const { quantity, stated, actual, origin } of slipsOf(scene.constraints).filter(
      (slip) => slip.kind === "units",
    )) {
      const message = `The constraints say that their ${quantity} unit is ${stated}, but they are read in ${actual}.`;
      yield {
        severity: "error",
        message,
        origin,
        objects: [quantity],
        command: `set_cmd_units -${quantity} ${stated}`,
      };
    }
    const differing = (Object.keys(scene.units ?? {}) as (keyof Units)[]).filter(
      (name) => library && scene.units?.[name] !== library.units[name],
    );
    if (library && differing.length > 0) {
      const message = `Commands are read in other units of ${listed(differing)} than those of the library ${library.name}. Another tool would take the same figures in the library's.`;
      yield { severity: "info", message, objects: differing, command: "report_units" };
    }
    const delays = netlist.cells.flatMap(({ arcs }) =>
      arcs.flatMap(({ role, delay }) => (role === "register" && delay ? delay.values[0] : [])),
    );
    const fastest = delays.reduce((least, delay) => Math.min(least, delay), Infinity);
    for (const { name, period, definition } of timing.clocks().filter((clock) => !clock.master && delays.length > 0)) {
      if (period * IMPLAUSIBLE_RATIO > fastest) continue;
      yield {
        severity: "warning",
        message: `The period of ${name} is ${ns(period)}, but the fastest register needs ${ns(fastest)} to switch. It was probably written in other units than the library's.`,
        origin: definition.origin,
        objects: [name],
        command: "report_units",
      };
    }
  },
};

const SLASH = 0x2f;

const nameAmbiguous: Rule = {
  name: "name-ambiguous",
  summary: "Two instances have the same full name, because one has the separator inside its own.",
  *check({ netlist }) {
    if (netlist.scopes.size < 2) return;
    const { bytes, starts } = netlist.names;
    const twins: string[] = [];
    let example = "";
    for (let instance = TOP + 1; instance < netlist.instanceCount; instance++) {
      const symbol = netlist.instanceSymbol[instance];
      if (
        netlist.instanceCell[instance] === NONE ||
        !bytes.subarray(starts[symbol], starts[symbol + 1]).includes(SLASH)
      )
        continue;
      const parts = netlist.localInstanceName(instance).split("/");
      const twin = parts.reduce(
        (scope, part) => (netlist.scopes.has(scope) ? netlist.findInstance(part, scope) : NONE),
        netlist.instanceParent[instance],
      );
      if (twin === NONE) continue;
      twins.push(netlist.instanceName(instance));
      example ||= [netlist.instanceName(netlist.instanceParent[instance]).replaceAll("/", "@"), parts.join("/")]
        .filter(Boolean)
        .join("@");
    }
    if (twins.length === 0) return;
    yield {
      severity: "warning",
      message: (names) =>
        `${listed(names)} can mean an instance with a slash in its own name or one inside a module: a constraint may land on the wrong one.`,
      objects: twins,
      command: `get_cells -hsc @ ${word(example)}`,
    };
  },
};

export const valueRules = [overwritten, badRange, units, nameAmbiguous];
