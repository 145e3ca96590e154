import { createRequire } from "node:module";
import { resolve } from "node:path";
import type TypeScript from "typescript";
import { packagePath } from "../../lib/support/package-root.ts";
import { compiler } from "./compiler.ts";

/** A cell that has run, as the compiler sees it: a module that imports from the cells before it. */
interface CellModule {
  readonly path: string;
  readonly text: string;
  readonly imports: ReadonlySet<CellModule>;
  /** The length of the longest chain of imports below it. */
  readonly depth: number;
}

/** Past this a name is `any`, so that `const a = f(a)`, run again and again, keeps no endless chain alive. */
const DEEPEST_CHAIN = 40;
const WORD = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;
const WORD_BEFORE_CURSOR = /[\p{ID_Continue}$]*$/u;

/** The compiler's own spelling of paths, on every system. */
function compilerPath(path: string): string {
  return resolve(path).replaceAll("\\", "/");
}

function apiModule(name: string): string {
  return compilerPath(packagePath("dist", "types", "lib", "api", `${name}.d.ts`));
}

/** Typed completion and help for TypeScript cells. */
export class Assistant {
  private readonly globalNames: readonly string[];
  /** The cell that last declared each name. */
  private readonly declarers = new Map<string, CellModule>();
  private files = new Map<string, string>();
  private service: TypeScript.LanguageService | undefined;
  private serial = 0;

  constructor(globalNames: readonly string[]) {
    this.globalNames = globalNames;
  }

  remember(code: string, names: ReadonlySet<string>): void {
    if (names.size === 0) return;
    const used = [...new Set(code.match(WORD))].filter((name) => !names.has(name));
    const module = this.toModule(`${code}\n;export { ${[...names].join(", ")} };`, used);
    for (const name of names) this.declarers.set(name, module);
  }

  complete(code: string, cursor: number): { matches: string[]; start: number; end: number } {
    const [service, path] = this.open(code);
    const entries = service.getCompletionsAtPosition(path, cursor, {})?.entries ?? [];
    const typed = WORD_BEFORE_CURSOR.exec(code.slice(0, cursor))?.[0] ?? "";
    const start = entries[0]?.replacementSpan?.start ?? cursor - typed.length;
    const matches = entries
      .filter(({ name, kind }) => name.startsWith(code.slice(start, cursor)) && kind !== "warning")
      .sort((a, b) => a.sortText.localeCompare(b.sortText))
      .map(({ name }) => name);
    return { matches: [...new Set(matches)], start, end: cursor };
  }

  inspect(code: string, cursor: number): string | undefined {
    const ts = compiler();
    const [service, path] = this.open(code);
    const call = service.getSignatureHelpItems(path, cursor, undefined);
    const places = [cursor, cursor - 1, (call?.applicableSpan.start ?? 0) - 2].filter((place) => place >= 0);
    const info = places.map((place) => service.getQuickInfoAtPosition(path, place)).find(Boolean);
    if (!info) return undefined;
    const signature = ts.displayPartsToString(info.displayParts).replace(/^\(alias\) |\nimport \w+$/g, "");
    const tags = (info.tags ?? []).map(({ name, text }) => `@${name} ${ts.displayPartsToString(text)}`);
    return [signature, ts.displayPartsToString(info.documentation), tags.join("\n")].filter(Boolean).join("\n\n");
  }

  /** False if more lines could mend it: its first fault is at its very end. */
  isComplete(code: string): boolean {
    const [fault] = compiler().transpileModule(code, { reportDiagnostics: true }).diagnostics ?? [];
    return fault === undefined || (fault.start ?? 0) < code.trimEnd().length;
  }

  /** Imports are hoisted, so they go after the code, where they move no position. */
  private toModule(code: string, wanted: Iterable<string>): CellModule {
    const imports = new Set<CellModule>();
    let text = `${code}\n;export {};`;
    for (const name of wanted) {
      const declarer = this.declarers.get(name);
      if (!declarer || declarer.depth >= DEEPEST_CHAIN) continue;
      imports.add(declarer);
      text += `\nimport { ${name} } from ${JSON.stringify(declarer.path)};`;
    }
    const depth = 1 + Math.max(0, ...[...imports].map((module) => module.depth));
    return { path: compilerPath(`edgewise-cell-${++this.serial}.ts`), text, imports, depth };
  }

  private open(code: string): [TypeScript.LanguageService, string] {
    const declaredHere = new Set(
      [...code.matchAll(/^(?:const|let|var|function|class) +([\w$]+)/gm)].map(([, name]) => name),
    );
    const earlier = [...this.declarers.keys()].filter((name) => !declaredHere.has(name));
    // Code that is being typed may leave a bracket open, which would swallow imports after it: they become globals.
    const typed = this.toModule(code, []);
    const globals = [
      ...this.globalNames
        .filter((name) => !this.declarers.has(name))
        .map(
          (name) => `declare const ${name}: import(${JSON.stringify(apiModule("globals"))}).CellGlobals["${name}"];`,
        ),
      ...earlier.map(
        (name) => `declare const ${name}: typeof import(${JSON.stringify(this.declarers.get(name)?.path)}).${name};`,
      ),
    ];
    const modules = new Set([typed, ...this.declarers.values()]);
    for (const module of modules) for (const imported of module.imports) modules.add(imported);
    this.files = new Map([...modules].map(({ path, text }) => [path, text]));
    this.files.set(compilerPath("edgewise-globals.d.ts"), globals.join("\n"));
    return [(this.service ??= this.createService()), typed.path];
  }

  private createService(): TypeScript.LanguageService {
    const ts = compiler();
    const dependency = (name: string): string => compilerPath(createRequire(import.meta.url).resolve(name));
    const options: TypeScript.CompilerOptions = {
      target: ts.ScriptTarget.ES2023,
      lib: ["lib.es2023.d.ts"],
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      allowImportingTsExtensions: true,
      noEmit: true,
      strict: true,
      skipLibCheck: true,
      paths: { edgewise: [apiModule("index")] },
    };
    const nodeTypes = dependency("@types/node/package.json").replace(/package\.json$/, "index.d.ts");
    const read = (path: string): string | undefined => this.files.get(path) ?? ts.sys.readFile(path);
    return ts.createLanguageService({
      getCompilationSettings: () => options,
      getScriptFileNames: () => [nodeTypes, ...this.files.keys()],
      getScriptVersion: (path) => this.files.get(path) ?? `${ts.sys.getModifiedTime?.(path)?.getTime()}`,
      getScriptSnapshot: (path) => {
        const text = read(path);
        return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
      },
      getCurrentDirectory: () => process.cwd(),
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      fileExists: (path) => this.files.has(path) || ts.sys.fileExists(path),
      readFile: read,
      realpath: ts.sys.realpath,
    });
  }
}
