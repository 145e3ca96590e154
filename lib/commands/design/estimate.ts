import type { Corner } from "../../design/corner.ts";
import { estimateParasitics, type WireRc } from "../../design/parasitics/estimate.ts";
import { derivedCache } from "../../session/derived.ts";
import { placementSlot } from "../../session/placement.ts";
import { defineSlot } from "../../session/slot.ts";
import { InputError } from "../../support/errors.ts";
import { arg, type Call, defineCommand, sceneOptions, selectScenes } from "../framework/index.ts";

/** Keyed by `layer NAME`, `signal` or `clock`, and then by a scene's name if the figures are only for that one. */
const wireRcSlot = defineSlot("session", (): ReadonlyMap<string, WireRc> => new Map());

const perLength = {
  resistance: arg.resistance("Per micrometre", { min: 0 }),
  capacitance: arg.capacitance("Per micrometre", { min: 0 }),
};

function store(kind: string, scene: string | undefined, rc: WireRc, { session }: Call): void {
  if (scene !== undefined) session.findScene(scene);
  session.set(wireRcSlot, new Map(session.get(wireRcSlot)).set(`${kind}\n${scene ?? ""}`, rc));
}

function find(kind: string, scene: string | undefined, { session }: Call): WireRc | undefined {
  const known = session.get(wireRcSlot);
  return known.get(`${kind}\n${scene ?? ""}`) ?? known.get(`${kind}\n`);
}

const setLayerRc = defineCommand({
  name: "set_layer_rc",
  summary: "Gives the resistance and capacitance of a routing layer, for set_wire_rc -layer.",
  example: "set_layer_rc -layer metal3 -resistance 0.0036 -capacitance 0.075",
  role: "change",
  options: {
    ...sceneOptions,
    ...perLength,
    layer: arg.text("The layer's name"),
    via: arg.text("Accepted for OpenROAD's scripts").noEffect("the estimate has no vias"),
  },
  exclusive: [["layer", "via"]],
  anyOf: [["layer", "via"]],
  needs: { layer: ["resistance", "capacitance"] },
  run({ layer, scenes, resistance = 0, capacitance = 0 }, call) {
    if (layer !== undefined)
      for (const scene of scenes ?? [undefined]) store(`layer ${layer}`, scene, { resistance, capacitance }, call);
  },
});

const setWireRc = defineCommand({
  name: "set_wire_rc",
  summary: "Gives the resistance and capacitance per length that estimate_parasitics uses.",
  example: "set_wire_rc -resistance 0.0036 -capacitance 0.075",
  role: "change",
  options: {
    ...sceneOptions,
    ...perLength,
    layer: arg.text("Takes the figures that set_layer_rc gave this layer"),
    signal: arg.flag("Only for nets that carry no clock").alias("data"),
    clock: arg.flag("Only for nets that carry a clock"),
  },
  exclusive: [
    ["layer", "resistance"],
    ["layer", "capacitance"],
  ],
  anyOf: [["layer", "resistance", "capacitance"]],
  needs: { resistance: ["capacitance"], capacitance: ["resistance"] },
  run({ layer, scenes, signal, clock, resistance = 0, capacitance = 0 }, call) {
    for (const scene of scenes ?? [undefined]) {
      const rc = layer === undefined ? { resistance, capacitance } : find(`layer ${layer}`, scene, call);
      if (!rc)
        throw new InputError(`Layer ${layer} has no resistance and capacitance`, {
          fix: "Give them with set_layer_rc first.",
        });
      if (signal || !clock) store("signal", scene, rc, call);
      if (clock || !signal) store("clock", scene, rc, call);
    }
  },
});

const estimateParasiticsCommand = defineCommand({
  name: "estimate_parasitics",
  summary: "Estimates every net's wires from the placement, in place of any parasitics.",
  details:
    "A net becomes the shortest rectilinear spanning tree of its placed pins, each at the centre of its cell, with the figures of set_wire_rc. Detours, vias and coupling are left out. Results name the estimate as their source.",
  example: "estimate_parasitics -placement",
  options: { ...sceneOptions, placement: arg.flag("From the cells' places, which is the only method") },
  run(args, call) {
    const { session, netlist } = call;
    const cached = derivedCache<Corner["parasitics"]>(session);
    session.change("the estimated parasitics", () => {
      const placement = session.get(placementSlot);
      if (placement?.unit !== "um")
        throw new InputError("There is no placement on a die to estimate from", {
          fix: "Read one with read_lef and read_def.",
        });
      for (const scene of selectScenes(args, call)) {
        const signal = find("signal", scene.name, call);
        if (!signal)
          throw new InputError("The wires' resistance and capacitance are not known", {
            fix: "Give them with set_wire_rc first.",
          });
        const clock = find("clock", scene.name, call) ?? signal;
        const timing = clock === signal ? undefined : session.timing(scene);
        const rcOf = (driver: number): WireRc => (timing && timing.clocksAt(driver).length > 0 ? clock : signal);
        const sources = timing?.clocks().map(({ definition }) => definition.pins);
        const parasitics = cached([placement, JSON.stringify([signal, clock, sources])], () => {
          const estimate = estimateParasitics(netlist, placement, rcOf, session.monitor);
          return [estimate, estimate];
        });
        session.assign(scene.corner, { parasitics });
      }
    });
  },
});

export const estimateCommands = [setLayerRc, setWireRc, estimateParasiticsCommand];
