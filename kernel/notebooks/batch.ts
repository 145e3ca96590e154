import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../lib/support/errors.ts";
import { quote } from "../../lib/tcl/list-syntax.ts";
import type { JsonObject } from "../../lib/views/view.ts";
import { FIGURES_COMMAND, type Figures } from "../cells/figures-command.ts";
import { type KernelClient, KernelLost } from "./client.ts";
import { type Execution, executeNotebook, type Print, withParameters } from "./execute.ts";
import type { Notebook } from "./notebook.ts";
import type { ParameterSet } from "./parameter-sets.ts";

/** Somewhere that kernels can be started. */
export type StartKernel = () => Promise<KernelClient>;

export interface BatchOptions {
  readonly places: readonly StartKernel[];
  readonly jobs: number;
  readonly retries: number;
  /** Where the kernels work. One that is not required is entered only where it exists. */
  readonly folder: { readonly path: string; readonly isRequired: boolean };
  readonly wantsFigures: boolean;
  readonly print: Print;
  onRetry(index: number, cause: string): void;
  onFinished(index: number, run: Run, notebook: Notebook | undefined): void;
}

export interface Run {
  readonly parameters: ParameterSet;
  readonly outcome: "ran" | "failed" | "lost";
  readonly attempts: number;
  /** Why it failed or was lost. */
  readonly explanation?: string;
  readonly figures?: Figures;
}

/** Milliseconds before the first retry; each further one waits as much longer. */
const RETRY_PAUSE = 300;

/** Runs one notebook for each parameter set, every time on a new kernel, so that no run sees another's state. */
export class Batch {
  private readonly notebook: Notebook;
  private readonly options: BatchOptions;
  private readonly open = new Set<KernelClient>();
  private isStopped = false;

  constructor(notebook: Notebook, options: BatchOptions) {
    this.notebook = notebook;
    this.options = options;
  }

  async run(sets: readonly ParameterSet[]): Promise<Run[]> {
    const runs: Run[] = [];
    const pending = sets.entries();
    const work = async (lane: number): Promise<void> => {
      for (const [index, parameters] of pending) {
        if (!this.isStopped) runs[index] = await this.runWithRetries(index, parameters, lane).catch(fail);
      }
    };
    let fault: unknown;
    const fail = async (error: unknown): Promise<never> => {
      fault ??= error;
      await this.stop();
      throw fault;
    };
    await Promise.all(Array.from({ length: Math.min(this.options.jobs, sets.length) }, (_, lane) => work(lane)));
    return runs;
  }

  /** Shuts down every kernel: a server would otherwise keep them. */
  async stop(): Promise<void> {
    this.isStopped = true;
    await Promise.all([...this.open].map((client) => client.close()));
  }

  private async runWithRetries(index: number, parameters: ParameterSet, lane: number): Promise<Run> {
    const { places, retries, onRetry, onFinished } = this.options;
    for (let attempts = 1; ; attempts++) {
      try {
        const { notebook, failure, figures } = await this.attempt(
          parameters,
          places[(lane + attempts - 1) % places.length],
        );
        const explanation = failure?.traceback.join("\n");
        const run: Run = { parameters, outcome: failure ? "failed" : "ran", attempts, explanation, figures };
        onFinished(index, run, notebook);
        return run;
      } catch (error) {
        if (!(error instanceof KernelLost) || this.isStopped) throw error;
        if (attempts > retries) {
          const run: Run = { parameters, outcome: "lost", attempts, explanation: error.message };
          onFinished(index, run, undefined);
          return run;
        }
        onRetry(index, error.message);
        await sleep(RETRY_PAUSE * attempts);
      }
    }
  }

  private async attempt(parameters: ParameterSet, start: StartKernel): Promise<Execution & { figures?: Figures }> {
    const client = await start();
    this.open.add(client);
    try {
      if (this.isStopped) throw new KernelLost("The batch was stopped.");
      await this.enterFolder(client);
      const execution = await executeNotebook(withParameters(this.notebook, parameters), client, this.options.print);
      return { ...execution, figures: this.options.wantsFigures ? await askFigures(client) : undefined };
    } finally {
      await client.close();
      this.open.delete(client);
    }
  }

  private async enterFolder(client: KernelClient): Promise<void> {
    const { path, isRequired } = this.options.folder;
    const reply = await client.execute({ code: `cd ${quote(path)}`, silent: true }, () => {});
    if (isRequired && reply.status !== "ok") throw new InputError(`${reply.evalue}`);
  }
}

async function askFigures(client: KernelClient): Promise<Figures | undefined> {
  const reply = await client.execute(
    { code: "", silent: true, userExpressions: { figures: FIGURES_COMMAND } },
    () => {},
  );
  const { figures } = (reply.user_expressions ?? {}) as { figures?: { data?: JsonObject } };
  return figures?.data && JSON.parse(`${figures.data["text/plain"]}`);
}
