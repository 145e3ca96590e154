import type { Quad, Setting } from "../../../constraints/model.ts";
import { type Slip, slipsOf } from "../../../constraints/slips.ts";
import type { Units } from "../../../design/library/library.ts";
import { NONE, TOP } from "../../../design/netlist/netlist.ts";
import { EARLY, EDGES, LATE } from "../../../support/edges.ts";
import { summarizeNet } from "../../reports/pin-timing.ts";
import type { SceneDesign } from "../../reports/scene.ts";
import { groupBy } from "../census.ts";
import { pathOptionsText, shortQuery } from "../suggestions.ts";
import { cite, listed, ns, word } from "../wording.ts";
import type { Observation, Rule } from "./rule.ts";

interface Flaw extends Omit<Observation, "objects"> {
  readonly object: string;
}

/** One observation for each command, about all the objects that it was given. */
function merged(flaws: Iterable<Flaw>): Observation[] {
  return [...groupBy(flaws, ({ origin }) => JSON.stringify(origin)).values()].map((group) => ({
    ...group[0],
    objects: [...new Set(group.map(({ object }) => object))],
  }));
}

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
  for (const { factors, isIncrement } of constraints.derates.values()) {
    for (const { clock, data } of isIncrement
      ? []
      : [factors.cell_delay, factors.net_delay].filter((each) => each !== undefined)) {
      for (const quad of [clock, data]) yield ["derating", netlist.cellOf(TOP).name, quad];
    }
  }
}

function* rangeFlaws(scene: SceneDesign): Iterable<Flaw> {
  for (const [what, object, quad = []] of ranges(scene)) {
    const negative = what === "slew" ? quad.find((setting) => setting && setting.value < 0) : undefined;
    if (negative)
      yield {
        object,
        severity: "error",
        origin: negative.origin,
        message: (names) => `The slew of ${listed(names)} is negative.`,
      };
    const edge = EDGES.find((each) => (quad[each]?.value ?? -Infinity) > (quad[2 + each]?.value ?? Infinity));
    if (edge === undefined) continue;
    const [least, most] = [quad[edge], quad[2 + edge]] as Setting[];
    yield {
      object,
      severity: "warning",
      origin: least.origin,
      message: (names) =>
        `The min ${what} of ${listed(names)} is greater than the max that ${cite(most.origin)} gives: one of the two checks is optimistic.`,
      witness: `min ${Number(least.value.toPrecision(6))} > max ${Number(most.value.toPrecision(6))}`,
    };
  }
}

