/** Node's loader hooks for what cells import. */
import { existsSync, readFileSync, statSync } from "node:fs";
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { compiler, transpileOptions } from "./compiler.ts";
import { unwrapSpecifier } from "./specifier.ts";

/** These work in any folder, with nothing installed there. */
const PROVIDED_PACKAGES = new Set(["edgewise", "arquero", "vega", "vega-lite"]);

function isTypeScript(url: string): boolean {
  return url.startsWith("file:") && /\.m?ts$/.test(new URL(url).pathname);
}

/** TypeScript lets `./a` and `./a.js` mean `./a.ts`. */
function asTypeScriptFile(specifier: string, parent: string | undefined): string {
  if (!specifier.startsWith(".") || !parent?.startsWith("file:") || existsSync(new URL(specifier, parent)))
    return specifier;
  const candidate = `${specifier.replace(/\.js$/, "")}.ts`;
  return existsSync(new URL(candidate, parent)) ? candidate : specifier;
}

export const resolve: ResolveHook = async (given, context, next) => {
  const [specifier, parentURL] = unwrapSpecifier(given) ?? [given, context.parentURL];
  const isFromCell = specifier !== given;
  const isUsers = isFromCell || isTypeScript(parentURL ?? "");
  if (!isUsers) return next(given, context);
  try {
    const resolved = await next(asTypeScriptFile(specifier, parentURL), { ...context, parentURL });
    if (!isFromCell || !specifier.startsWith(".")) return resolved;
    // Node keeps modules by URL; with the file's date in it, running the cell again picks up an edit.
    return { ...resolved, url: `${resolved.url}?${statSync(new URL(resolved.url)).mtimeMs}` };
  } catch (error) {
    if (!PROVIDED_PACKAGES.has(specifier)) throw error;
    return next(specifier, { ...context, parentURL: import.meta.url });
  }
};

export const load: LoadHook = (url, context, next) => {
  if (!isTypeScript(url)) return next(url, context);
  const ts = compiler();
  const fileName = fileURLToPath(url);
  const { outputText, diagnostics } = ts.transpileModule(readFileSync(fileName, "utf8"), {
    fileName,
    compilerOptions: { ...transpileOptions(), verbatimModuleSyntax: false, inlineSourceMap: true },
    reportDiagnostics: true,
  });
  const [fault] = diagnostics ?? [];
  if (!fault) return { format: "module", source: outputText, shortCircuit: true };
  const line = (fault.file?.getLineAndCharacterOfPosition(fault.start ?? 0).line ?? 0) + 1;
  throw new SyntaxError(`${fileName}:${line}: ${ts.flattenDiagnosticMessageText(fault.messageText, "\n")}`);
};
