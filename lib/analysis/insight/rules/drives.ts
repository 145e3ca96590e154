import { NONE, TOP } from "../../../design/netlist/netlist.ts";
import { EARLY, LATE } from "../../../support/edges.ts";
import { listed } from "../../../support/wording.ts";
import { summarizeNet } from "../../reports/pin-timing.ts";
import { clockSourcePins } from "../../reports/setup-check.ts";
import { shortQuery } from "../suggestions.ts";
import { word } from "../wording.ts";
import { portPhrase, portsQuery, WAYS } from "./ports.ts";
import { type Flaw, merged, pinNames, type Rule } from "./rule.ts";

const noDriveLoad: Rule = {
  name: "no-drive-load",
  summary: "A timed input has no drive, or a timed output no load.",
  *check(scene) {
    const { netlist, constraints, corner } = scene;
    const dependsOnLoad =
      !corner.annotations && netlist.cells.some(({ arcs }) => arcs.some(({ delay }) => (delay?.ys.length ?? 0) > 1));
    if (!dependsOnLoad) return;
    const sources = clockSourcePins(scene);
    const hasNetLoad = (pin: number): boolean =>
      netlist.pinNet[pin] !== NONE && constraints.netLoads.has(netlist.netRoot[netlist.pinNet[pin]]);
    for (const way of WAYS) {
      const isBare = (pin: number): boolean =>
        way === "input" ? !constraints.portDrives.has(pin) : !constraints.portLoads.has(pin) && !hasNetLoad(pin);
      const bare = netlist
        .pinsOf(TOP)
        .filter((pin) => constraints[`${way}Delays`].has(pin) && !sources.has(pin) && isBare(pin));
      if (bare.length === 0) continue;
      yield {
        severity: "info",
        message: (names) =>
          `${portPhrase(way, names)} no ${way === "input" ? "drive, and so a perfectly sharp edge" : "load"}: the slack there is optimistic.`,
        objects: pinNames(scene, bare),
        command: (names) =>
          `${way === "input" ? "set_driving_cell -lib_cell <cell>" : "set_load <capacitance>"} ${portsQuery(names)}`,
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

export const driveRules = [noDriveLoad, driverAmbiguous, loadIgnored, pinLoadTwice];
