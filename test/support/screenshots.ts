/** Saves a picture of each cell's outputs as JupyterLab shows them: `npm run screenshots -- --help`. */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { Lab, type Theme } from "./lab.ts";
import { notebookText } from "./notebooks.ts";

const usage = `Usage: npm run screenshots -- FILE FOLDER [--theme light|dark]... [--saved] [--page]

FILE is a notebook, or a text file of cells parted by lines of "# %%". The cells run in FILE's folder.
  --saved  Shows the saved outputs, untrusted, and runs nothing.
  --page   Also saves the whole window.`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    theme: { type: "string", multiple: true, default: ["light"] },
    saved: { type: "boolean" },
    page: { type: "boolean" },
    help: { type: "boolean" },
  },
});
if (values.help || positionals.length !== 2) {
  console.log(usage);
  process.exit(values.help ? 0 : 1);
}
const [file, folder] = positionals.map((path) => resolve(process.env.INIT_CWD ?? ".", path));
const path = file.endsWith(".ipynb") ? file : `${file}.${process.pid}.ipynb`;
if (path !== file)
  writeFileSync(
    path,
    notebookText(
      readFileSync(file, "utf8")
        .split(/^# %%.*\n/m)
        .map((cell) => cell.trim()),
    ),
  );
mkdirSync(folder, { recursive: true });

const lab = await Lab.start(dirname(path));
try {
  for (const theme of values.theme as Theme[]) {
    const notebook = await lab.open(basename(path), { theme, height: 2000 });
    if (!values.saved) await notebook.runAll();
    // Charts are drawn some time after their output arrives.
    await notebook.page.waitForTimeout(2000);
    const save = async (name: string, picture: Promise<Buffer>): Promise<void> => {
      const target = join(folder, `${basename(file).replace(/\.\w+$/, "")}-${name}-${theme}.png`);
      writeFileSync(target, await picture);
      console.log(target);
    };
    for (const [index, cell] of (await notebook.page.locator(".jp-Notebook .jp-Cell").all()).entries()) {
      if ((await notebook.outputs(index).count()) === 0) continue;
      await save(`${index + 1}`.padStart(2, "0"), cell.screenshot());
    }
    if (values.page) await save("page", notebook.page.screenshot());
    for (const error of [...(await notebook.errors()), ...notebook.pageErrors]) console.error(`Error: ${error}`);
    await notebook.page.close();
  }
} finally {
  await lab.stop();
  if (path !== file) rmSync(path);
}
