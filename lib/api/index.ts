/** The package's public interface. A session has the names that a `%%ts` cell sees. */
export { type Diagnostic, InputError, type SourceLocation } from "../support/errors.ts";
export { createSession, type Output, type SessionOptions } from "./create-session.ts";
export type { CellGlobals as Session } from "./globals.ts";
