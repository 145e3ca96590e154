import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import { JupyterServer } from "./jupyter-server.ts";
import { findTool, requires } from "./requirements.ts";

export type Theme = "light" | "dark";

function findChromium(): string | undefined {
  const installed = ["chromium", "chromium-browser", "google-chrome"].map(findTool);
  return [process.env.EDGEWISE_CHROMIUM, ...installed, chromium.executablePath()].find(
    (path) => path && existsSync(path),
  );
}

/** For `describe.runIf`. */
export function hasChromium(): boolean {
  return requires("Chromium on PATH or in EDGEWISE_CHROMIUM", findChromium() !== undefined);
}

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath: findChromium() });
}

/** A notebook that is open in JupyterLab. */
export class NotebookPage {
  readonly page: Page;
  /** What the page's scripts threw. */
  readonly pageErrors: string[] = [];

  constructor(page: Page) {
    this.page = page;
    page.on("pageerror", (error) => this.pageErrors.push(error.message));
  }

  /** Counting from 0, Markdown cells included. */
  cell(index: number): Locator {
    return this.page.locator(".jp-Notebook .jp-Cell").nth(index);
  }

  /** The outputs of one cell, or of all. */
  outputs(index?: number): Locator {
    return (index === undefined ? this.page : this.cell(index)).locator(".jp-OutputArea-output");
  }

  /** Runs one of JupyterLab's commands, and waits for it. */
  async command(id: string): Promise<void> {
    await this.page.evaluate(`jupyterapp.commands.execute(${JSON.stringify(id)}).then(() => {})`);
  }

  /** Saves the notebook, closes it and opens it again on the same kernel. Like a reload, it keeps nothing of the page's. */
  async reopen(): Promise<void> {
    await this.page.evaluate(`(async () => {
      const { context } = jupyterapp.shell.currentWidget;
      const { path } = context;
      await context.save();
      jupyterapp.shell.currentWidget.dispose();
      const panel = await jupyterapp.commands.execute("docmanager:open", { path });
      await panel.sessionContext.ready;
    })()`);
    await this.kernelReady();
  }

  /** Closes this notebook unsaved, ends its kernel and opens another: far quicker than loading JupyterLab again. */
  async switchTo(path: string): Promise<void> {
    await this.page.evaluate(`(async () => {
      const panel = jupyterapp.shell.currentWidget;
      await panel.sessionContext.ready;
      await panel.sessionContext.shutdown();
      panel.dispose();
      await jupyterapp.commands.execute("docmanager:open", { path: ${JSON.stringify(path)} });
    })()`);
    await this.page.waitForFunction(
      `jupyterapp.shell.currentWidget?.context?.path === ${JSON.stringify(path)} && jupyterapp.shell.currentWidget.context.isReady`,
    );
  }

  /** Returns when the last cell has finished, or one has failed. */
  async runAll(): Promise<void> {
    await this.kernelReady();
    await this.command("notebook:run-all-cells");
  }

  async select(index: number): Promise<void> {
    await this.page.evaluate(
      `{ const { content } = jupyterapp.shell.currentWidget; content.deselectAll(); content.activeCellIndex = ${index}; }`,
    );
  }

  /** Runs one cell, after replacing its text if `source` is given. */
  async run(index: number, source?: string): Promise<void> {
    await this.kernelReady();
    await this.select(index);
    const model = "jupyterapp.shell.currentWidget.content.activeCell.model.sharedModel";
    if (source !== undefined) await this.page.evaluate(`${model}.setSource(${JSON.stringify(source)})`);
    await this.command("notebook:run-cell");
  }

  /** The text of every error output. */
  errors(): Promise<string[]> {
    return this.page.evaluate(`jupyterapp.shell.currentWidget.model.toJSON().cells
      .flatMap((cell) => cell.outputs ?? []).flatMap((output) => output.traceback?.join("\\n") ?? [])`);
  }

  private async kernelReady(): Promise<void> {
    await this.page.waitForFunction("jupyterapp.shell.currentWidget.sessionContext.session?.kernel?.status === 'idle'");
  }
}

/** JupyterLab on loopback with this checkout's kernel and extension, and headless Chromium to look at it. */
export class Lab {
  readonly server: JupyterServer;
  readonly browser: Browser;
  private workspaces = 0;

  /** @param root The folder that it serves. Nothing is saved there unless a test asks for it. */
  static async start(root: string): Promise<Lab> {
    const browser = await launchBrowser();
    return new Lab(await JupyterServer.start("lab", root), browser);
  }

  private constructor(server: JupyterServer, browser: Browser) {
    this.server = server;
    this.browser = browser;
    this.configure("docmanager-extension/plugin", { autosave: false });
    // Every cell is then in the page, on screen or not.
    this.configure("notebook-extension/tracker", { windowingMode: "none" });
    this.configure("apputils-extension/notification", { fetchNews: "false", checkForUpdates: false });
  }

  /** @param path From the served folder, with forward slashes. Saved outputs are untrusted, as in anyone's first look. */
  async open(path: string, { theme = "light" as Theme, width = 1200, height = 1400 } = {}): Promise<NotebookPage> {
    this.configure("apputils-extension/themes", { theme: theme === "dark" ? "JupyterLab Dark" : "JupyterLab Light" });
    const notebook = new NotebookPage(await this.browser.newPage({ viewport: { width, height } }));
    const { page } = notebook;
    page.setDefaultTimeout(90_000);
    await page.goto(
      `${this.server.url}lab/workspaces/test-${++this.workspaces}/tree/${encodeURI(path)}?token=${this.server.token}`,
    );
    await page.waitForFunction("window.jupyterapp?.shell.currentWidget?.context?.isReady");
    await page.locator("#jupyterlab-splash").waitFor({ state: "detached" });
    await page.evaluate("jupyterapp.shell.collapseLeft()");
    return notebook;
  }

  /** Pages that are opened from now on are stock JupyterLab. */
  removeExtension(): void {
    rmSync(this.server.home.path("data", "labextensions"), { recursive: true });
  }

  async stop(): Promise<void> {
    await this.browser.close();
    await this.server.stop();
  }

  private configure(plugin: string, settings: object): void {
    const path = this.server.home.path(
      "config",
      "lab",
      "user-settings",
      "@jupyterlab",
      `${plugin}.jupyterlab-settings`,
    );
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, JSON.stringify(settings));
  }
}
