import { writeFully } from "../../lib/support/write-fully.ts";

/** What a shell reports for a program ended by SIGPIPE. */
const BROKEN_PIPE_STATUS = 141;

/** Synchronous, unlike `process.stdout`: text appears while a long command runs, and none is lost at exit. */
export function print(stream: "stdout" | "stderr", text: string): void {
  try {
    writeFully(stream === "stdout" ? 1 : 2, text);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
    process.exit(BROKEN_PIPE_STATUS);
  }
}

export function printLine(text: string): void {
  print("stdout", `${text}\n`);
}

export function printError(message: string): void {
  print("stderr", `Error: ${message}\n`);
}
