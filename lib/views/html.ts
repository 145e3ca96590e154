const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** Safe as content and as a quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/**
 * Text as content. JupyterLab typesets whatever lies between two dollar signs or in `\(...\)`, and Yosys
 * names are full of dollars: the typesetter looks at one run of text at a time, so each gets its own element.
 */
export function htmlText(text: string): string {
  return escapeHtml(text).replace(/\$|\\(?=[([]|begin)/g, "<span>$&</span>");
}

/** Styles are inline because JupyterLab strips `<style>` and theme variables from an untrusted notebook. */
export function element(tag: string, style: string, content: string, title?: string): string {
  const attributes = (style ? ` style="${style}"` : "") + (title ? ` title="${escapeHtml(title)}"` : "");
  return `<${tag}${attributes}>${content}</${tag}>`;
}

/** A horizontal bar, `width` pixels long, that starts `offset` pixels in. */
export function bar(width: number, colour: string, offset = 0): string {
  const margin = offset > 0 ? `margin-left:${offset.toFixed(1)}px;` : "";
  const style = `display:inline-block;height:9px;${margin}width:${Math.max(0, width).toFixed(1)}px;background-color:${colour}`;
  return element("span", style, "");
}
