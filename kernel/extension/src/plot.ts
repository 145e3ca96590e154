import type { Figure } from "../../../lib/views/explorer/protocol.ts";

type Options = Record<string, unknown>;

interface Plotly {
  react(node: HTMLElement, data: unknown, layout: Options, config: Options): Promise<unknown>;
  relayout(node: HTMLElement, change: Options): Promise<unknown>;
  purge(node: HTMLElement): void;
}

const SCRIPT = new URL((document.currentScript as HTMLScriptElement).src);
const GRID = "rgba(128,128,128,0.2)";
let loading: Promise<Plotly> | undefined;

/** Plotly is over a megabyte, so it is fetched only when a figure first needs it. */
function loadPlotly(): Promise<Plotly> {
  loading ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = new URL(`plotly.js${SCRIPT.search}`, SCRIPT).href;
    script.onload = () => resolve((window as unknown as { Plotly: Plotly }).Plotly);
    script.onerror = () => reject(new Error("Plotly could not be loaded."));
    document.head.append(script);
  });
  return loading;
}

/** Defaults that follow JupyterLab's theme; whatever a figure sets itself wins. */
function template(): Options {
  const color = document.body.dataset.jpThemeLight === "false" ? "#e0e0e0" : "#212121";
  const axis = { gridcolor: GRID, zerolinecolor: GRID, automargin: true };
  const clear = "rgba(0,0,0,0)";
  const margin = { t: 48, r: 24, b: 48, l: 56 };
  const modebar = { bgcolor: clear, color: "#858585", activecolor: color };
  return {
    layout: {
      font: { color, size: 11 },
      paper_bgcolor: clear,
      plot_bgcolor: clear,
      xaxis: axis,
      yaxis: axis,
      modebar,
      margin,
    },
  };
}

/** A Plotly figure that follows its element's width and the page's theme. */
export class Plot {
  readonly node: HTMLElement;
  private readonly config: Options;
  private plotly?: Plotly;
  private readonly size = new ResizeObserver(
    () => this.node.offsetWidth > 0 && this.plotly?.relayout(this.node, { autosize: true }),
  );
  private readonly theme = new MutationObserver(() => this.plotly?.relayout(this.node, { template: template() }));

  constructor(node: HTMLElement, config: Options = {}) {
    this.node = node;
    this.config = { displaylogo: false, showTips: false, ...config };
  }

  async draw(figure: Figure): Promise<void> {
    const plotly = await loadPlotly();
    // Plotly writes into what it is given, and the notebook would save that.
    const { data, layout } = structuredClone(figure);
    await plotly.react(this.node, data, { template: template(), ...layout }, this.config);
    this.plotly = plotly;
    this.size.observe(this.node);
    this.theme.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
  }

  /** Only once it is drawn. */
  on<Event>(name: string, handler: (event: Event) => void): void {
    (this.node as unknown as { on(name: string, handler: (event: Event) => void): void }).on(name, handler);
  }

  /** The ranges of the two axes, each in ascending order. */
  ranges(): number[][] {
    const { xaxis, yaxis } = (this.node as unknown as { layout: Record<string, { range: number[] }> }).layout;
    return [xaxis, yaxis].map(({ range }) => [Math.min(...range), Math.max(...range)]);
  }

  dispose(): void {
    this.size.disconnect();
    this.theme.disconnect();
    this.plotly?.purge(this.node);
  }
}
