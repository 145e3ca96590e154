import type { JsonObject } from "../../lib/views/view.ts";
import { Kernel, type KernelOptions } from "../host/kernel.ts";
import { createMessage, type Message } from "../protocol/messages.ts";
import { type ExecuteRequest, executeContent, type KernelClient, type OutputListener } from "./client.ts";

/** A kernel inside this process, so that running a notebook needs neither Python nor a socket. */
export class LocalClient implements KernelClient {
  private readonly kernel: Kernel;
  private listen: (message: Message) => void = () => {};

  constructor(options: Omit<KernelOptions, "transmit"> = {}) {
    this.kernel = new Kernel({ ...options, transmit: (_, message) => this.listen(message) });
  }

  execute(request: ExecuteRequest, onOutput: OutputListener): Promise<JsonObject> {
    const metadata = { cellId: request.cellId };
    const message = createMessage("execute_request", executeContent(request), { session: "edgewise-run", metadata });
    return new Promise((resolve) => {
      this.listen = ({ header, content }) =>
        header.msg_type === "execute_reply" ? resolve(content) : onOutput(header.msg_type, content);
      this.kernel.receive("shell", message);
    });
  }

  async close(): Promise<void> {
    this.kernel.close();
  }
}
