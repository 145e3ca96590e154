import type { Monitor } from "../support/monitor.ts";

export type JsonObject = Record<string, unknown>;

export type TableValue = string | number | boolean | undefined;

export interface TableData {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly TableValue[])[];
}

/** The user's notes on the objects that one row or mark names, each as a phrase. */
export type NoteLookup = (names: readonly string[]) => string[];

/**
 * One output in every form that it has. The forms are functions so that a script, which
 * prints only the text, never pays for a chart. A chart has no `html`: JupyterLab would show that instead.
 */
export interface View {
  text(): string;
  html?(): string;
  /** A Vega-Lite v5 specification; the kernel adds the PNG. */
  vegaLite?(): JsonObject;
  plotly?(): JsonObject;
  /** Further forms by media type, for widgets and our own renderers. */
  media?(): Record<string, unknown>;
  /** Every row behind the view, unrounded, for saving as CSV or JSON. */
  table?(): TableData;
  /** The same view with the user's notes beside the objects that it names. */
  withNotes?(lookUp: NoteLookup): View;
  /** Set if it will be redrawn after its cell has ended, perhaps in a page that has been loaded again since. */
  readonly isLive?: boolean;
}

/** A view on screen, which can be redrawn in place. */
export interface Display {
  update(view: View): void;
}

/** A two-way channel to the front end. */
export interface Channel {
  readonly id: string;
  send(data: JsonObject): void;
  onMessage(handler: (data: JsonObject) => void): void;
  onClose(handler: () => void): void;
  close(): void;
}

/** Where a session's output goes: a notebook, a terminal or a test. Every method is synchronous. */
export interface FrontEnd extends Monitor {
  /** True in a notebook, where views are drawn; false where only their text is printed. */
  readonly isNotebook: boolean;
  write(stream: "stdout" | "stderr", text: string): void;
  show(view: View): Display;
  /** While `action` runs, both streams, and so warnings too, go to `write`. Between cells they would be lost. */
  divertStreams?(write: (text: string) => void, action: () => void): void;
  /** Absent where nobody can answer. */
  readonly channels?: {
    open(target: string, data: JsonObject, metadata?: JsonObject): Channel;
    /** Accepts channels that the front end opens to `target`. */
    accept(target: string, handler: (channel: Channel, data: JsonObject) => void): void;
  };
}
