import { type Kernel, KernelAPI, KernelConnection, ServerConnection } from "@jupyterlab/services";
import { WebSocket } from "ws";
import { InputError } from "../../lib/support/errors.ts";
import type { JsonObject } from "../../lib/views/view.ts";
import { KERNEL_NAME } from "../protocol/messages.ts";
import { type ExecuteRequest, executeContent, type KernelClient, KernelLost, type OutputListener } from "./client.ts";

/** Milliseconds. A gateway may have to find a machine first. */
const START_PATIENCE = 180_000;
const SHUTDOWN_PATIENCE = 5000;
/** A server that vanishes closes no connection, so it is asked now and then whether it still has the kernel. */
const PROBE_INTERVAL = 15_000;
const PROBE_PATIENCE = 60_000;

/** From the address as Jupyter prints it, with or without `/lab` and `?token=`. */
export function serverSettings(address: string): ServerConnection.ISettings {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new InputError("--server needs an http or https address.", { fix: "For example: http://localhost:8888" });
  }
  const baseUrl = url.origin + url.pathname.replace(/\/(lab|tree)(\/.*)?$/, "/");
  return ServerConnection.makeSettings({
    baseUrl,
    wsUrl: baseUrl.replace(/^http/, "ws"),
    token: url.searchParams.get("token") ?? process.env.JUPYTER_TOKEN ?? "",
    appendToken: true,
    WebSocket: WebSocket as unknown as ServerConnection.ISettings["WebSocket"],
  });
}

function withPatience(settings: ServerConnection.ISettings, milliseconds: number): ServerConnection.ISettings {
  return { ...settings, init: { ...settings.init, signal: AbortSignal.timeout(milliseconds) } };
}

function explainStartFailure(error: unknown, server: string): Error {
  const { message } = error as Error;
  const status = error instanceof ServerConnection.ResponseError ? error.response.status : undefined;
  if (status === 401 || (status === 403 && !/limit/i.test(message))) {
    return new InputError(`${server} refused the token.`, {
      fix: "Give it as ?token=... in the URL, or in JUPYTER_TOKEN.",
    });
  }
  if (status === 404 || status === 405) return new InputError(`${server} is no Jupyter server.`);
  return new KernelLost(`${server} started no kernel: ${message}`);
}

/** A gateway may hide its list of kernels, so only a list that lacks ours says anything. */
async function lacksKernel(settings: ServerConnection.ISettings): Promise<boolean> {
  const url = `${settings.baseUrl}api/kernelspecs`;
  const response = await ServerConnection.makeRequest(url, {}, withPatience(settings, PROBE_PATIENCE));
  const { kernelspecs } = (response.ok ? await response.json() : {}) as { kernelspecs?: JsonObject };
  return kernelspecs !== undefined && !(KERNEL_NAME in kernelspecs);
}

/** The library reconnects by itself when a server restarts a kernel, and nobody handles that attempt's failure. */
class SingleUseConnection extends KernelConnection {
  override async reconnect(): Promise<void> {}
}

/** A kernel on a Jupyter Server or Kernel Gateway. */
export class ServerClient implements KernelClient {
  private readonly kernel: Kernel.IKernelConnection;
  private readonly lost: Promise<never>;
  private probe: NodeJS.Timeout | undefined;

  static async start(settings: ServerConnection.ISettings): Promise<ServerClient> {
    const fail = (error: unknown): never => {
      throw explainStartFailure(error, settings.baseUrl);
    };
    if (await lacksKernel(settings).catch(fail)) {
      throw new InputError(`${settings.baseUrl} has no Edgewise kernel.`, { fix: "Run `edgewise install` there." });
    }
    const model = await KernelAPI.startNew({ name: KERNEL_NAME }, withPatience(settings, START_PATIENCE)).catch(fail);
    return new ServerClient(new SingleUseConnection({ model, serverSettings: settings, handleComms: false }));
  }

  private constructor(kernel: Kernel.IKernelConnection) {
    const { id, serverSettings } = kernel;
    this.kernel = kernel;
    this.lost = new Promise((_, reject) => {
      const lose = (how: string): void => reject(new KernelLost(`The kernel on ${serverSettings.baseUrl} ${how}.`));
      kernel.statusChanged.connect((_, status) => /dead|restarting/.test(status) && lose("died"));
      // Output sent while the connection was down is gone, so one that comes back is no use either.
      kernel.connectionStatusChanged.connect((_, status) => status !== "connected" && lose("was cut off"));
      this.probe = setInterval(() => {
        KernelAPI.getKernelModel(id, withPatience(serverSettings, PROBE_PATIENCE)).then(
          (model) => model ?? lose("was shut down"),
          () => lose("no longer answers"),
        );
      }, PROBE_INTERVAL);
    });
    this.lost.catch(() => {});
  }

  async execute(request: ExecuteRequest, onOutput: OutputListener): Promise<JsonObject> {
    const run = async (): Promise<JsonObject> => {
      const future = this.kernel.requestExecute(executeContent(request), false, { cellId: request.cellId ?? null });
      future.onIOPub = ({ header, content }) => onOutput(header.msg_type, content as JsonObject);
      return { ...(await future.done).content };
    };
    const finished = run().catch((error: Error) => {
      throw new KernelLost(`The kernel on ${this.kernel.serverSettings.baseUrl} was lost: ${error.message}`);
    });
    return Promise.race([this.lost, finished]);
  }

  async close(): Promise<void> {
    const { id, serverSettings } = this.kernel;
    clearInterval(this.probe);
    this.kernel.dispose();
    await KernelAPI.shutdownKernel(id, withPatience(serverSettings, SHUTDOWN_PATIENCE)).catch(() => {});
  }
}
