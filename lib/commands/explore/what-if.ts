import { distributeSlacks } from "../../analysis/explore/slack-distribution.ts";
import { provenanceOf, worstEndpoints } from "../../analysis/explore/timed-design.ts";
import { defineSlot } from "../../session/slot.ts";
import { InputError, Interrupted } from "../../support/errors.ts";
import { element, htmlText } from "../../views/html.ts";
import { type Sweep, sweepViews } from "../../views/plots/sweep.ts";
import { COLOURS } from "../../views/theme.ts";
import type { Display, View } from "../../views/view.ts";
import { type Control, type ControlValue, describeControls, WidgetHost } from "../../views/widgets.ts";
import type { Shell } from "../framework/index.ts";
import { timedDesign } from "../plots/options.ts";

const MAX_SWEEP_POINTS = 1000;
/** Older controls are closed, and so let go of their scripts. */
const MAX_LIVE_CONTROLS = 50;
const NOTHING: View = { text: () => "", html: () => "" };

const widgetsSlot = defineSlot<{ host?: WidgetHost; readonly live: { close(): void }[] }>("session", () => ({
  live: [],
}));

export function sliderControl(
  label: string,
  { from, to, step, value = from }: { from: number; to: number; step?: number; value?: number },
): Control {
  if (!(from < to && Number.isFinite(to - from)))
    throw new InputError(`The slider ${label} must run from a lesser number to a greater`);
  if (!(value >= from && value <= to))
    throw new InputError(`The slider ${label} cannot start at ${value}, outside ${from} to ${to}`);
  if (step !== undefined && !(step > 0)) throw new InputError(`The step of the slider ${label} must be more than zero`);
  return {
    kind: "slider",
    label,
    from,
    to,
    value,
    step: step ?? Number((10 ** Math.floor(Math.log10((to - from) / 20))).toPrecision(1)),
  };
}

export function dropdownControl(label: string, choices: readonly ControlValue[], value = choices[0]): Control {
  if (choices.length === 0) throw new InputError(`The drop-down ${label} has no choices`);
  if (!choices.includes(value))
    throw new InputError(`The drop-down ${label} cannot start at "${value}", which is not one of its choices`);
  return { kind: "dropdown", label, choices, value };
}

/** `from`, `from + step` and so on up to `to`, free of the noise of binary fractions. */
export function steps(from: number, to: number, step = (to - from) / 10): number[] {
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (!(count >= 1 && count <= MAX_SWEEP_POINTS))
    throw new InputError(`Steps of ${step} from ${from} to ${to} must give 1 to ${MAX_SWEEP_POINTS} values`);
  return Array.from({ length: count }, (_, index) => Number((from + index * step).toFixed(12)));
}

/** What `body` prints and shows, with its changes to the design withdrawn afterwards. */
function outputOf(shell: Shell, body: () => void): View[] {
  const parts: (View | string)[] = [];
  const write = (text: string): void => {
    const last = parts.at(-1);
    if (typeof last === "string") parts[parts.length - 1] = last + text;
    else parts.push(text);
  };
  // A view is lazy, and the timing behind it is about to change back: each form is fixed now.
  const show = ({ text, html, vegaLite, plotly, media }: View): void => {
    const fixed = <Form>(make: (() => Form) | undefined): (() => Form) | undefined => {
      const form = make?.();
      return form === undefined ? undefined : () => form;
    };
    parts.push({
      text: fixed(text) ?? text,
      html: fixed(html),
      vegaLite: fixed(vegaLite),
      plotly: fixed(plotly),
      media: fixed(media),
    });
  };
  const run = (): void => {
    shell.session.journal.whatIf(() => shell.divert({ show, write }, body));
    shell.flushWarnings();
  };
  if (shell.frontEnd.divertStreams) shell.frontEnd.divertStreams(write, run);
  else run();
  return parts.map((part) => (typeof part === "string" ? { text: () => part } : part));
}

function failureView(error: unknown): View {
  const text =
    error instanceof Interrupted ? "Interrupted" : `Error: ${error instanceof Error ? error.message : String(error)}`;
  return { text: () => text, html: () => element("pre", `color:${COLOURS.failing}`, htmlText(text)) };
}

/**
 * Shows controls and what `body` makes of their values, and redraws that in place when one moves. The changes
 * that `body` makes last only while it runs: where a handle stands is not in the notebook, so nothing may depend on it.
 */
export function interact(
  shell: Shell,
  controls: readonly Control[],
  body: (values: readonly ControlValue[]) => void,
): void {
  const values = controls.map(({ value }) => value);
  const { frontEnd, session } = shell;
  if (!frontEnd.channels || !shell.isDrawing) {
    shell.show({ text: () => describeControls(controls, values) });
    session.journal.whatIf(() => body(values));
    return;
  }
  const first = outputOf(shell, () => body(values));
  const displays: Display[] = [];
  const redraw = (index: number, value: ControlValue): void => {
    values[index] = value;
    let views: View[];
    try {
      views = outputOf(shell, () => body(values));
    } catch (error) {
      views = [failureView(error)];
    }
    // Outputs cannot be added to a cell that has finished, so any surplus goes into the spare one as text.
    const surplus = views.slice(displays.length - 1);
    const fitted =
      surplus.length > 1
        ? [...views.slice(0, displays.length - 1), { text: () => surplus.map((view) => view.text()).join("") }]
        : views;
    for (const [at, display] of displays.entries()) display.update(fitted[at] ?? NOTHING);
  };
  const widgets = session.get(widgetsSlot);
  widgets.host ??= new WidgetHost(frontEnd.channels);
  const opened = widgets.host.openControls(controls, redraw);
  if (widgets.live.push(opened) > MAX_LIVE_CONTROLS) widgets.live.shift()?.close();
  shell.show(opened.view);
  displays.push(...[...first, NOTHING].map((view) => shell.show({ ...view, isLive: true })));
}

function standardMeasures({ session }: Shell): Record<string, number> {
  const [setup, hold] = (["max", "min"] as const).map((delay) => {
    const { slack, clock, clockNames } = worstEndpoints(
      timedDesign({ path_delay: delay, scenes: undefined }, { session }),
    );
    return distributeSlacks({ slack, group: clock, groupNames: clockNames }, { bins: 1 });
  });
  return {
    "worst setup slack": setup.worstSlack,
    "total setup slack": setup.totalNegativeSlack,
    "worst hold slack": hold.worstSlack,
  };
}

/** Runs `measure` for each value, from the same design each time, and shows the results. If it gives none, the slacks serve. */
export function sweep(
  shell: Shell,
  parameter: string,
  values: readonly ControlValue[],
  measure: (value: ControlValue) => Record<string, number> | undefined,
): Sweep {
  const { session, frontEnd } = shell;
  if (values.length === 0 || values.length > MAX_SWEEP_POINTS)
    throw new InputError(`A sweep takes 1 to ${MAX_SWEEP_POINTS} values`);
  let isStandard = true;
  const points = values.map((value, index) => {
    frontEnd.poll();
    frontEnd.progress(`Sweeping ${parameter}`, index / values.length);
    let results: Record<string, number> | undefined;
    session.journal.whatIf(() => {
      results = measure(value);
      isStandard &&= results === undefined;
      results ??= standardMeasures(shell);
    });
    return { value, results: results ?? {} };
  });
  const provenance = session.isLinked
    ? provenanceOf(timedDesign({ path_delay: "max", scenes: undefined }, shell))
    : undefined;
  const result = { parameter, points };
  for (const view of sweepViews(
    result,
    provenance && { ...provenance, units: isStandard ? provenance.units : undefined },
  ))
    shell.show(view);
  return result;
}
