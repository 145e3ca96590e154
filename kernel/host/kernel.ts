import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { JsonObject } from "../../lib/views/view.ts";
import { PictureRenderer } from "../pictures/renderer.ts";
import { createMessage, type Message, plainFailure, type RequestChannel } from "../protocol/messages.ts";
import { History } from "./history.ts";
import { kernelInfo } from "./kernel-info.ts";
import { Outbox, type Transmit } from "./outbox.ts";
import { OutputBudget } from "./output-budget.ts";
import { SESSION_LOST, SessionProcess } from "./session-process.ts";

export interface KernelOptions {
  readonly transmit: Transmit;
  /** False if nobody will look at the charts, so that they need no PNG. */
  readonly drawsPictures?: boolean;
  /** Called once a `shutdown_request` has been answered. */
  onShutdown?(): void;
}

/** Milliseconds to wait after an error for the rest of a "Run All" to arrive, so that all of it is aborted. */
const RUN_ALL_SPREAD = 30;
/** A cell that lasts this many milliseconds has probably loaded a design, so charts will follow. */
const DESIGN_LOAD_TIME = 150;

const SESSION_REQUESTS = new Set(["complete_request", "inspect_request", "is_complete_request"]);
const COMM_MESSAGES = new Set(["comm_open", "comm_msg", "comm_close"]);

/**
 * The Jupyter protocol, apart from its transport. It never runs user code, so it always answers on the
 * control channel; requests that need the design go to the session process, one at a time.
 */
export class Kernel {
  private readonly options: KernelOptions;
  private readonly id = randomUUID();
  private readonly outbox: Outbox;
  private readonly history = new History();
  private readonly waiting: Message[] = [];
  private readonly aborted = new WeakSet<Message>();
  /** The target of each open comm, by its id. */
  private readonly comms = new Map<string, unknown>();
  /** JupyterLab names a deleted cell once only, and that may be in a request which is then aborted or interrupted. */
  private readonly deletedCells = new Set<string>();
  private session: SessionProcess | undefined;
  private untoldLoss: string | undefined;
  private isServing = false;
  private executionCount = 0;
  /** The request that output belongs to. Between requests it is the last cell, whose timers may still print. */
  private origin: Message | undefined;
  private lastCell: Message | undefined;
  private budget = new OutputBudget();

  constructor(options: KernelOptions) {
    this.options = options;
    this.outbox = new Outbox(options.transmit, options.drawsPictures === false ? undefined : new PictureRenderer());
    this.liveSession();
  }

  receive(channel: RequestChannel, request: Message): void {
    if (channel === "control" || request.header.msg_type === "shutdown_request") {
      this.answerAtOnce(channel, request);
      return;
    }
    this.waiting.push(request);
    if (!this.isServing) void this.serve();
  }

  interrupt(): void {
    this.session?.interrupt();
    this.outbox.hurry();
  }

  close(): void {
    this.session?.end();
    this.outbox.pictures?.close();
  }

  private answerAtOnce(channel: RequestChannel, request: Message): void {
    const type = request.header.msg_type;
    const isShutdown = type === "shutdown_request";
    let content: JsonObject = { status: "ok" };
    if (type === "interrupt_request") this.interrupt();
    else if (isShutdown) content.restart = request.content.restart === true;
    else content = type === "kernel_info_request" ? kernelInfo() : unsupported(type);
    // An idle status in the middle of a cell would tell front ends that the kernel is free.
    const announces = !this.isServing;
    if (announces) this.publish(request, "status", { execution_state: "busy" });
    this.options.transmit(channel, this.replyTo(request, content));
    if (announces) this.publish(request, "status", { execution_state: "idle" });
    if (!isShutdown) return;
    this.close();
    this.options.onShutdown?.();
  }

  private async serve(): Promise<void> {
    this.isServing = true;
    for (let request = this.waiting.shift(); request; request = this.waiting.shift()) {
      this.publish(request, "status", { execution_state: "busy" });
      const content = await this.answer(request);
      // The reply queues behind the outputs: clients wait only a few seconds for those once they have it.
      if (request.header.msg_type.endsWith("_request")) this.outbox.post("shell", this.replyTo(request, content));
      this.publish(request, "status", { execution_state: "idle" });
      this.origin = this.lastCell;
    }
    this.isServing = false;
  }

  private answer(request: Message): JsonObject | Promise<JsonObject> {
    const { content } = request;
    const type = request.header.msg_type;
    if (type === "execute_request") return this.execute(request);
    if (type === "kernel_info_request") return kernelInfo();
    if (type === "history_request") return { status: "ok", history: this.history.find(content) };
    if (type === "comm_info_request") return { status: "ok", comms: this.describeComms(content.target_name) };
    if (COMM_MESSAGES.has(type)) {
      this.trackComm(type, content);
      this.directOutputTo(request);
    } else if (!SESSION_REQUESTS.has(type)) return unsupported(type);
    return this.liveSession().request(type, content);
  }

