import type { FloorplanMap, Quantity } from "../../../analysis/explore/floorplan.ts";
import { pointBox } from "../../../analysis/rail/extraction/box-index.ts";
import { LayerStack } from "../../../analysis/rail/extraction/layers.ts";
import {
  chosenNets,
  type NetResult,
  nodeDrop,
  type RailResult,
  requireLayout,
  resistorCurrent,
  solvedNets,
} from "../../../analysis/rail/results.ts";
import { integrityResult } from "../../../analysis/rail/state.ts";
import { SupplyNetwork } from "../../../analysis/rail/supply-network.ts";
import { extentOf, type WireFigures, wireTiles } from "../../../analysis/rail/wire-map.ts";
import { type Box, boundingBox, type Landmark } from "../../../design/placement.ts";
import type { Session } from "../../../session/session.ts";
import { InputError } from "../../../support/errors.ts";
import { didYouMean } from "../../../support/suggest.ts";
import { describeFaults } from "../../../views/rail/faults.ts";
import type { FloorplanColouring } from "../../plots/floorplan-colours.ts";
import { CELL_COLOURS } from "./cell-maps.ts";
import { electromigrationOf, uncheckedNote } from "./electromigration.ts";
import {
  dropName,
  MILLI,
  netNames,
  type RailMapChoice,
  railMapOptions,
  severity,
  tapLandmarks,
} from "./map-options.ts";
import { pathsOf } from "./resistance.ts";
import { describedResult } from "./shared.ts";

interface WireColouring {
  readonly quantity: Quantity;
  readonly nets: readonly WireFigures[];
  readonly notes?: readonly string[];
}

function ofNodes({ circuit: { grid } }: NetResult, figureOf: (node: number) => number): WireFigures {
  return {
    grid,
    valuesOf: (resistor) => [figureOf(grid.resistors.from[resistor]), figureOf(grid.resistors.to[resistor])],
  };
}

function ofResistors(grid: WireFigures["grid"], figureOf: (resistor: number) => number): WireFigures {
  return { grid, valuesOf: (resistor) => [figureOf(resistor), figureOf(resistor)] };
}

/** The colours that give each wire a figure. */
const WIRE_COLOURS: Readonly<
  Record<string, (result: RailResult, choice: RailMapChoice, session: Session) => WireColouring>
> = {
  ir_drop(result, choice) {
    const nets = solvedNets(result, netNames(choice));
    return {
      quantity: severity(dropName(nets, "drop or rise"), "mV"),
      nets: nets.map((net) => ofNodes(net, (node) => Math.abs(nodeDrop(net, node)) * MILLI)),
    };
  },
  path_resistance: (result, choice, session) => ({
    quantity: severity("minimum path resistance", "Ω"),
    nets: chosenNets(result, netNames(choice)).map((net) => {
      const { ohms } = pathsOf(net, session);
      return ofNodes(net, (node) => (ohms[node] < Infinity ? ohms[node] : Number.NaN));
    }),
  }),
  current_density(result, choice) {
    const layer = [...(result.layout?.technology.layers.values() ?? [])].find(({ name }) => name === choice.layer);
    const isCut = layer?.type === "cut";
    return {
      quantity: result.layout
        ? severity("current density", isCut ? "mA/µm²" : "mA/µm")
        : severity("current", "mA", "a link"),
      nets: solvedNets(result, netNames(choice)).map((net) => {
        const { grid } = net.circuit;
        const figures = ofResistors(
          grid,
          (at) => (Math.abs(resistorCurrent(net, at)) * MILLI) / (grid.shapes ? grid.shapes.size[at] || Number.NaN : 1),
        );
        return { ...figures, omits: (at: number) => !isCut && Boolean(grid.shapes?.cuts[at]) };
      }),
    };
  },
  electromigration(result, choice, session) {
    const nets = electromigrationOf(session, result, netNames(choice));
    return {
      quantity: severity("current", "% of its limit", "not checked"),
      nets: nets.map(({ net, ratios }) => ofResistors(net.circuit.grid, (at) => ratios[at] * 100)),
      notes: uncheckedNote(nets),
    };
  },
  wire_resistance(result, choice) {
    requireLayout(result);
    return {
      quantity: severity("wire resistance", "Ω/µm"),
      nets: chosenNets(result, netNames(choice)).map(({ circuit: { grid } }) => {
        const [{ x, y }, { from, to, ohms }] = [grid.places(), grid.resistors];
        const figures = ofResistors(
          grid,
          (at) => ohms[at] / Math.hypot(x[from[at]] - x[to[at]], y[from[at]] - y[to[at]]),
        );
        return { ...figures, omits: (at: number) => Boolean(grid.shapes?.cuts[at]) };
      }),
    };
  },
};

export const GRID_COLOURS = [...Object.keys(WIRE_COLOURS), "integrity"];

