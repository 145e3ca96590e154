import { randomUUID } from "node:crypto";
import { type Diagnostic, describeDiagnostic, Interrupted } from "../../lib/support/errors.ts";
import { LIVE_OUTPUT_MARK, PLOTLY_MEDIA_TYPE } from "../../lib/views/explorer/protocol.ts";
import { element, htmlText } from "../../lib/views/html.ts";
import { COLOURS } from "../../lib/views/theme.ts";
import type { Display, FrontEnd, JsonObject, View } from "../../lib/views/view.ts";
import { PROGRESS_MARK, VEGA_LITE_TYPE } from "../protocol/messages.ts";
import { Comms, type Publish } from "./comms.ts";
import { ProgressThrottle, progressText, toPercent } from "./progress.ts";

interface KernelLink {
  readonly publish: Publish;
  isInterrupted(): boolean;
}

/** A view in every form that it has, by media type. */
export function toBundle(view: View): JsonObject {
  return {
    "text/plain": view.text().replace(/\n$/, ""),
    "text/html": view.html?.(),
    [VEGA_LITE_TYPE]: view.vegaLite?.(),
    [PLOTLY_MEDIA_TYPE]: view.plotly?.(),
    ...view.media?.(),
  };
}

function progressHtml(task: string, fraction: number | undefined): string {
  if (fraction === undefined) return htmlText(`${task} ...`);
  const percent = toPercent(fraction);
  const done = element("span", `display:block;height:8px;width:${percent}%;background-color:${COLOURS.passing}`, "");
  const bar = element("span", `display:inline-block;width:240px;border:1px solid ${COLOURS.muted}`, done);
  return `${bar} ${percent}% ${htmlText(task)}`;
}

/** Turns a session's output into Jupyter messages, each sent at once, however long the cell goes on. */
export class NotebookFrontEnd implements FrontEnd {
  readonly isNotebook = true;
  readonly channels: Comms;
  readonly publish: Publish;
  private readonly link: KernelLink;
  private readonly throttle = new ProgressThrottle();
  /** The one output of this request in which progress is drawn. */
  private progressId: string | undefined;
  private isProgressShown = false;
  private diverted: ((text: string) => void) | undefined;

  constructor(link: KernelLink) {
    this.link = link;
    this.publish = link.publish;
    this.channels = new Comms(link.publish);
  }

  beginWork(): void {
    this.throttle.restart();
    this.progressId = undefined;
  }

  /** Output means that the task which the bar stood for is over. */
  clearProgress(): void {
    if (this.isProgressShown) this.drawProgress({});
    this.isProgressShown = false;
  }

  write(name: "stdout" | "stderr", text: string): void {
    this.clearProgress();
    if (this.diverted) this.diverted(text);
    else if (text !== "") this.publish("stream", { name, text });
  }

  divertStreams(write: (text: string) => void, action: () => void): void {
    const outer = this.diverted;
    this.diverted = write;
    try {
      action();
    } finally {
      this.diverted = outer;
    }
  }

  /** After a forced termination, which runs no `finally` block. */
  recover(): void {
    this.diverted = undefined;
  }

  show(view: View): Display {
    const transient = { display_id: randomUUID() };
    const metadata = view.isLive ? { [LIVE_OUTPUT_MARK]: transient.display_id } : {};
    this.clearProgress();
    this.publish("display_data", { data: toBundle(view), metadata, transient });
    return { update: (next) => this.publish("update_display_data", { data: toBundle(next), metadata, transient }) };
  }

  poll(): void {
    if (this.link.isInterrupted()) throw new Interrupted();
  }

  progress(task: string, fraction?: number): void {
    if (!this.throttle.isDue()) return;
    this.drawProgress({ "text/plain": progressText(task, fraction), "text/html": progressHtml(task, fraction) });
    this.isProgressShown = true;
  }

  warn(warning: Diagnostic): void {
    this.write("stderr", `Warning: ${describeDiagnostic(warning)}\n`);
  }

  note(note: Diagnostic): void {
    this.write("stdout", `${describeDiagnostic(note)}\n`);
  }

  private drawProgress(data: JsonObject): void {
    const type = this.progressId ? "update_display_data" : "display_data";
    this.progressId ??= randomUUID();
    this.publish(type, { data, metadata: { [PROGRESS_MARK]: true }, transient: { display_id: this.progressId } });
  }
}
