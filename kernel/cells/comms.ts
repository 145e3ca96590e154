import { randomUUID } from "node:crypto";
import { isJsonObject } from "../../lib/support/json.ts";
import type { Channel, JsonObject } from "../../lib/views/view.ts";

export type Publish = (type: string, content: JsonObject, metadata?: JsonObject) => void;
type Acceptor = (channel: Channel, data: JsonObject) => void;

interface Handlers {
  readonly message: ((data: JsonObject) => void)[];
  readonly close: (() => void)[];
}

/** Jupyter's comms, as the channels of a front end. */
export class Comms {
  private readonly publish: Publish;
  private readonly opened = new Map<string, Handlers>();
  private readonly acceptors = new Map<string, Acceptor>();

  constructor(publish: Publish) {
    this.publish = publish;
  }

  open(target: string, data: JsonObject, metadata?: JsonObject): Channel {
    const channel = this.add(randomUUID());
    this.publish("comm_open", { comm_id: channel.id, target_name: target, data }, metadata);
    return channel;
  }

  accept(target: string, acceptor: Acceptor): void {
    this.acceptors.set(target, acceptor);
  }

  /** Handles a `comm_open`, `comm_msg` or `comm_close` from the front end. */
  receive(type: string, content: JsonObject): void {
    const id = `${content.comm_id}`;
    const data = isJsonObject(content.data) ? content.data : {};
    if (type === "comm_close") this.forget(id);
    else if (type === "comm_msg") for (const handler of this.opened.get(id)?.message ?? []) handler(data);
    else {
      const channel = this.add(id);
      const acceptor = this.acceptors.get(`${content.target_name}`);
      if (acceptor) acceptor(channel, data);
      else channel.close();
    }
  }

  private add(id: string): Channel {
    const handlers: Handlers = { message: [], close: [] };
    this.opened.set(id, handlers);
    const publishIfOpen = (type: string, data: JsonObject): void => {
      if (this.opened.has(id)) this.publish(type, { comm_id: id, data });
    };
    return {
      id,
      send: (data) => publishIfOpen("comm_msg", data),
      onMessage: (handler) => void handlers.message.push(handler),
      onClose: (handler) => void handlers.close.push(handler),
      close: () => {
        publishIfOpen("comm_close", {});
        this.forget(id);
      },
    };
  }

  private forget(id: string): void {
    const handlers = this.opened.get(id);
    this.opened.delete(id);
    for (const handler of handlers?.close ?? []) handler();
  }
}
