import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { Dealer, Subscriber } from "zeromq";
import { createMessage, type Message, type RequestChannel } from "../../kernel/protocol/messages.ts";
import type { Connection } from "../../kernel/protocol/sockets.ts";
import { Wire } from "../../kernel/protocol/wire.ts";
import type { JsonObject } from "../../lib/views/view.ts";
import { freePorts } from "./jupyter-server.ts";
import { builtCommand } from "./programs.ts";
import { Scratch } from "./scratch.ts";

/** A request, and what has come of it so far. */
export class Exchange {
  readonly published: Message[] = [];
  reply: JsonObject = {};

  of(type: string): JsonObject[] {
    return this.published.filter(({ header }) => header.msg_type === type).map(({ content }) => content);
  }

  stream(name: "stdout" | "stderr"): string {
    return this.of("stream")
      .flatMap((content) => (content.name === name ? content.text : []))
      .join("");
  }

  /** The bundle of every display and result, in order. */
  get bundles(): JsonObject[] {
    const shown = this.published.filter(({ header }) => /^(display_data|execute_result)$/.test(header.msg_type));
    return shown.map(({ content }) => content.data as JsonObject);
  }

  get result(): unknown {
    return (this.of("execute_result")[0]?.data as JsonObject | undefined)?.["text/plain"];
  }

  get traceback(): string | undefined {
    return (this.reply.traceback as string[] | undefined)?.join("\n");
  }
}

export interface Pending {
  readonly exchange: Exchange;
  readonly done: Promise<Exchange>;
}

/** The built kernel in a process of its own, and a bare ZeroMQ client for it. */
export class TestKernel {
  readonly scratch = new Scratch();
  readonly connection: Connection;
  readonly wire: Wire;
  readonly process: ChildProcess;
  readonly sockets = { shell: new Dealer(), control: new Dealer(), iopub: new Subscriber() };
  log = "";
  private readonly listeners = new Map<string | undefined, (channel: string, message: Message) => void>();

  static async start(folder?: string): Promise<TestKernel> {
    return new TestKernel(await freePorts(5), folder);
  }

  private constructor([shell_port, control_port, iopub_port, stdin_port, hb_port]: number[], folder?: string) {
    const key = randomUUID();
    this.connection = {
      transport: "tcp",
      ip: "127.0.0.1",
      key,
      shell_port,
      control_port,
      iopub_port,
      stdin_port,
      hb_port,
    };
    this.wire = new Wire(key);
    const file = this.scratch.write("connection.json", JSON.stringify(this.connection));
    this.process = spawn(process.execPath, [builtCommand(), "kernel", file], { cwd: folder ?? this.scratch.folder });
    this.process.stderr?.on("data", (text) => (this.log += text));
    this.sockets.iopub.subscribe();
    for (const channel of ["iopub", "control", "shell"] as const) void this.listen(channel);
  }

  send(type: string, content: JsonObject = {}, metadata: JsonObject = {}, channel: RequestChannel = "shell"): Pending {
    const request = createMessage(type, content, { session: "test", metadata });
    const exchange = new Exchange();
    const awaited = new Set([
      ...(channel === "shell" ? ["idle"] : []),
      ...(type.endsWith("_request") ? ["reply"] : []),
    ]);
    const done = new Promise<Exchange>((resolve) => {
      this.listeners.set(request.header.msg_id, (from, message) => {
        if (from === "iopub") exchange.published.push(message);
        else exchange.reply = message.content;
        awaited.delete(from === "iopub" ? `${message.content.execution_state}` : "reply");
        if (awaited.size === 0) resolve(exchange);
      });
    });
    void this.sendFrames(channel, this.wire.encode(request));
    return { exchange, done };
  }

  private sending = Promise.resolve();

  sendFrames(channel: RequestChannel, frames: Buffer[]): Promise<void> {
    return (this.sending = this.sending.then(() => this.sockets[channel].send(frames)));
  }

  ask(type: string, content: JsonObject = {}): Promise<Exchange> {
    return this.send(type, content).done;
  }

  begin(code: string, metadata: JsonObject = {}): Pending {
    return this.send("execute_request", { code, silent: false }, metadata);
  }

  execute(code: string, metadata: JsonObject = {}): Promise<Exchange> {
    return this.begin(code, metadata).done;
  }

  /** The text of a cell's result. A cell that fails throws. */
  async evaluate(code: string, metadata: JsonObject = {}): Promise<unknown> {
    const { result, traceback } = await this.execute(code, metadata);
    if (traceback !== undefined) throw new Error(`${code}\n${traceback}`);
    return result;
  }

  async interrupt(): Promise<void> {
    await this.send("interrupt_request", {}, {}, "control").done;
  }

  async stop(): Promise<void> {
    if (this.process.kill("SIGTERM")) await once(this.process, "exit");
    for (const socket of Object.values(this.sockets)) socket.close();
    this.scratch.remove();
  }

  private async listen(channel: RequestChannel | "iopub"): Promise<void> {
    const socket = this.sockets[channel];
    socket.linger = 0;
    socket.reconnectInterval = 5;
    socket.connect(`tcp://127.0.0.1:${this.connection[`${channel}_port`]}`);
    for await (const frames of socket) {
      const message = this.wire.decode(frames);
      this.listeners.get(message.parent_header.msg_id)?.(channel, message);
    }
  }
}
