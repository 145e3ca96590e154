/** For `Diagnostic.fix`, if the text holds a character that a word processor or a PDF put in place of a plain one. */
export function typographyFix(text: string): string | undefined {
  if (/[‘’“”]/.test(text)) return "It holds a typographic quote, as pasted from a document: type a plain one.";
  if (/[\u2010-\u2015\u2212]/.test(text))
    return "It holds a typographic dash, as pasted from a document: type a plain -.";
  if (/[\u00a0\u2000-\u200b\u3000\ufeff]/.test(text)) return "It holds a space that is not a plain one: type it again.";
  return undefined;
}
