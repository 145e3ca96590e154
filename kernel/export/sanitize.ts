import { parse } from "node-html-parser";
import type { JsonObject } from "../../lib/views/view.ts";
import { joinText } from "../notebooks/notebook.ts";

/** Elements that run, fetch, leave the page or restyle all of it. */
const ACTIVE_ELEMENTS =
  "script, style, link, meta, base, iframe, frame, object, embed, form, audio, video, source, plaintext";

/** A data URI for the picture in a bundle, if it has one. */
export function bundledImage(data: JsonObject): string | undefined {
  const type = ["image/png", "image/jpeg", "image/gif", "image/svg+xml"].find((type) => data[type]);
  if (type === undefined) return undefined;
  const text = joinText(data[type]);
  return `data:${type};base64,${type === "image/svg+xml" ? Buffer.from(text).toString("base64") : text.replace(/\s/g, "")}`;
}

/**
 * HTML from a notebook, with its tags balanced and nothing in it that would act. The page's security policy
 * is the second line of defence.
 * @param inline Gives a data URI for a picture's address. Without one, the picture's description stands in for it.
 */
export function sanitize(html: string, inline: (address: string) => string | undefined = () => undefined): string {
  const root = parse(html, { blockTextElements: { script: true, style: true } });
  for (const element of root.querySelectorAll("*")) {
    if (ACTIVE_ELEMENTS.split(", ").includes(element.localName)) element.remove();
    for (const [name, value] of Object.entries(element.attributes)) {
      const isLink = /href$/i.test(name) && /^\s*(?!https?:|mailto:)[a-z\s]+:/i.test(value);
      if (isLink || /^(on|srcset$|ping$|background$)/i.test(name)) element.removeAttribute(name);
    }
    const source = element.getAttribute("src");
    if (source === undefined || source.startsWith("data:image/")) continue;
    const inlined = inline(source);
    if (inlined === undefined) element.removeAttribute("src");
    else element.setAttribute("src", inlined);
  }
  return root.toString();
}
