import { randomUUID } from "node:crypto";
import { provenanceOf, type ScenePath, type TimedDesign } from "../../analysis/explore/timed-design.ts";
import { defineSlot } from "../../session/slot.ts";
import { boundName, checkName } from "../../support/edges.ts";
import { InputError } from "../../support/errors.ts";
import { list, TclError } from "../../tcl/index.ts";
import { ExplorerPanels } from "../../views/explorer/panels.ts";
import {
  EXPLORER_CHANNEL,
  EXPLORER_MEDIA_TYPE,
  EXPLORER_VERSION,
  type ExplorerOutput,
  type ExplorerReply,
  type ExplorerRequest,
  type ExplorerState,
  PANEL_NAMES,
} from "../../views/explorer/protocol.ts";
import { element, htmlText } from "../../views/html.ts";
import { slackHistogramView } from "../../views/plots/slack-histogram.ts";
import type { JsonObject, View } from "../../views/view.ts";
import { defineCommand, ObjectList, type Shell } from "../framework/index.ts";
import { FLOORPLAN_COLOURS } from "../plots/floorplan-colours.ts";
import { pictureOptions, timedDesign } from "../plots/options.ts";
import { noteFlags, noteLandmarks, noteLookup } from "./notes.ts";

interface Explorers {
  /** By the id in each output, the scenes that it was asked to show. */
  readonly scenes: Map<string, string[] | undefined>;
  /** Only the last is kept: on a large design it is large. */
  last?: { readonly key: readonly unknown[]; readonly panels: ExplorerPanels };
}

const explorersSlot = defineSlot<Explorers>("session", () => ({ scenes: new Map() }));

function explain(shell: Shell, { netlist }: TimedDesign, { path, scene }: ScenePath): string {
  const parts: string[] = [];
  const write = (text: string): void => void parts.push(element("pre", "", htmlText(text)));
  const show = (view: View): void => {
    if (view.html) parts.push(view.html());
    else if (!view.vegaLite) write(view.text());
  };
  const words = [
    "-to",
    new ObjectList("pin", [path.endpoint], netlist),
    "-path_delay",
    boundName(path.side),
    "-scenes",
    list([scene.name]),
  ];
  try {
    shell.divert({ show, write }, () => shell.interpreter.call("explain_path", ...words));
  } catch (error) {
    // The other panels are worth having even so.
    if (!(error instanceof TclError)) throw error;
    write(`Error: ${error.message}`);
  }
  return parts.join("");
}

function panelsFor(shell: Shell, scenes: string[] | undefined, check: ExplorerState["check"]): ExplorerPanels {
  const { session } = shell;
  const design = timedDesign({ scenes, path_delay: check === "hold" ? "min" : "max" }, shell);
  const key = [
    check,
    session.journal.version,
    design.placement,
    ...design.scenes.flatMap(({ timing }) => [timing, timing.revision]),
  ];
  const explorers = session.get(explorersSlot);
  const { last } = explorers;
  if (last?.key.length === key.length && last.key.every((part, at) => part === key[at])) return last.panels;
  const { placement } = design;
  const panels = new ExplorerPanels(design, {
    layer: (colour) => {
      if (!placement || !Object.hasOwn(FLOORPLAN_COLOURS, colour)) throw new InputError(`There is no map of ${colour}`);
      return FLOORPLAN_COLOURS[colour]({ ...design, placement }, session).layer;
    },
    explain: (path) => explain(shell, design, path),
    lookUp: noteLookup(session),
    landmarks: noteLandmarks(session),
  });
  explorers.last = { key, panels };
  return panels;
}

function toRequest({ state, panels, fingerprint }: JsonObject): ExplorerRequest {
  const { check, colour, range, window, endpoint, tab } = (state ?? {}) as Partial<ExplorerState>;
  const figures = [...(range ?? []), ...(window ? [window.x1, window.y1, window.x2, window.y2] : [])];
  const isSound =
    (check === "setup" || check === "hold") &&
    typeof colour === "string" &&
    Array.isArray(panels) &&
    figures.every(Number.isFinite);
  if (!isSound || (window && !(window.x1 < window.x2 && window.y1 < window.y2)))
    throw new InputError("The request is malformed");
  return {
    state: { check, colour, range, window, endpoint, tab },
    panels: PANEL_NAMES.filter((name) => panels.includes(name)),
    fingerprint: String(fingerprint),
  };
}

function answer(shell: Shell, message: JsonObject): ExplorerReply {
  const { scenes } = shell.session.get(explorersSlot);
  const id = String(message.id);
  if (!scenes.has(id)) return { error: "This is a saved picture. Run the notebook up to this cell to explore it." };
  try {
    const request = toRequest(message);
    const panels = panelsFor(shell, scenes.get(id), request.state.check);
    const isCurrent = request.panels.includes("heading") || request.fingerprint === panels.fingerprint;
    if (isCurrent) return { panels: panels.answer(request) };
    const state = { ...request.state, range: undefined, endpoint: undefined };
    return { panels: panels.answer({ state, panels: PANEL_NAMES }), isRenewed: true };
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error) };
  }
}

export function serveExplorers(shell: Shell): void {
  shell.frontEnd.channels?.accept(EXPLORER_CHANNEL, (channel, message) => {
    channel.send(answer(shell, message));
    channel.close();
  });
}

export const exploreTiming = defineCommand({
  name: "explore_timing",
  summary: "Shows the histogram, the paths, the floorplan and one path in full, linked to each other.",
  details:
    "Brush the histogram, click a path, or zoom the floorplan down to single cells. It needs the JupyterLab extension; elsewhere it shows the histogram.",
  example: "explore_timing",
  options: pictureOptions,
  run(args, call) {
    const { shell, session } = call;
    const design = timedDesign(args, call);
    const state = { check: checkName(design.side), colour: "slack" };
    const panels = panelsFor(shell, args.scenes, state.check);
    const notes = ["For the linked views, run this cell in JupyterLab with the Edgewise extension."];
    const histogram = slackHistogramView(panels.distribution, {
      check: state.check,
      provenance: provenanceOf(design),
      notes,
      flags: noteFlags(session, design),
    });
    if (!call.isDrawing) {
      call.show(histogram);
      return;
    }
    const id = randomUUID();
    session.get(explorersSlot).scenes.set(id, args.scenes);
    const output: ExplorerOutput = {
      version: EXPLORER_VERSION,
      id,
      state,
      colours: Object.keys(FLOORPLAN_COLOURS),
      panels: panels.answer({ state, panels: PANEL_NAMES }),
    };
    call.show({ ...histogram, media: () => ({ [EXPLORER_MEDIA_TYPE]: output }) });
  },
});
