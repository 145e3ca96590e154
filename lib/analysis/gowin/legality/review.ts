import type { Device } from "../../../design/gowin/device.ts";
import type { Direction } from "../../../design/library/library.ts";
import type { Keyword, Statement } from "../../../formats/gowin/cst.ts";
import type { Diagnostic } from "../../../support/errors.ts";

/** What the checks need to know of a design, by the names that constraints use. */
export interface DesignObjects {
  portDirection(name: string): Direction | undefined;
  cellType(name: string): string | undefined;
  hasNet(name: string): boolean;
  /** True for a name inside an encrypted module, of which nothing is known. */
  isHidden(name: string): boolean;
  /** A sentence that offers names like this one, if there are any. */
  suggest(name: string): string | undefined;
}

export interface LegalityFinding extends Diagnostic {
  readonly severity: "error" | "warning";
}

/** The constraints under check, what they apply to, and what the rules have found. */
export class Review {
  readonly findings: LegalityFinding[] = [];
  /** The checks that lacked their data. */
  readonly notRun = new Set<string>();
  readonly statements: readonly Statement[];
  readonly device?: Device;
  readonly objects?: DesignObjects;

  constructor(statements: readonly Statement[], device?: Device, objects?: DesignObjects) {
    this.statements = statements;
    this.device = device;
    this.objects = objects;
  }

  all<Wanted extends Keyword>(...keywords: Wanted[]): (Statement & { keyword: Wanted })[] {
    const wanted: readonly Keyword[] = keywords;
    return this.statements.filter((statement): statement is Statement & { keyword: Wanted } =>
      wanted.includes(statement.keyword),
    );
  }

  error({ location }: Statement, message: string, fix?: string): void {
    this.findings.push({ severity: "error", message, location, fix });
  }

  warn({ location }: Statement, message: string, fix?: string): void {
    this.findings.push({ severity: "warning", message, location, fix });
  }

  /** A board's file often lists alternatives of which a design uses one, so a clash is sure only between real objects. */
  clash(statement: Statement, names: readonly string[], message: string): void {
    const { objects } = this;
    if (!objects) this.warn(statement, message, "This is an error if the design has both.");
    else if (names.every((name) => objects.portDirection(name) ?? objects.cellType(name)))
      this.error(statement, message);
  }

  /** By group, its members. */
  groups(keyword: "GROUP" | "REL_GROUP"): Map<string, string[]> {
    const groups = new Map<string, string[]>();
    for (const { name, members, isAddition } of this.all(keyword)) {
      groups.set(name, [...((isAddition && groups.get(name)) || []), ...members]);
    }
    return groups;
  }

  /** By port, its attributes in capitals, each with the statement that set it last. */
  portAttributes(): Map<string, Map<string, { value: string; statement: Statement }>> {
    const ports = new Map<string, Map<string, { value: string; statement: Statement }>>();
    for (const statement of this.all("IO_PORT")) {
      const attributes = ports.get(statement.name) ?? new Map();
      for (const [name, value] of statement.attributes) attributes.set(name, { value: value.toUpperCase(), statement });
      ports.set(statement.name, attributes);
    }
    return ports;
  }
}
