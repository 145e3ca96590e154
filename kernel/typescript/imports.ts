import { isBuiltin, register } from "node:module";
import { pathToFileURL } from "node:url";
import { InputError } from "../../lib/support/errors.ts";
import { didYouMean } from "../../lib/support/suggest.ts";
import { workerPath } from "../../lib/support/worker-path.ts";
import { wrapSpecifier } from "./specifier.ts";

let hasHooks = false;

export interface ImportRequest {
  readonly specifier: string;
  /** The URL that relative paths and packages are found from. */
  readonly parent: string;
  readonly options?: ImportCallOptions;
  readonly names?: readonly string[];
}

/** Imports as a module at `parent` would, and TypeScript files too. */
export async function importModule({ specifier, parent, options, names = [] }: ImportRequest): Promise<unknown> {
  if (!hasHooks && !isBuiltin(specifier)) {
    register(pathToFileURL(workerPath("kernel/typescript/import-hooks.worker.ts")));
    process.setSourceMapsEnabled(true);
    hasHooks = true;
  }
  const module = (await import(isBuiltin(specifier) ? specifier : wrapSpecifier(specifier, parent), options)) as object;
  const missing = names.find((name) => !(name in module));
  if (missing === undefined) return module;
  const fix = didYouMean(missing, Object.keys(module)) ?? "If it is a type, import it with `import type`.";
  throw new InputError(`"${specifier}" exports no "${missing}".`, { fix });
}
