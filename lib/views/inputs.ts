import { relative } from "node:path";
import type { InputRecord } from "../formats/input/input-log.ts";
import { packageVersion } from "../support/package-root.ts";
import { formatCount, plural } from "../support/wording.ts";
import { element, htmlText } from "./html.ts";
import { MONOSPACE, tableView } from "./table.ts";
import { COLOURS } from "./theme.ts";
import type { View } from "./view.ts";

/** Says exactly what was analysed, and by what. With `isFolded` it is one line that opens into the table. */
export function inputsView(records: readonly InputRecord[], isFolded = false): View {
  const nameOf = ({ path }: InputRecord): string => relative(process.cwd(), path).replaceAll("\\", "/");
  const hashOf = (record: InputRecord): string => record.sha256() ?? "unknown: the file has changed since";
  const title = `Edgewise ${packageVersion()} read ${plural(records.length, "file")}`;
  const table = {
    rows: records,
    columns: [
      { heading: "File", kind: "code", value: nameOf },
      { heading: "Bytes", value: ({ size }: InputRecord) => size, html: ({ size }: InputRecord) => formatCount(size) },
      {
        heading: "SHA-256",
        value: hashOf,
        html: (record: InputRecord) => element("span", `${MONOSPACE};color:${COLOURS.muted}`, hashOf(record)),
      },
    ],
  } as const;
  const view = tableView({
    ...table,
    title,
    notes: records
      .filter((record) => !record.isCurrent())
      .map((record) => `${nameOf(record)} has changed since it was read.`),
  });
  if (!isFolded) return view;
  const names =
    records
      .slice(0, 4)
      .map((record) => nameOf(record).split("/").at(-1))
      .join(", ") + (records.length > 4 ? ", …" : "");
  const summary = element(
    "summary",
    `color:${COLOURS.muted};font-size:12px;cursor:pointer`,
    htmlText(`${title}: ${names}`),
  );
  return { text: view.text, html: () => `<details>${summary}${tableView(table).html()}</details>` };
}
