import type { Channel, FrontEnd, JsonObject, View } from "./view.ts";

export type ControlValue = number | string;

export type Control = { readonly label: string } & (
  | {
      readonly kind: "slider";
      readonly from: number;
      readonly to: number;
      readonly step: number;
      readonly value: number;
    }
  | { readonly kind: "dropdown"; readonly choices: readonly ControlValue[]; readonly value: ControlValue }
);

type Channels = NonNullable<FrontEnd["channels"]>;

export const WIDGET_MEDIA_TYPE = "application/vnd.jupyter.widget-view+json";
const PROTOCOL = { version: "2.1.0" };
const MODULE_VERSION = "2.0.0";
const [BASE, CONTROLS] = ["@jupyter-widgets/base", "@jupyter-widgets/controls"];

function identity(model: string, view: string, modelModule = CONTROLS, viewModule = modelModule): JsonObject {
  return {
    _model_name: `${model}Model`,
    _model_module: modelModule,
    _model_module_version: MODULE_VERSION,
    _view_name: `${view}View`,
    _view_module: viewModule,
    _view_module_version: MODULE_VERSION,
  };
}

function controlState(control: Control): JsonObject {
  const common = { description: control.label };
  if (control.kind === "dropdown") {
    const options = { _options_labels: control.choices.map(String), index: control.choices.indexOf(control.value) };
    return { ...identity("Dropdown", "Dropdown"), ...common, ...options };
  }
  const { from, to, step, value } = control;
  const range = { min: from, max: to, step, value, readout_format: ".6~g" };
  // Only the value at which the handle is let go is timed: a design can take longer than a drag.
  return { ...identity("FloatSlider", "FloatSlider"), ...common, ...range, continuous_update: false };
}

function valueIn(control: Control, state: JsonObject): ControlValue | undefined {
  if (control.kind === "dropdown") return typeof state.index === "number" ? control.choices[state.index] : undefined;
  if (typeof state.value !== "number") return undefined;
  return Number(Math.min(control.to, Math.max(control.from, state.value)).toPrecision(12));
}

export function describeControls(controls: readonly Control[], values: readonly ControlValue[]): string {
  return `${controls.map(({ label }, index) => `${label} = ${values[index]}`).join(", ")}\n`;
}

/** The kernel's side of the Jupyter widget protocol: the models that are open, which a reloaded page asks for. */
export class WidgetHost {
  private readonly channels: Channels;
  private readonly states = new Map<string, JsonObject>();

  constructor(channels: Channels) {
    this.channels = channels;
    channels.accept("jupyter.widget.control", (channel) =>
      channel.onMessage(({ method }) => {
        if (method !== "request_states") return;
        const states = [...this.states].map(([id, state]) => [
          id,
          {
            model_name: state._model_name,
            model_module: state._model_module,
            model_module_version: MODULE_VERSION,
            state,
          },
        ]);
        channel.send({ method: "update_states", states: Object.fromEntries(states), buffer_paths: [] });
      }),
    );
  }

  /** Opens a row of controls. `onChange` gets the index and the new value of the one that moved. */
  openControls(
    controls: readonly Control[],
    onChange: (index: number, value: ControlValue) => void,
  ): { view: View; close(): void } {
    const opened: Channel[] = [];
    const open = (state: JsonObject, onUpdate?: (change: JsonObject) => void): string => {
      opened.push(this.openModel(state, onUpdate));
      return `IPY_MODEL_${opened[opened.length - 1].id}`;
    };
    const layout = (style: JsonObject): string => open({ ...identity("Layout", "Layout", BASE), ...style });
    const children = controls.map((control, index) => {
      const isSlider = control.kind === "slider";
      const style = open({
        ...identity(isSlider ? "SliderStyle" : "DescriptionStyle", "Style", CONTROLS, BASE),
        description_width: "initial",
      });
      const looks = { style, layout: layout({ width: isSlider ? "420px" : "max-content", margin: "2px 24px 2px 0" }) };
      return open({ ...controlState(control), ...looks }, (change) => {
        const value = valueIn(control, change);
        if (value !== undefined) onChange(index, value);
      });
    });
    open({ ...identity("HBox", "HBox"), children, layout: layout({ flex_flow: "row wrap" }) });
    const reference = { model_id: opened[opened.length - 1].id, version_major: 2, version_minor: 0 };
    return {
      view: {
        text: () =>
          describeControls(
            controls,
            controls.map(({ value }) => value),
          ),
        media: () => ({ [WIDGET_MEDIA_TYPE]: reference }),
      },
      close: () => {
        for (const channel of opened.reverse()) if (this.states.delete(channel.id)) channel.close();
      },
    };
  }

  private openModel(state: JsonObject, onUpdate?: (change: JsonObject) => void): Channel {
    const channel = this.channels.open("jupyter.widget", { state, buffer_paths: [] }, PROTOCOL);
    this.states.set(channel.id, state);
    channel.onClose(() => this.states.delete(channel.id));
    channel.onMessage((message) => {
      if (message.method === "request_state") channel.send({ method: "update", state, buffer_paths: [] });
      if (message.method !== "update" || typeof message.state !== "object" || message.state === null) return;
      Object.assign(state, message.state);
      channel.send({ method: "echo_update", state: message.state, buffer_paths: [] });
      onUpdate?.({ ...message.state });
    });
    return channel;
  }
}
