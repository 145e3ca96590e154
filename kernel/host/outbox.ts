import type { JsonObject } from "../../lib/views/view.ts";
import type { PictureRenderer } from "../pictures/renderer.ts";
import { type Message, type OutgoingChannel, VEGA_LITE_TYPE } from "../protocol/messages.ts";

export type Transmit = (channel: OutgoingChannel, message: Message) => void;

/** Milliseconds for which text and redrawings are gathered, so that a busy loop does not flood the browser. */
const GATHERING_TIME = 40;

interface Entry {
  readonly channel: OutgoingChannel;
  readonly message: Message;
  chart: JsonObject | undefined;
}

function displayId({ header, content }: Message): unknown {
  return header.msg_type === "update_display_data" ? (content.transient as JsonObject).display_id : undefined;
}

/** Sends messages in the order given, adding a PNG to each chart on the way. */
export class Outbox {
  readonly pictures: PictureRenderer | undefined;
  private readonly transmit: Transmit;
  private queue: Entry[] = [];
  private gathering: NodeJS.Timeout | undefined;
  private isSending = false;

  constructor(transmit: Transmit, pictures: PictureRenderer | undefined) {
    this.pictures = pictures;
    this.transmit = transmit;
  }

  post(channel: OutgoingChannel, message: Message): void {
    const { header, content } = message;
    if (header.msg_type === "stream" && this.extendStream(message)) return;
    const redrawn = displayId(message);
    if (redrawn !== undefined) this.queue = this.queue.filter((entry) => displayId(entry.message) !== redrawn);

    const isOutput = header.msg_type.endsWith("display_data") || header.msg_type === "execute_result";
    const chart = isOutput ? ((content.data as JsonObject)[VEGA_LITE_TYPE] as JsonObject | undefined) : undefined;
    this.queue.push({ channel, message, chart });
    if (header.msg_type !== "stream" && redrawn === undefined) void this.send();
    else this.gathering ??= setTimeout(() => void this.send(), GATHERING_TIME);
  }

  /** Lets the charts that are waiting go without their PNG. */
  hurry(): void {
    for (const entry of this.queue) entry.chart = undefined;
    this.pictures?.cancel();
  }

  private extendStream({ content, parent_header }: Message): boolean {
    const last = this.queue.at(-1)?.message;
    if (last?.header.msg_type !== "stream" || last.content.name !== content.name) return false;
    if (last.parent_header.msg_id !== parent_header.msg_id) return false;
    last.content.text = `${last.content.text}${content.text}`;
    return true;
  }

  private async send(): Promise<void> {
    clearTimeout(this.gathering);
    this.gathering = undefined;
    if (this.isSending) return;
    this.isSending = true;
    for (let entry = this.queue.shift(); entry; entry = this.queue.shift()) {
      if (entry.chart) await this.addPicture(entry.message.content, entry.chart);
      this.transmit(entry.channel, entry.message);
    }
    this.isSending = false;
  }

  private async addPicture(content: JsonObject, chart: JsonObject): Promise<void> {
    const picture = await this.pictures?.render(chart);
    if (!picture) return;
    const { base64, width, height } = picture;
    content.data = { ...(content.data as JsonObject), "image/png": base64 };
    content.metadata = { ...(content.metadata as JsonObject), "image/png": { width, height } };
  }
}
