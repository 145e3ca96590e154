import type { Command, Namespace } from "./namespace.ts";
import { toText } from "./values.ts";

type Place = Pick<Command, "name" | "namespace" | "traces" | "importers">;

/**
 * The commands that restricted code has replaced, renamed, traced or deleted. Files written for other tools do define
 * their own `get_regs` or wrap `create_clock`, so that is allowed, but it must not outlast them.
 */
export class BorrowedCommands {
  private readonly places = new Map<Command, Place>();

  get isEmpty(): boolean {
    return this.places.size === 0;
  }

  /** Call it before the change. */
  add(command: Command): void {
    const { name, namespace, traces, importers } = command;
    if (!this.places.has(command)) this.places.set(command, { name, namespace, traces, importers: importers?.slice() });
  }

  /** Puts each back as it was, and returns the names whose meaning that changes. */
  giveBack(): string[] {
    const changed: string[] = [];
    for (const [command, place] of this.places) {
      const standIn = place.namespace.commands.get(place.name);
      if (command.namespace.commands.get(command.name) === command) command.namespace.commands.delete(command.name);
      Object.assign(command, place, { restriction: undefined });
      for (const importer of command.importers ?? []) importer.imported = command;
      reattach(place.namespace);
      place.namespace.commands.set(place.name, command);
      if (!isSameProcedure(command, standIn)) changed.push(command.fullName.slice(2));
    }
    return changed;
  }
}

function reattach(innermost: Namespace): void {
  for (let namespace = innermost; namespace.parent; namespace = namespace.parent) {
    namespace.parent.children.set(namespace.name, namespace);
    namespace.deleted = false;
  }
}

/** A file of helpers is often sourced by both a script and its constraints. */
function isSameProcedure({ procedure: old }: Command, standIn: Command | undefined): boolean {
  const given = standIn?.procedure;
  if (!old || !given || old === given) return false;
  return toText(old.body) === toText(given.body) && toText(old.signature) === toText(given.signature);
}
