import type { Cell, Port } from "./library.ts";

export const NO_CAPACITANCE: readonly number[] = [0, 0, 0, 0];

export interface PortIndex {
  /** Where a bit of a bus and a port with brackets in its name are spelled alike, the bit. */
  readonly byName: ReadonlyMap<string, number>;
  /** Each bus's ports from its right-hand end. */
  readonly buses: ReadonlyMap<string, readonly number[]>;
}

const indices = new WeakMap<readonly Port[], PortIndex>();

export function portIndex({ ports }: Pick<Cell, "ports">): PortIndex {
  const known = indices.get(ports);
  if (known) return known;
  const byName = new Map<string, number>();
  const buses = new Map<string, number[]>();
  ports.forEach(({ name, bus }, index) => {
    if (bus !== undefined || !byName.has(name)) byName.set(name, index);
    if (bus === undefined) return;
    if (!buses.has(bus)) buses.set(bus, []);
    buses.get(bus)?.push(index);
  });
  const place = (index: number): number => ports[index].busOffset ?? bitIndex(ports[index].name);
  for (const bits of buses.values()) bits.sort((a, b) => place(a) - place(b));
  indices.set(ports, { byName, buses });
  return { byName, buses };
}

/** The port's index in the cell, or -1. */
export function findPort(cell: Pick<Cell, "ports">, name: string): number {
  return portIndex(cell).byName.get(name) ?? -1;
}

/** The 3 of `data[3]`. */
export function bitIndex(name: string): number {
  return Number.parseInt(name.slice(name.lastIndexOf("[") + 1), 10);
}

/** The order of a leaf's ports. */
export function byPortName(a: { readonly name: string }, b: { readonly name: string }): number {
  return a.name < b.name ? -1 : a.name > b.name ? 1 : 0;
}
