import type { SharedPackages } from "./jupyterlab.ts";
import { createPlugin } from "./plugin.ts";

/** By package and version. */
type ShareScope = Record<
  string,
  Record<string, { get(): Promise<() => unknown>; readonly from?: string; readonly loaded?: unknown }>
>;

let scope: ShareScope = {};

async function shared<Name extends keyof SharedPackages>(name: Name): Promise<SharedPackages[Name]> {
  const versions = Object.values(scope[name] ?? {});
  const chosen = versions.find(({ loaded }) => loaded) ?? versions[0];
  if (!chosen) throw new Error(`This page does not provide ${name}.`);
  return (await chosen.get())() as SharedPackages[Name];
}

const container = {
  init(shareScope: ShareScope): void {
    scope = shareScope;
  },
  async get(): Promise<() => unknown> {
    const plugin = createPlugin({
      "@codemirror/language": await shared("@codemirror/language"),
      "@jupyterlab/codemirror": await shared("@jupyterlab/codemirror"),
      "@jupyterlab/notebook": await shared("@jupyterlab/notebook"),
      "@jupyterlab/rendermime": await shared("@jupyterlab/rendermime"),
      "@lumino/widgets": await shared("@lumino/widgets"),
    });
    return () => ({ __esModule: true, default: plugin });
  },
};

const page = window as { _JUPYTERLAB?: Record<string, unknown> };
page._JUPYTERLAB ??= {};
page._JUPYTERLAB["edgewise-jupyterlab"] = container;
