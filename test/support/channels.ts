import type { Channel, JsonObject } from "../../lib/views/view.ts";
import { defined } from "./defined.ts";

/** Records what the kernel sends, and lets a test play the browser. */
class FakeChannel implements Channel {
  readonly id: string;
  readonly target: string;
  readonly data: JsonObject;
  readonly metadata: JsonObject | undefined;
  readonly sent: ReturnType<typeof JSON.parse>[] = [];
  isClosed = false;
  private handler: ((data: JsonObject) => void) | undefined;

  constructor(id: string, target: string, data: JsonObject, metadata?: JsonObject) {
    this.id = id;
    this.target = target;
    this.data = data;
    this.metadata = metadata;
  }

  send(message: JsonObject): void {
    this.sent.push(JSON.parse(JSON.stringify(message)));
  }

  receive(message: JsonObject): void {
    defined(this.handler)(message);
  }

  onMessage(handler: (data: JsonObject) => void): void {
    this.handler = handler;
  }

  onClose(): void {}

  close(): void {
    this.isClosed = true;
  }
}

type Acceptor = (channel: Channel, data: JsonObject) => void;

export function fakeChannels() {
  const opened: FakeChannel[] = [];
  const acceptors = new Map<string, Acceptor>();
  const open = (target: string, data: JsonObject, metadata?: JsonObject): FakeChannel => {
    const channel = new FakeChannel(`comm${opened.length}`, target, data, metadata);
    opened.push(channel);
    return channel;
  };
  const connect = (target: string, data: JsonObject): FakeChannel => {
    const channel = open(target, data);
    defined(acceptors.get(target))(channel, data);
    return channel;
  };
  return { opened, connect, open, accept: (target: string, handler: Acceptor) => void acceptors.set(target, handler) };
}