const badRange: Rule = {
  name: "bad-range",
  summary: "A min is greater than its max, or a slew is negative.",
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

const driverAmbiguous: Rule = {
  name: "driver-ambiguous",
  summary: "A driving cell has several inputs, or several libraries have it, and the command does not say which.",
  check({ netlist, constraints }) {
    const libraries = new Set(netlist.cells.flatMap(({ library }) => library ?? []));
    const flaws = [...constraints.portDrives.entries()].flatMap(([pin, drive]): Flaw[] => {
      const { value, origin } = drive.cell?.find(Boolean) ?? {};
      if (!value || !origin) return [];
      const { cell } = value;
      const isGiven = (option: string): boolean => new RegExp(`\\s-${option}`).test(origin.text);
      const portNames = (ports: readonly number[]): string[] =>
        [...new Set(ports)].map((port) => cell.ports[port].name);
      const arcs = cell.arcs.filter(
        ({ to, role }) => role !== "preset_clear" && (value.to ?? cell.ports[to].name) === cell.ports[to].name,
      );
      const inputs = portNames(arcs.map(({ from }) => from));
      const homes = [...new Set([cell.library, ...libraries])].flatMap((library) =>
        library?.cells.has(cell.name) ? library.name : [],
      );
      const [option, noun, choices] =
        inputs.length > 1 && !isGiven("fr")
          ? ["from_pin", "inputs", inputs]
          : ["library", "libraries", isGiven("libr") ? [] : homes];
      if (choices.length < 2) return [];
      return [
        {
          object: netlist.pinName(pin),
          severity: "warning",
          origin,
          message: `The driving cell ${cell.name} has the ${noun} ${listed(choices)}, and -${option} does not say which is meant. Tools choose differently.`,
          command: (names) =>
            `set_driving_cell -lib_cell ${word(cell.name)} ${value.to ? `-pin ${word(value.to)} ` : ""}-${option} ${word(choices[0])} ${shortQuery("get_ports", names)}`,
        },
      ];
    });
    return merged(flaws);
  },
};

const loadIgnored: Rule = {
  name: "load-ignored",
  summary: "A load on an input whose slew is fixed, or a fanout count beside a wire load, has no effect.",
  check({ netlist, constraints }) {
    const flaws = [...constraints.portLoads.entries()].flatMap(([pin, load]): Flaw[] => {
      const drive = constraints.portDrives.get(pin);
      const [capacitance, fanout] = [
        [...(load.pin ?? []), ...(load.wire ?? [])].find(Boolean),
        load.fanout?.find(Boolean),
      ];
      const object = netlist.pinName(pin);
      if (
        capacitance?.value &&
        netlist.portOf(pin).direction === "input" &&
        !drive?.cell?.some(Boolean) &&
        !drive?.resistance?.some(Boolean)
      ) {
        return [
          {
            object,
            severity: drive?.slew?.some(Boolean) ? "warning" : "info",
            origin: capacitance.origin,
            message: (names) =>
              `The load on the input ${listed(names)} has no effect: with no driving cell or resistance, the slew there is fixed.`,
            command: (names) => `set_driving_cell -lib_cell <cell> ${shortQuery("get_ports", names)}`,
          },
        ];
      }
      if (!fanout || (constraints.wireLoads.size > 0 && !load.wire?.some(Boolean))) return [];
      const why = capacitance ? "set_load gives the load itself" : "no wire load model turns it into a load";
      return [
        {
          object,
          severity: capacitance ? "warning" : "info",
          origin: fanout.origin,
          message: (names) => `The fanout count of ${listed(names)} has no effect: ${why}.`,
        },
      ];
    });
    return merged(flaws);
  },
};

const pinLoadTwice: Rule = {
  name: "pin-load-twice",
  summary: "A net's load is large enough to include its pins, which are counted again.",
  check(scene) {
    const flaws = [...scene.constraints.netLoads.entries()].flatMap(([net, loads]): Flaw[] => {
      const { value, origin } = loads[LATE] ?? loads[EARLY] ?? {};
      if (!value || value.subtractPinLoad) return [];
      const [pins] = summarizeNet(scene, net).pinCapacitance;
      if (pins === 0 || value.capacitance < pins) return [];
      return [
        {
          object: scene.netlist.netName(net),
          severity: "info",
          origin,
          message: (names) =>
            `The load on ${listed(names)} is added to that of the pins. If the figure is the net's total, they are counted twice.`,
          witness: `${Number(value.capacitance.toPrecision(4))} pF set, ${Number(pins.toPrecision(4))} pF of pins`,
          command: (names) => `set_load -subtract_pin_load <capacitance> ${shortQuery("get_nets", names)}`,
        },
      ];
    });
    return merged(flaws);
  },
};

function overwriting({ netlist }: SceneDesign, slip: Slip): Flaw[] {
  const { origin } = slip;
  if (slip.kind === "units" || slip.kind === "dropped") return [];
  if (slip.kind === "clock") {
    const { lost, by } = slip;
    const isRedefinition = lost.name === by;
    const message = isRedefinition
      ? `This defines ${by} again, in place of ${cite(lost.origin)}.`
      : `${by} replaces the clock ${lost.name} of ${cite(lost.origin)}, whose checks and constraints are lost.`;
    const command = isRedefinition ? undefined : `${origin.text} -add`;
    return lost.origin.implied
      ? []
      : [{ object: lost.name, severity: isRedefinition ? "info" : "warning", origin, message, command }];
  }
  const lost = slip.lost.delays.find(Boolean)?.origin;
  if (!lost || lost.implied) return [];
  const against = `${slip.lost.clockEdge ? "the falling edge of " : ""}${slip.lost.clock ?? "no clock"}`;
  return [
    {
      object: netlist.pinName(slip.pin),
      // A delay for all ports and then others for a few is a common way to write it.
      severity: /all_(in|out)puts/.test(lost.text) ? "info" : "warning",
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

export const valueRules = [overwritten, badRange, driverAmbiguous, loadIgnored, pinLoadTwice, units, nameAmbiguous];
