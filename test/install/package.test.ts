import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, rmSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { packagePath } from "../../lib/support/package-root.ts";
import { eventually, freePorts, isolatedJupyter } from "../support/jupyter-server.ts";
import { runProgram } from "../support/programs.ts";
import { testPython } from "../support/python.ts";
import { hasTool } from "../support/requirements.ts";
import { Scratch } from "../support/scratch.ts";

const installTime = 600_000;
const scratch = new Scratch();
const project = scratch.folder;
afterAll(() => scratch.remove());

async function run(program: string, args: string[], cwd: string): Promise<string> {
  const { status, stdout, stderr } = await runProgram(program, args, {
    cwd,
    shell: program === "npm" && process.platform === "win32",
  });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** The files that git would keep, committed or not, as a repository outside the checkout. */
async function copySource(to: string): Promise<void> {
  const files = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], packagePath());
  for (const file of files.split("\0"))
    if (file && existsSync(packagePath(file))) cpSync(packagePath(file), join(to, file));
  await run("git", ["init", "-q"], to);
  await run("git", ["add", "."], to);
  await run("git", ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm", "Copy"], to);
}

const origins: Record<string, (source: string) => Promise<string>> = {
  async tarball(source) {
    symlinkSync(packagePath("node_modules"), join(source, "node_modules"), "junction");
    const name = (await run("npm", ["pack", "--silent"], source)).trim();
    rmSync(join(source, "node_modules"));
    return join(source, name);
  },
  git: async (source) => `git+${pathToFileURL(source)}`,
};

const program = `import { createSession } from "edgewise";
const { tcl, aq } = createSession();
const product: string = tcl\`expr {6 * 7}\`;
console.log(product, aq.table({ a: [1] }).numRows());
`;

describe.runIf(hasTool("git")).each(Object.keys(origins))("installed from a %s", (origin) => {
  const command = join(project, "node_modules", "edgewise", "dist", "edgewise.js");
  beforeAll(async () => {
    // Only the dependencies stay from the other installation: unpacking them takes most of the time.
    for (const old of ["node_modules/edgewise", "node_modules/.package-lock.json", "edgewise-notebooks", "good.js"])
      rmSync(join(project, old), { recursive: true, force: true });
    scratch.write("package.json", '{ "type": "module" }');
    const options = ["--prefer-offline", "--no-audit", "--no-fund", "--no-package-lock"];
    const source = new Scratch("edgewise-source-");
    await copySource(source.folder);
    await run("npm", ["install", ...options, await origins[origin](source.folder)], project);
    source.remove();
  }, installTime);

  it("can be imported, with types", async () => {
    scratch.write("good.ts", program);
    scratch.write("bad.ts", program.replace("product: string", "product: Date"));
    const compiler = [
      packagePath("node_modules", "typescript-native", "bin", "tsc"),
      "--strict",
      "--module",
      "nodenext",
      "--skipLibCheck",
    ];
    const { stdout } = await runProgram(process.execPath, [...compiler, "good.ts", "bad.ts"], { cwd: project });
    expect(stdout).toMatch(/^bad\.ts\(3,7\): error TS2322: [^\n]*\n$/);
    expect(await run(process.execPath, ["good.js"], project)).toBe("42 1\n");
  });

  it("opens the tour in a writable copy, on loopback and behind a token", async () => {
    const home = new Scratch();
    const env = { ...isolatedJupyter(home), PATH: dirname(testPython().python) + delimiter + process.env.PATH };
    const [port] = await freePorts(1);
    const lab = spawn(process.execPath, [command, "lab", "--no-browser", `--port=${port}`], { cwd: project, env });
    let log = "";
    lab.stderr.on("data", (text) => (log += text));
    try {
      const [, token] = await eventually("the address", () => /\/lab\S*\?token=(\w{32,})/.exec(log));
      expect([...new Set(log.match(/http:\/\/[^:/]+(?=:\d)/g))]).toEqual(["http://127.0.0.1"]);
      const request = (path: string, init?: RequestInit) =>
        fetch(`http://127.0.0.1:${port}/${path}?token=${token}`, init);
      expect((await fetch(`http://127.0.0.1:${port}/api/contents`)).status).toBe(403);
      expect((await request("", { redirect: "manual" })).headers.get("location")).toContain(
        "/lab/tree/edgewise-notebooks/tour.ipynb",
      );
      expect(await (await request("api/contents/edgewise-notebooks/tour.ipynb")).json()).toMatchObject({
        writable: true,
      });
      expect(await (await request("lab")).text()).toContain("edgewise-jupyterlab");
      const server = `--server=http://127.0.0.1:${port}/?token=${token}`;
      if (origin === "tarball")
        await run(
          process.execPath,
          [command, "run", "edgewise-notebooks/tour.ipynb", server, "-o", "tour.html"],
          project,
        );
      else
        expect(await (await request("api/kernelspecs")).json()).toHaveProperty(
          "kernelspecs.edgewise.spec.argv.1",
          command,
        );
    } finally {
      if (lab.kill("SIGTERM")) await once(lab, "exit");
      home.remove();
    }
  });
});
