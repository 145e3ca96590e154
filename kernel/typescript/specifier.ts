/** `import()` cannot be told where to start looking, so the place travels to the loader inside the specifier. */
const SCHEME = "edgewise-import:";

export function wrapSpecifier(specifier: string, parent: string): string {
  return SCHEME + encodeURIComponent(JSON.stringify([specifier, parent]));
}

export function unwrapSpecifier(wrapped: string): [specifier: string, parent: string] | undefined {
  return wrapped.startsWith(SCHEME) ? JSON.parse(decodeURIComponent(wrapped.slice(SCHEME.length))) : undefined;
}
