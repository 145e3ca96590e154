import { afterEach, expect, it, vi } from "vitest";
import { NotebookFrontEnd } from "../../kernel/cells/notebook-front-end.ts";
import { Outbox } from "../../kernel/host/outbox.ts";
import { createMessage } from "../../kernel/protocol/messages.ts";
import type { JsonObject } from "../../lib/views/view.ts";

afterEach(() => vi.useRealTimers());

it("shows progress after a second, in one place, and takes it away", () => {
  vi.useFakeTimers();
  const sent: [string, unknown, unknown][] = [];
  const frontEnd = new NotebookFrontEnd({
    publish: (type, { data, transient }) => sent.push([type, (data as JsonObject)["text/plain"], transient]),
    isInterrupted: () => false,
  });
  frontEnd.beginWork();
  for (const [wait, fraction] of [
    [900, 0.1],
    [200, 0.5],
    [10, 0.6],
    [300, 0.75],
  ]) {
    vi.advanceTimersByTime(wait);
    frontEnd.progress("Reading", fraction);
  }
  frontEnd.clearProgress();
  const place = sent[0][2];
  expect(sent).toEqual([
    ["display_data", "[############............]  50% Reading", place],
    ["update_display_data", "[##################......]  75% Reading", place],
    ["update_display_data", undefined, place],
  ]);
});

it("gathers a burst of text and redrawings into one message each", () => {
  vi.useFakeTimers();
  const sent: JsonObject[] = [];
  const outbox = new Outbox((_, { content }) => sent.push(content), undefined);
  const post = (type: string, content: JsonObject) =>
    outbox.post("iopub", createMessage(type, content, { session: "test" }));
  for (const text of "abc") post("stream", { name: "stdout", text });
  for (const step of [1, 2, 3]) post("update_display_data", { data: { step }, transient: { display_id: "one" } });
  vi.runAllTimers();
  expect(sent).toMatchObject([{ text: "abc" }, { data: { step: 3 } }]);
});
