import type { Kernel } from "@jupyterlab/services";
import {
  EXPLORER_CHANNEL,
  EXPLORER_VERSION,
  type ExplorerOutput,
  type ExplorerReply,
  type ExplorerState,
  PANEL_NAMES,
  type Panels,
} from "../../../lib/views/explorer/protocol.ts";
import { create } from "./dom.ts";
import { Plot } from "./plot.ts";

type PanelName = keyof Panels;

const SELECTION_PANELS: PanelName[] = ["paths", "floorplan", "detail"];
const HINT = "Drag across the histogram, click a path, or drag on the floorplan to zoom. Double-click to undo.";
const RENEWED = "The timing had changed since this was drawn. Every panel now shows it as it is.";

const part = (name: string, ...children: Node[]): HTMLDivElement =>
  create("div", { className: `edgewise-${name}` }, ...children);

/** The linked views. It only draws: each gesture goes to the kernel, which answers with the panels that changed. */
export class Explorer {
  private readonly node: HTMLElement;
  private readonly output: ExplorerOutput;
  private readonly findKernel: () => Kernel.IKernelConnection | undefined;
  private state: ExplorerState;
  /** What gestures have put out of date since the last request left. */
  private readonly stale = new Set<PanelName>();
  private isAsking = false;
  private fingerprint: string | undefined;

  private readonly title = part("title");
  private readonly caption = part("caption");
  private readonly status = part("status");
  private readonly paths = part("path-list");
  private readonly mapCaption = part("caption");
  private readonly detail = part("detail");
  private readonly histogram = new Plot(part("histogram"), { displayModeBar: false });
  private readonly floorplan = new Plot(part("floorplan"), {
    doubleClick: false,
    modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d"]],
  });

  constructor(node: HTMLElement, output: ExplorerOutput, findKernel: () => Kernel.IKernelConnection | undefined) {
    this.node = node;
    this.output = output;
    this.findKernel = findKernel;
    this.state = output.state;
  }

  async start(): Promise<void> {
    const { version, colours, panels } = this.output;
    if (version !== EXPLORER_VERSION) {
      this.node.textContent = "Another version of Edgewise wrote this output. Run the cell again.";
      return;
    }
    const choice = (
      name: "check" | "colour",
      title: string,
      values: readonly string[],
      changes: readonly PanelName[],
    ): HTMLElement => {
      const select = create(
        "select",
        { title },
        ...values.map((value) => create("option", { selected: value === this.state[name] }, value)),
      );
      select.onchange = () =>
        this.change(
          { [name]: select.value, ...(name === "check" ? { range: undefined, endpoint: undefined } : {}) },
          changes,
        );
      return select;
    };
    const reset = () => this.change({ range: undefined, window: undefined, endpoint: undefined }, PANEL_NAMES);
    const tools = part(
      "tools",
      choice("check", "Check", ["setup", "hold"], PANEL_NAMES),
      ...(panels.floorplan ? [choice("colour", "Colour of the floorplan", colours, ["floorplan"])] : []),
      create("button", { onclick: reset, title: "Clear the selection and show the timing as it is now" }, "Reset"),
    );
    const map = panels.floorplan ? [part("pane", this.floorplan.node, this.mapCaption)] : [];
    this.node.append(
      part(
        "explorer",
        part("header", part("pane", this.title, this.caption), tools),
        part("panes", part("pane", this.histogram.node, this.paths), ...map),
        this.status,
        this.detail,
      ),
    );
    this.status.textContent = HINT;
    await this.show(panels);
    this.listen();
  }

  dispose(): void {
    this.histogram.dispose();
    this.floorplan.dispose();
  }

