import type { FrontEnd } from "../../lib/views/view.ts";

/** Sends `console` and Node's standard streams through the front end, in order with everything else. */
export function captureProcessOutput(frontEnd: FrontEnd): void {
  for (const name of ["stdout", "stderr"] as const) {
    const decoder = new TextDecoder();
    process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      frontEnd.write(name, typeof chunk === "string" ? chunk : decoder.decode(chunk, { stream: true }));
      const done = rest.at(-1);
      if (typeof done === "function") queueMicrotask(() => done());
      return true;
    };
  }
}
