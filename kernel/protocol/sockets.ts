import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Router, XPublisher } from "zeromq";
import { InputError } from "../../lib/support/errors.ts";
import type { Message, OutgoingChannel, RequestChannel } from "./messages.ts";
import { Wire } from "./wire.ts";

const CHANNELS = ["shell", "control", "iopub", "stdin", "hb"] as const;
type Channel = (typeof CHANNELS)[number];

export type Connection = Readonly<Record<`${Channel}_port`, number>> & {
  readonly transport: string;
  readonly ip: string;
  readonly key?: string;
  readonly signature_scheme?: string;
};

export function readConnectionFile(path: string): Connection {
  try {
    const connection = JSON.parse(readFileSync(path, "utf8")) as Connection;
    const missing = CHANNELS.find((channel) => !Number.isInteger(connection[`${channel}_port`]));
    if (missing) throw new Error(`it has no ${missing}_port`);
    return connection;
  } catch (error) {
    throw new InputError(`This is no Jupyter connection file: ${(error as Error).message}.`, {
      location: { file: path },
    });
  }
}

/** Milliseconds that a closing socket may take to deliver what it holds. */
const LINGER = 500;
/** Milliseconds to hold the first request for a subscriber: what is published before there is one is lost. */
const SUBSCRIBER_PATIENCE = 200;

/** The kernel's five ZeroMQ sockets. */
export class Sockets {
  private readonly connection: Connection;
  private readonly wire: Wire;
  private readonly sockets: Readonly<Record<Exclude<Channel, "iopub">, Router> & { iopub: XPublisher }>;
  /** ZeroMQ refuses overlapping sends on one socket. */
  private readonly lastSend = { shell: Promise.resolve(), control: Promise.resolve(), iopub: Promise.resolve() };

  constructor(connection: Connection) {
    this.connection = connection;
    this.wire = new Wire(connection.key ?? "", connection.signature_scheme);
    const zeromq = createRequire(import.meta.url)("zeromq") as typeof import("zeromq");
    const router = (): Router => new zeromq.Router({ linger: LINGER, handover: true });
    const iopub = new zeromq.XPublisher({ linger: LINGER, sendHighWaterMark: 0 });
    this.sockets = { shell: router(), control: router(), stdin: router(), hb: router(), iopub };
  }

  async listen(receive: (channel: RequestChannel, message: Message) => void): Promise<void> {
    const { transport, ip } = this.connection;
    for (const channel of CHANNELS) {
      const address = `${transport}://${ip}${transport === "ipc" ? "-" : ":"}${this.connection[`${channel}_port`]}`;
      await this.sockets[channel].bind(address).catch((error: Error) => {
        throw new InputError(`Cannot listen on ${address}: ${error.message}.`);
      });
    }
    const subscribed = this.sockets.iopub.receive().catch(() => {});
    void this.echoHeartbeats();
    void this.read("control", receive);
    void this.read("shell", receive, () =>
      Promise.race([subscribed, new Promise((resolve) => setTimeout(resolve, SUBSCRIBER_PATIENCE))]),
    );
  }

  send(channel: OutgoingChannel, message: Message): void {
    const identities = channel === "iopub" ? [Buffer.from(message.header.msg_type)] : message.identities;
    const frames = this.wire.encode({ ...message, identities });
    const socket = this.sockets[channel];
    this.lastSend[channel] = this.lastSend[channel].then(() => (socket.closed ? undefined : socket.send(frames)));
  }

  async close(): Promise<void> {
    await Promise.allSettled(Object.values(this.lastSend));
    for (const socket of Object.values(this.sockets)) socket.close();
  }

  private async echoHeartbeats(): Promise<void> {
    for await (const frames of this.sockets.hb) await this.sockets.hb.send(frames);
  }

  private async read(
    channel: RequestChannel,
    receive: (channel: RequestChannel, message: Message) => void,
    beforeFirst?: () => Promise<unknown>,
  ): Promise<void> {
    let ready: Promise<unknown> | undefined;
    for await (const frames of this.sockets[channel]) {
      await (ready ??= beforeFirst?.());
      const message = this.decode(channel, frames);
      if (message) receive(channel, message);
    }
  }

  private decode(channel: RequestChannel, frames: Buffer[]): Message | undefined {
    try {
      return this.wire.decode(frames);
    } catch (error) {
      console.error(`edgewise: dropped a message on the ${channel} channel: ${(error as Error).message}.`);
      return undefined;
    }
  }
}
