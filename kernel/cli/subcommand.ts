import { type ParseArgsConfig, parseArgs } from "node:util";
import { InputError } from "../../lib/support/errors.ts";

/** What a file of this folder exports as `subcommand`, for the table in main.ts. */
export interface Subcommand {
  readonly usage: string;
  /** Returns the exit status. An `InputError` is printed as `Error: ...`, with status 1. */
  run(args: string[]): number | Promise<number>;
}

type Options = NonNullable<ParseArgsConfig["options"]>;
type Parsed<T extends Options> = ReturnType<typeof parseArgs<{ options: T; allowPositionals: true }>>;

/** Node's `parseArgs`, with mistakes reported as the user's. */
export function parseArguments<const T extends Options>(args: string[], options: T, usage: string): Parsed<T> {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw usageError(`${(error as Error).message.split(/\.\s/)[0]}.`, usage);
  }
}

export function usageError(message: string, usage: string): InputError {
  return new InputError(message, { fix: usage.split("\n")[0] });
}
