import { hash } from "node:crypto";
import { type FloorplanLayer, type FloorplanMap, mapFloorplan, mapPath } from "../../analysis/explore/floorplan.ts";
import { registerName } from "../../analysis/explore/modules.ts";
import { logicLevels, summarizePath } from "../../analysis/explore/path-summary.ts";
import { pathPins, pathSchematic } from "../../analysis/explore/schematic.ts";
import { distributeSlacks, type SlackDistribution } from "../../analysis/explore/slack-distribution.ts";
import {
  pathToEndpoint,
  pinPosition,
  provenanceOf,
  rowsBySlack,
  type ScenePath,
  type TimedDesign,
  type WorstEndpoints,
  worstEndpoints,
} from "../../analysis/explore/timed-design.ts";
import type { Box, Landmark, Placement } from "../../design/placement.ts";
import { checkName } from "../../support/edges.ts";
import { formatCount, plural } from "../../support/wording.ts";
import { drawingSvg } from "../drawing.ts";
import { describeProvenance, formatNumber } from "../format.ts";
import { element, escapeHtml, htmlText } from "../html.ts";
import { describeResolution } from "../plots/floorplan.ts";
import { describePath } from "../plots/path-waterfall.ts";
import { describeSlacks } from "../plots/slack-histogram.ts";
import { pathDetailHtml, pathNames } from "../reports/path-table.ts";
import { drawSchematic } from "../schematic/view.ts";
import { slackHtml } from "../table.ts";
import { COLOURS } from "../theme.ts";
import type { NoteLookup } from "../view.ts";
import { floorplanFigure, histogramFigure } from "./figures.ts";
import type { ExplorerRequest, ExplorerState, Panels } from "./protocol.ts";

/** What the explorer needs of the session beside the timing. */
export interface ExplorerSources {
  layer(colour: string): FloorplanLayer;
  /** As HTML. */
  explain(path: ScenePath): string;
  readonly lookUp: NoteLookup;
  readonly landmarks: readonly Landmark[];
}

const LISTED_PATHS = 50;
const MARKED_ENDPOINTS = 300;
const MAX_CELLS = 2000;
/** A longer path is listed but not drawn. */
const MAX_DRAWN_PINS = 400;

/** The extension's style cuts it at the front, to whatever width its column has. */
const fittedName = (name: string): string => element("bdi", "", htmlText(name), name);

/** The panels of one design as it is timed at one moment. What does not depend on a gesture is worked out once. */
export class ExplorerPanels {
  readonly distribution: SlackDistribution;
  readonly fingerprint: string;
  private readonly design: TimedDesign;
  private readonly sources: ExplorerSources;
  private readonly endpoints: WorstEndpoints;
  private readonly worstFirst: Int32Array;
  private readonly layers = new Map<string, { layer: FloorplanLayer; whole: FloorplanMap }>();

  constructor(design: TimedDesign, sources: ExplorerSources) {
    this.design = design;
    this.sources = sources;
    this.endpoints = worstEndpoints(design);
    this.worstFirst = rowsBySlack(this.endpoints);
    const { slack, clock, clockNames } = this.endpoints;
    this.distribution = distributeSlacks({ slack, group: clock, groupNames: clockNames }, { bins: 60 });
    this.fingerprint = hash("sha1", JSON.stringify([this.distribution, provenanceOf(design)]));
  }

  answer({ state, panels }: ExplorerRequest): Partial<Panels> {
    const { design, endpoints, distribution } = this;
    const [least, most] = state.range ?? [-Infinity, Infinity];
    const rows = this.worstFirst.filter((row) => endpoints.slack[row] >= least && endpoints.slack[row] < most);
    const listed = [...rows.subarray(0, LISTED_PATHS)];
    const row = listed.find((each) => design.netlist.pinName(endpoints.pin[each]) === state.endpoint) ?? listed.at(0);
    const chosen = row === undefined ? undefined : pathToEndpoint(design, endpoints, row);
    const unconstrained =
      distribution.unconstrained > 0
        ? ` · ${plural(distribution.unconstrained, "unconstrained or cut endpoint")} not shown`
        : "";
    const makers: { [Name in keyof Panels]: () => Panels[Name] } = {
      heading: () => ({
        title: describeSlacks(distribution, checkName(design.side)),
        caption: describeProvenance(provenanceOf(design)) + unconstrained,
        fingerprint: this.fingerprint,
      }),
      histogram: () => histogramFigure(distribution, checkName(design.side)),
      paths: () => this.pathList(state, listed, rows.length, row),
      floorplan: () => (design.placement ? this.floorplan(design.placement, state, rows, chosen) : null),
      detail: () => (chosen ? this.detail(chosen, state.tab) : { title: "", tabs: [] }),
    };
    return Object.fromEntries(panels.map((name) => [name, makers[name]()]));
  }

