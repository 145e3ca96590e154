/** What passes between the kernel and the explorer in the browser. The extension bundles this file too. */

export const EXPLORER_MEDIA_TYPE = "application/vnd.edgewise.explorer+json";
export const EXPLORER_CHANNEL = "edgewise.explorer";
export const PLOTLY_MEDIA_TYPE = "application/vnd.plotly.v1+json";
/** In the metadata of an output that a control redraws: its display id, which a notebook does not otherwise save. */
export const LIVE_OUTPUT_MARK = "edgewise/display";
/** Notebooks store the first answer, so its form has a version. */
export const EXPLORER_VERSION = 1;

export interface Figure {
  readonly data: readonly Record<string, unknown>[];
  readonly layout?: Record<string, unknown>;
}

/** All that the user has chosen. The kernel keeps none of it, so every answer is about the design as it is now. */
export interface ExplorerState {
  readonly check: "setup" | "hold";
  readonly colour: string;
  /** The brushed slacks: at least the first and under the second. */
  readonly range?: readonly [number, number];
  readonly window?: { readonly x1: number; readonly y1: number; readonly x2: number; readonly y2: number };
  /** The endpoint of the chosen path; by default the worst in the range. */
  readonly endpoint?: string;
  /** The open tab of the chosen path; by default the first. */
  readonly tab?: string;
}

export interface Panels {
  /** The fingerprint changes whenever the heading or the histogram would. */
  readonly heading: { readonly title: string; readonly caption: string; readonly fingerprint: string };
  readonly histogram: Figure;
  /** HTML, whose rows have `data-endpoint`. */
  readonly paths: string;
  /** Null if the design is not placed. */
  readonly floorplan: { readonly figure: Figure; readonly caption: string } | null;
  /** Tabs of HTML about the chosen path. One that is slow to make has none unless it is open. */
  readonly detail: {
    readonly title: string;
    readonly tabs: readonly { readonly name: string; readonly html?: string }[];
  };
}

export const PANEL_NAMES: readonly (keyof Panels)[] = ["heading", "histogram", "paths", "floorplan", "detail"];

export interface ExplorerRequest {
  readonly state: ExplorerState;
  readonly panels: readonly (keyof Panels)[];
  /** Of the heading on screen. */
  readonly fingerprint?: string;
}

export type ExplorerReply =
  /** `isRenewed`: the timing is no longer that on screen, so every panel comes anew, with nothing selected. */
  { readonly panels: Partial<Panels>; readonly isRenewed?: boolean } | { readonly error: string };

export interface ExplorerOutput {
  readonly version: number;
  readonly id: string;
  readonly colours: readonly string[];
  readonly state: ExplorerState;
  readonly panels: Partial<Panels>;
}
