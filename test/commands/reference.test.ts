import { expect, test } from "vitest";
import { referencePage } from "../../lib/commands/framework/reference.ts";
import { commandRegistry } from "../../lib/commands/index.ts";

test("docs/commands.md is what the declarations give; run this file with -u to rewrite it", async () => {
  await expect(referencePage(commandRegistry().groups)).toMatchFileSnapshot("../../docs/commands.md");
});
