import type { JsonModule } from "../../formats/yosys/json.ts";

export const RESOURCE_KINDS = ["Register", "Gate", "LUT", "Carry", "RAM", "DSP", "I/O", "Other"] as const;
export type ResourceKind = (typeof RESOURCE_KINDS)[number];

/** What synthesis made, before placement adds to it. */
export interface Resources {
  readonly portBits: number;
  readonly primitives: readonly { readonly type: string; readonly kind: ResourceKind; readonly count: number }[];
  /** The top first, with an empty path. Each counts all that lies below it. */
  readonly modules: readonly { readonly path: string; readonly counts: Readonly<Record<ResourceKind, number>> }[];
}

export interface Utilisation {
  readonly site: string;
  readonly used: number;
  readonly available: number;
}

const KINDS: readonly (readonly [ResourceKind, RegExp])[] = [
  ["Register", /DFF|^TRELLIS_FF$|^DLN?[PC]?E?$/],
  ["LUT", /^(SB_)?LUT\d$/],
  ["Carry", /^(ALU|CCU2\w|SB_CARRY)$/],
  ["RAM", /RAM|ROM|^S?DP(X9)?B$|^SP(X9)?$|DP\w*\d+K|DPR16/],
  ["DSP", /^(MULT|PADD|ALU54|SB_MAC)/],
  ["I/O", /^([TE]LVDS_)?(I|O|T|IO)BUF$|^(SB|TRELLIS)_IO$|^\$_TBUF_$/],
];

function kindOfPrimitive(type: string): ResourceKind {
  return KINDS.find(([, names]) => names.test(type))?.[0] ?? "Other";
}

export function countResources({ cells, ports }: JsonModule, kindOf = kindOfPrimitive): Resources {
  const byType = new Map<string, number>();
  const byModule = new Map<string, Record<ResourceKind, number>>();
  for (const [name, { type }] of Object.entries(cells)) {
    byType.set(type, (byType.get(type) ?? 0) + 1);
    const levels = name.split("/");
    for (const depth of levels.keys()) {
      const path = levels.slice(0, depth).join("/");
      const counts =
        byModule.get(path) ??
        (Object.fromEntries(RESOURCE_KINDS.map((kind) => [kind, 0])) as Record<ResourceKind, number>);
      counts[kindOf(type)]++;
      byModule.set(path, counts);
    }
  }
  const order = (kind: ResourceKind): number => RESOURCE_KINDS.indexOf(kind);
  return {
    portBits: Object.values(ports).reduce((sum, { bits }) => sum + bits.length, 0),
    primitives: [...byType]
      .map(([type, count]) => ({ type, kind: kindOf(type), count }))
      .sort((a, b) => order(a.kind) - order(b.kind) || b.count - a.count),
    modules: [...byModule].map(([path, counts]) => ({ path, counts })).sort((a, b) => (a.path < b.path ? -1 : 1)),
  };
}
