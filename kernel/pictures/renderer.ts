import { Worker } from "node:worker_threads";
import { workerPath } from "../../lib/support/worker-path.ts";
import type { JsonObject } from "../../lib/views/view.ts";

/** A PNG, and the size in CSS pixels at which to show it. */
export interface Picture {
  readonly base64: string;
  readonly width: number;
  readonly height: number;
}

export type PictureReply = { readonly picture: Picture } | { readonly problem: string };

/** Milliseconds after which a chart goes without its PNG. */
const PATIENCE = 20_000;

/** Draws Vega-Lite charts on a thread of its own, one at a time. */
export class PictureRenderer {
  private worker: Worker | undefined;
  private finish: ((reply?: PictureReply) => void) | undefined;

  /** Loading Vega takes most of a second, which is best spent before the first chart is wanted. */
  warmUp(): Worker {
    if (this.worker) return this.worker;
    const worker = new Worker(workerPath("kernel/pictures/png.worker.ts"));
    worker.on("message", (reply: PictureReply) => worker === this.worker && this.finish?.(reply));
    worker.on("error", ({ message }) => worker === this.worker && this.close({ problem: message }));
    worker.unref();
    return (this.worker = worker);
  }

  /** Undefined if the chart cannot be drawn here; the front end still gets its specification. */
  render(chart: JsonObject): Promise<Picture | undefined> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.close({ problem: "it takes too long to draw" }), PATIENCE);
      this.finish = (reply) => {
        clearTimeout(timer);
        this.finish = undefined;
        if (reply && "problem" in reply) console.error(`edgewise: a chart has no PNG: ${reply.problem}`);
        resolve(reply && "picture" in reply ? reply.picture : undefined);
      };
      this.warmUp().postMessage(chart);
    });
  }

  cancel(): void {
    if (this.finish) this.close();
  }

  close(reply?: PictureReply): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.finish?.(reply);
  }
}