export interface GridPicture extends Omit<FloorplanColouring, "layer"> {
  readonly map: FloorplanMap;
  readonly title?: string;
  /** False for a deck, which has no cells or paths to draw over it. */
  readonly isOfDesign: boolean;
}

export interface GridPictureChoice extends RailMapChoice {
  readonly color: string;
  readonly window?: Box;
  readonly bins?: number;
}

function layerChoice(
  word: string | undefined,
  nets: readonly WireFigures[],
  stack: LayerStack | undefined,
): string | undefined {
  if (word === undefined || word === "all") return undefined;
  if (stack) return stack.names[stack.find(word)];
  const known = [...new Set(nets.flatMap(({ grid }) => grid.places().layers))];
  if (known.includes(word)) return word;
  throw new InputError(`No node of the deck is on a layer "${word}"`, {
    fix: didYouMean(word, known) ?? `There are: ${known.join(", ")}.`,
  });
}

function integrityPicture(session: Session, { window: asked, bins, ...choice }: GridPictureChoice): GridPicture {
  const result = integrityResult(session, choice.result);
  const network = new SupplyNetwork(session);
  const { outline } = network.layout.placement;
  const nets = network
    .nets(netNames(choice) ?? result.nets)
    .map((net) => ofResistors(network.extractionOf(net).grid, () => Number.NaN));
  const [window, layer] = [asked ?? boundingBox(outline), layerChoice(choice.layer, nets, network.stack)];
  const faults = result.faults.filter(
    ({ net, layers, box }) =>
      net === (choice.supply_net ?? net) && (!layer || layers.includes(layer)) && !Number.isNaN(box.x1),
  );
  const span = Math.max(window.x2 - window.x1, window.y2 - window.y1);
  const marks = faults.map(({ kind, net, layers, box, detail }): Landmark => {
    const isTiny = Math.max(box.x2 - box.x1, box.y2 - box.y1) < span / 60;
    return {
      kind,
      label: [kind, net, ...layers, detail ?? ""].join(" "),
      box: isTiny ? pointBox((box.x1 + box.x2) / 2, (box.y1 + box.y2) / 2) : box,
    };
  });
  const quantity = severity("faults", "", "the supply grid");
  return {
    title: describeFaults(result),
    map: { unit: "um", outline, window, quantity, ...wireTiles(nets, { window, layer, bins }) },
    landmarks: [...tapLandmarks(result.taps, choice.supply_net), ...marks],
    isOfDesign: true,
  };
}

/** A map of the grid's wires; undefined if the choice is one of a map of cells. */
export function gridPicture(session: Session, choice: GridPictureChoice): GridPicture | undefined {
  const { color, compare_to: other } = choice;
  const given = (Object.keys(railMapOptions) as (keyof typeof railMapOptions)[]).find(
    (option) => choice[option] !== undefined,
  );
  if (!GRID_COLOURS.includes(color)) {
    if (given)
      throw new InputError(`-${given} does not apply to -color ${color}`, {
        fix: `It is for ${GRID_COLOURS.join(", ")}.`,
      });
    return undefined;
  }
  if (other !== undefined && (color !== "ir_drop" || choice.layer !== undefined))
    throw new InputError("-compare_to is for -color ir_drop, without -layer");
  if (color === "integrity") return integrityPicture(session, choice);
  const { result, notes } = describedResult(session, choice.result);
  const { layout } = result;
  if (Object.hasOwn(CELL_COLOURS, color) && choice.layer === undefined && (layout || other !== undefined))
    return undefined;
  const { quantity, nets, notes: more = [] } = WIRE_COLOURS[color](result, choice, session);
  const whole = layout ? boundingBox(layout.placement.outline) : extentOf(nets.map(({ grid }) => grid));
  if (!whole)
    throw new InputError("The deck's nodes have no places", {
      fix: "To be drawn, their names must end in _x_y, as n1_200_300 does.",
    });
  const [window, layer] = [
    choice.window ?? whole,
    layerChoice(choice.layer, nets, layout && new LayerStack(layout.technology)),
  ];
  const outline = layout?.placement.outline ?? [
    { x: whole.x1, y: whole.y1 },
    { x: whole.x2, y: whole.y2 },
  ];
  const named = layer === undefined ? quantity : { ...quantity, name: `${quantity.name} on ${layer}` };
  const tiles = wireTiles(nets, { window, layer, bins: choice.bins });
  if (tiles.tiles.length === 0)
    throw new InputError(`The grid has no metal ${layer === undefined ? "" : `on ${layer} `}in view`);
  return {
    map: { unit: "um", lengthUnit: layout ? undefined : "deck units", outline, window, quantity: named, ...tiles },
    notes: [...more, ...notes],
    landmarks: tapLandmarks(result.taps, choice.supply_net),
    isOfDesign: layout !== undefined,
  };
}
