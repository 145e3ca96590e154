import { createRequire } from "node:module";
import type TypeScript from "typescript";

let loaded: typeof TypeScript | undefined;

/** It takes most of a second to load, which a session that is all Tcl never spends. */
export function compiler(): typeof TypeScript {
  return (loaded ??= createRequire(import.meta.url)("typescript") as typeof TypeScript);
}

export function transpileOptions(): TypeScript.CompilerOptions {
  const ts = compiler();
  return {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ESNext,
    moduleDetection: ts.ModuleDetectionKind.Force,
    // Otherwise an import that only a later cell uses would be dropped.
    verbatimModuleSyntax: true,
  };
}