  private async execute(request: Message): Promise<JsonObject> {
    const { content, metadata } = request;
    if (Array.isArray(metadata.deletedCells)) for (const id of metadata.deletedCells) this.deletedCells.add(`${id}`);
    if (this.aborted.has(request)) return { status: "aborted", execution_count: this.executionCount };

    this.directOutputTo(request);
    if (!content.silent) this.announceCell(request);
    const id = cellIdOf(request);
    // A deletion can be undone.
    if (id !== undefined) this.deletedCells.delete(id);
    const queuedCells = this.waiting.flatMap((later) => cellIdOf(later) ?? []);
    const cell = { id, label: `${this.executionCount}`, deletedCells: [...this.deletedCells], queuedCells };
    if (/\bplot|\bexplore_/.test(`${content.code}`)) this.outbox.pictures?.warmUp();
    const started = performance.now();
    const reply = await this.liveSession().request("execute_request", content, cell);
    if (performance.now() - started > DESIGN_LOAD_TIME && /\b(read|open)_/.test(`${content.code}`)) {
      this.outbox.pictures?.warmUp();
    }
    if (reply.status === "ok") this.deletedCells.clear();
    else if (!content.silent) await this.reportFailure(request, reply);
    return { ...reply, execution_count: this.executionCount };
  }

  private announceCell(request: Message): void {
    const { code, store_history } = request.content;
    this.lastCell = request;
    if (store_history !== false) this.history.add(++this.executionCount, `${code}`);
    this.publish(request, "execute_input", { code, execution_count: this.executionCount });
    if (this.untoldLoss) this.publish(request, "stream", { name: "stderr", text: `${this.untoldLoss}\n` });
    this.untoldLoss = undefined;
  }

  private async reportFailure(request: Message, { ename, evalue, traceback }: JsonObject): Promise<void> {
    this.publish(request, "error", { ename, evalue, traceback });
    if (ename === SESSION_LOST) this.untoldLoss = undefined;
    if (request.content.stop_on_error === false) return;
    await sleep(RUN_ALL_SPREAD);
    for (const later of this.waiting) this.aborted.add(later);
  }

  private directOutputTo(request: Message): void {
    this.origin = request;
    this.budget = new OutputBudget();
  }

  private liveSession(): SessionProcess {
    const publish = (type: string, content: JsonObject, metadata?: JsonObject): void =>
      this.publishFromSession(type, content, metadata);
    const lost = (explanation: string): void => {
      this.session = undefined;
      this.untoldLoss = explanation;
      for (const comm_id of [...this.comms.keys()]) publish("comm_close", { comm_id, data: {} });
    };
    return (this.session ??= new SessionProcess({ publish, lost }));
  }

  private publishFromSession(type: string, content: JsonObject, metadata?: JsonObject): void {
    if (COMM_MESSAGES.has(type)) this.trackComm(type, content);
    else if (this.origin?.content.silent) return;
    if (type === "stream" || type === "display_data") {
      this.publishWithinBudget(type, content);
    } else if (type === "execute_result") {
      this.history.setOutput(this.executionCount, `${(content.data as JsonObject)["text/plain"]}`);
      this.publish(this.origin, type, { ...content, execution_count: this.executionCount });
    } else this.publish(this.origin, type, content, metadata);
  }

  private publishWithinBudget(type: string, content: JsonObject): void {
    if (this.budget.exceeded) return;
    const admitted = this.budget.admit(type, content);
    if (admitted) this.publish(this.origin, type, admitted);
    if (!this.budget.exceeded) return;
    const text =
      `\nOutput cut short after ${this.budget.exceeded}; the cell runs on. ` +
      "Interrupt it if it is endless, or send a long report to a file with > FILE.\n";
    this.publish(this.origin, "stream", { name: "stderr", text });
  }

  private trackComm(type: string, { comm_id, target_name }: JsonObject): void {
    if (type === "comm_open") this.comms.set(`${comm_id}`, target_name);
    else if (type === "comm_close") this.comms.delete(`${comm_id}`);
  }

  private describeComms(wanted: unknown): JsonObject {
    const comms = [...this.comms].filter(([, target]) => !wanted || target === wanted);
    return Object.fromEntries(comms.map(([id, target_name]) => [id, { target_name }]));
  }

  private publish(parent: Message | undefined, type: string, content: JsonObject, metadata?: JsonObject): void {
    this.outbox.post("iopub", createMessage(type, content, { session: this.id, parent, metadata }));
  }

  private replyTo(parent: Message, content: JsonObject): Message {
    return createMessage(parent.header.msg_type.replace(/_request$/, "_reply"), content, { session: this.id, parent });
  }
}

function cellIdOf({ metadata }: Message): string | undefined {
  return typeof metadata.cellId === "string" ? metadata.cellId : undefined;
}

function unsupported(type: string): JsonObject {
  return { status: "error", ...plainFailure("Unsupported", `Edgewise does not answer ${type}.`) };
}
