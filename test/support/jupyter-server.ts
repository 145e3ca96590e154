import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { register } from "../../install/registration.ts";
import { builtCommand } from "./programs.ts";
import { testPython } from "./python.ts";
import { Scratch } from "./scratch.ts";

export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** Asks until the answer is truthy, and fails after a time that only a fault would take. */
export async function eventually<Value>(
  what: string,
  ask: () => Value | Promise<Value>,
  seconds = 90,
): Promise<NonNullable<Value>> {
  for (const deadline = Date.now() + 1000 * seconds; Date.now() < deadline; await sleep(100)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

/** An environment in which Jupyter sees nothing of the user's own, and keeps its files in `home`. */
export function isolatedJupyter(home: Scratch): NodeJS.ProcessEnv {
  return {
    ...process.env,
    JUPYTER_DATA_DIR: home.path("data"),
    JUPYTER_CONFIG_DIR: home.path("config"),
    JUPYTER_RUNTIME_DIR: home.path("runtime"),
  };
}

/** The same, with this checkout's kernel and extension installed. */
export function jupyterWithEdgewise(home: Scratch): NodeJS.ProcessEnv {
  builtCommand();
  register(home.path("data"));
  return isolatedJupyter(home);
}

const serverOptions = (port: number, token: string): string[] => [
  "--ip=127.0.0.1",
  `--port=${port}`,
  "--ServerApp.port_retries=0",
  `--IdentityProvider.token=${token}`,
  "--allow-root",
  "--no-browser",
];

const programs = {
  lab: (port: number, token: string) => [
    "jupyterlab",
    ...serverOptions(port, token),
    "--expose-app-in-browser",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--ServerApp.jpserver_extensions=jupyter_lsp=False",
  ],
  server: (port: number, token: string) => [
    "jupyter_server",
    ...serverOptions(port, token),
    "--ServerApp.jpserver_extensions=jupyter_lsp=False",
  ],
  gateway: (port: number, token: string) => [
    "kernel_gateway",
    "--ip=127.0.0.1",
    `--port=${port}`,
    "--port_retries=0",
    `--KernelGatewayApp.auth_token=${token}`,
  ],
};

/** A real Jupyter server on loopback, with this checkout's kernel. */
export class JupyterServer {
  readonly token = randomUUID();
  readonly url: string;
  readonly process: ChildProcess;
  readonly home = new Scratch();
  log = "";

  /** @param root The folder that it serves. */
  static async start(kind: keyof typeof programs, root: string): Promise<JupyterServer> {
    const server = new JupyterServer(kind, root, (await freePorts(1))[0]);
    await eventually("Jupyter to start", () => {
      if (server.process.exitCode !== null) throw new Error(`Jupyter ended:\n${server.log}`);
      return server.request("api").catch(() => undefined);
    });
    return server;
  }

  private constructor(kind: keyof typeof programs, root: string, port: number) {
    this.url = `http://127.0.0.1:${port}/`;
    const options = { cwd: root, env: jupyterWithEdgewise(this.home) };
    this.process = spawn(testPython().python, ["-m", ...programs[kind](port, this.token)], options);
    for (const stream of [this.process.stdout, this.process.stderr]) stream?.on("data", (text) => (this.log += text));
  }

  request(path: string, init: RequestInit = {}): Promise<Response> {
    return fetch(this.url + path, { ...init, headers: { Authorization: `token ${this.token}` } });
  }

  async stop(): Promise<void> {
    // An orderly shutdown waits on every kernel and socket; the kernels notice by themselves that Jupyter has gone.
    if (this.process.kill("SIGKILL")) await once(this.process, "exit");
    this.home.remove();
  }
}
