/** `import()` cannot be told where to start looking, so the place travels to the loader inside the specifier. */
const scheme = "edgewise-import:";

export function wrapSpecifier(specifier: string, parent: string): string {
  return scheme + encodeURIComponent(JSON.stringify([specifier, parent]));
}

export function unwrapSpecifier(wrapped: string): [specifier: string, parent: string] | undefined {
  return wrapped.startsWith(scheme) ? JSON.parse(decodeURIComponent(wrapped.slice(scheme.length))) : undefined;
}
