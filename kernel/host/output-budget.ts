import type { JsonObject } from "../../lib/views/view.ts";

/** What one cell may show. Far more than anyone reads, and little enough for a browser. */
const OUTPUT_LIMITS = { characters: 1_000_000, lines: 20_000, outputs: 500, displayedCharacters: 50_000_000 };

/** Counts a cell's output, and says where to cut it short. */
export class OutputBudget {
  private characters = 0;
  private lines = 0;
  private outputs = 0;
  private displayedCharacters = 0;
  private lastStream: unknown;
  /** The limit that was reached, in words. */
  exceeded: string | undefined;

  /** The part of a `stream` or `display_data` message that may still be shown. */
  admit(type: string, content: JsonObject): JsonObject | undefined {
    if (this.exceeded) return undefined;
    if (type !== "stream" || content.name !== this.lastStream) this.outputs++;
    this.lastStream = content.name;
    if (type !== "stream") this.displayedCharacters += JSON.stringify(content).length;
    if (this.outputs > OUTPUT_LIMITS.outputs) this.exceeded = `${OUTPUT_LIMITS.outputs} outputs`;
    else if (this.displayedCharacters > OUTPUT_LIMITS.displayedCharacters) this.exceeded = "50 MB of tables and charts";
    else return type === "stream" ? { ...content, text: this.admitText(`${content.text}`) } : content;
    return undefined;
  }

  private admitText(text: string): string {
    let end = Math.min(text.length, OUTPUT_LIMITS.characters - this.characters);
    if (end < text.length) this.exceeded = "1 MB of text";
    for (let at = text.indexOf("\n"); at >= 0 && at < end; at = text.indexOf("\n", at + 1)) {
      if (++this.lines <= OUTPUT_LIMITS.lines) continue;
      end = text.lastIndexOf("\n", at - 1) + 1;
      this.exceeded = `${OUTPUT_LIMITS.lines.toLocaleString("en")} lines`;
    }
    this.characters += end;
    return text.slice(0, end);
  }
}