  private listen(): void {
    const brush = (range?: [number, number]): void => this.change({ range, endpoint: undefined }, SELECTION_PANELS);
    // The range is that of the bars that were caught, so the table counts exactly what the bars show.
    this.histogram.on<{ points: { customdata: number[] }[]; range?: { x: [number, number] } } | undefined>(
      "plotly_selected",
      (event) => {
        const bounds = event?.points.flatMap(({ customdata }) => customdata) ?? [];
        if (bounds.length > 0) brush([Math.min(...bounds), Math.max(...bounds)]);
        else if (event?.range) brush(event.range.x);
      },
    );
    this.histogram.on("plotly_deselect", () => brush());
    const choose = ({ target }: Event): void => {
      const row = target instanceof Element ? target.closest<HTMLElement>("[data-endpoint]") : null;
      if (!row) return;
      for (const other of this.paths.querySelectorAll("[data-endpoint]")) other.ariaSelected = String(other === row);
      this.change({ endpoint: row.dataset.endpoint }, ["floorplan", "detail"]);
    };
    this.paths.onclick = choose;
    this.paths.onkeydown = (event) => event.key === " " && choose(event);
    if (!this.output.panels.floorplan) return;
    this.floorplan.on<object>("plotly_relayout", (change) => {
      if (!Object.keys(change).some((key) => key.includes("axis.range"))) return;
      const [[x1, x2], [y1, y2]] = this.floorplan.ranges();
      this.change({ window: { x1, y1, x2, y2 } }, ["floorplan"]);
    });
    this.floorplan.on("plotly_doubleclick", () => this.change({ window: undefined }, ["floorplan"]));
  }

  private change(change: Partial<ExplorerState>, panels: readonly PanelName[]): void {
    this.state = { ...this.state, ...change };
    for (const panel of panels) this.stale.add(panel);
    if (!this.isAsking) void this.refresh();
  }

  /** One request at a time: gestures made meanwhile merge into the next. */
  private async refresh(): Promise<void> {
    this.isAsking = true;
    this.node.ariaBusy = "true";
    try {
      while (this.stale.size > 0) {
        const panels = [...this.stale];
        this.stale.clear();
        this.status.textContent = "Asking the kernel…";
        const reply = await this.ask(panels);
        const isRenewed = "panels" in reply && reply.isRenewed === true;
        if (isRenewed) this.state = { ...this.state, range: undefined, endpoint: undefined };
        this.status.textContent = "error" in reply ? reply.error : isRenewed ? RENEWED : HINT;
        this.status.classList.toggle("edgewise-failing", "error" in reply || isRenewed);
        if ("panels" in reply) await this.show(reply.panels);
      }
    } finally {
      this.isAsking = false;
      this.node.ariaBusy = "false";
    }
  }

  /** A channel for each request, so that nothing is left to repair after a restart or a reload. */
  private async ask(panels: readonly PanelName[]): Promise<ExplorerReply> {
    let reply: ExplorerReply = { error: "This is a saved picture. Run the notebook up to this cell to explore it." };
    const comm = this.findKernel()?.createComm(EXPLORER_CHANNEL);
    if (!comm) return reply;
    comm.onMsg = ({ content }) => {
      reply = content.data as unknown as ExplorerReply;
    };
    try {
      const request = { id: this.output.id, state: this.state, panels, fingerprint: this.fingerprint };
      await comm.open(JSON.parse(JSON.stringify(request))).done;
    } catch {
      // The kernel went away, which the default reply covers.
    }
    return reply;
  }

  private async show({ heading, histogram, paths, floorplan, detail }: Partial<Panels>): Promise<void> {
    if (heading) [this.title.textContent, this.caption.textContent] = [heading.title, heading.caption];
    this.fingerprint = heading?.fingerprint ?? this.fingerprint;
    if (paths !== undefined) this.paths.innerHTML = paths;
    if (detail) this.showDetail(detail);
    if (floorplan) this.mapCaption.textContent = floorplan.caption;
    await Promise.all([
      histogram && this.histogram.draw(histogram),
      floorplan && this.floorplan.draw(floorplan.figure),
    ]);
  }

  private showDetail(detail: Panels["detail"]): void {
    const open = detail.tabs.find(({ name }) => name === this.state.tab) ?? detail.tabs.at(0);
    const tabs = detail.tabs.map(({ name, html }) => {
      const onclick = (): void => {
        this.state = { ...this.state, tab: name };
        this.showDetail(detail);
        if (html === undefined) this.change({}, ["detail"]);
      };
      return create("button", { onclick, role: "tab", ariaSelected: String(name === open?.name) }, name);
    });
    const page = create("div", {
      className: "edgewise-page jp-RenderedHTMLCommon",
      innerHTML: open?.html ?? "",
    });
    this.detail.replaceChildren(
      create("div", { className: "edgewise-title" }, detail.title),
      part("tabs", ...tabs),
      page,
    );
  }
}