  private pathList(
    { range }: ExplorerState,
    listed: readonly number[],
    count: number,
    chosen: number | undefined,
  ): string {
    const { design, endpoints } = this;
    const { netlist } = design;
    const rows = listed.map((row) => {
      const { path } = pathToEndpoint(design, endpoints, row);
      const points = path.points();
      const endpoint = netlist.pinName(path.endpoint);
      const notes = this.sources.lookUp(points.map(({ pin }) => netlist.pinName(pin))).join("; ");
      const cells = [
        slackHtml(path.slack) + (notes ? element("span", `color:${COLOURS.note}`, " ✎", notes) : ""),
        fittedName(registerName(netlist, path.startpoint)),
        fittedName(endpoint),
        logicLevels(path, points),
      ];
      return `<tr data-endpoint="${escapeHtml(endpoint)}" aria-selected="${row === chosen}" tabindex="0">${cells.map((cell) => `<td>${cell}</td>`).join("")}</tr>`;
    });
    const within = range ? ` from ${formatNumber(range[0])} to ${formatNumber(range[1])} ns` : "";
    const caption = `${count > listed.length ? `The worst ${formatCount(listed.length)} of ` : ""}${plural(count, "endpoint")}${within}`;
    const head = ["Slack", "Startpoint", "Endpoint", "Levels"].map((heading) => `<th>${heading}</th>`).join("");
    return `<div class="edgewise-caption">${caption}</div><div><table><thead><tr>${head}</tr></thead><tbody>${rows.join("")}</tbody></table></div>`;
  }

  private floorplan(
    placement: Placement,
    { colour, range, window }: ExplorerState,
    rows: Int32Array,
    chosen?: ScenePath,
  ): Panels["floorplan"] {
    const { design, endpoints } = this;
    const { netlist } = design;
    const draw = (layer: FloorplanLayer, within?: Box): FloorplanMap =>
      mapFloorplan(placement, layer, {
        window: within,
        maxCells: MAX_CELLS,
        nameOf: (instance) => netlist.instanceName(instance),
      });
    let known = this.layers.get(colour);
    if (!known) {
      const layer = this.sources.layer(colour);
      this.layers.set(colour, (known = { layer, whole: draw(layer) }));
    }
    const { layer, whole } = known;
    const brushed = range && layer.quantity.scale === "slack" ? keepRange(layer, range) : layer;
    const map = brushed === layer && !window ? whole : draw(brushed, window);
    const marked = [...(range ? rows.subarray(0, MARKED_ENDPOINTS) : [])].flatMap((row) => {
      const position = pinPosition(design, endpoints.pin[row]);
      return position ? [{ ...position, name: netlist.pinName(endpoints.pin[row]) }] : [];
    });
    const overlays = {
      paths: chosen ? [mapPath(summarizePath(design, chosen.path))] : [],
      landmarks: [...(map.landmarks ?? []), ...this.sources.landmarks],
    };
    const dots =
      marked.length > 0
        ? ` White dots: ${rows.length > MARKED_ENDPOINTS ? `the worst ${MARKED_ENDPOINTS}` : "the"} selected endpoints.`
        : "";
    const hint = map.binSize !== undefined && layer.combine === "min" ? " Zoom in for single cells." : "";
    return {
      figure: floorplanFigure({ ...map, ...overlays }, whole, marked),
      caption: describeResolution(map) + dots + hint,
    };
  }

  private detail(chosen: ScenePath, tab: string | undefined): Panels["detail"] {
    const { design, sources } = this;
    const { path, scene } = chosen;
    const summary = summarizePath(design, path);
    const pins = pathPins(path, false);
    const isShort = pins.length <= MAX_DRAWN_PINS;
    const tooLong = `The path is too long to draw: it has ${plural(summary.levels, "level")}.`;
    const notes = sources
      .lookUp(pathNames(summary))
      .map((note) => element("div", `color:${COLOURS.note}`, `✎ ${htmlText(note)}`))
      .join("");
    const schematic = (): string =>
      drawingSvg(
        drawSchematic(pathSchematic(design.netlist, scene.timing, path, pins), path.slack < 0, sources.lookUp),
      );
    return {
      title: describePath(summary) + (design.scenes.length > 1 ? ` in ${scene.name}` : ""),
      tabs: [
        { name: "Schematic", html: notes + (isShort ? schematic() : tooLong) },
        { name: "Delays", html: notes + pathDetailHtml(summary) },
        { name: "Explanation", html: tab === "Explanation" ? sources.explain(chosen) : undefined },
      ],
    };
  }
}

function keepRange(layer: FloorplanLayer, [least, most]: readonly [number, number]): FloorplanLayer {
  const values = new Float32Array(layer.values.length);
  for (let at = 0; at < values.length; at++) {
    const value = layer.values[at];
    values[at] = value >= least && value < most ? value : Number.NaN;
  }
  return { ...layer, values, quantity: { ...layer.quantity, missing: "worst slack outside the selection" } };
}
