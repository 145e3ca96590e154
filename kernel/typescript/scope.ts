/**
 * The variables that cells share. They are properties of the global object, which is fast, except where that would
 * replace one of Node's own: `const process = "slow"` must not break the engine, which runs beside it.
 */
export class Scope {
  /** For a `with` statement around the cell. */
  readonly shadows: Record<string, unknown> = Object.create(null);
  private readonly builtIn = new Set(Object.getOwnPropertyNames(globalThis));

  constructor(provided: object) {
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(provided))) {
      // A getter stays one, so that a package behind it is loaded only when used.
      const get = (): unknown => (descriptor.get ? descriptor.get.call(provided) : descriptor.value);
      Object.defineProperty(this.holder(name), name, {
        get,
        set: (value) => this.set(name, value),
        configurable: true,
      });
    }
  }

  get hasShadows(): boolean {
    return Object.getOwnPropertyNames(this.shadows).length > 0;
  }

  /** Makes the name assignable. Until then it keeps its value, so `const a = a + 1` works. */
  declare(name: string): void {
    if (!Object.hasOwn(this.holder(name), name)) this.set(name, Reflect.get(globalThis, name));
  }

  set(name: string, value: unknown): void {
    Object.defineProperty(this.holder(name), name, { value, writable: true, configurable: true });
  }

  private holder(name: string): object {
    return this.builtIn.has(name) ? this.shadows : globalThis;
  }
}
