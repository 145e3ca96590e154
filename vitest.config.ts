import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Many tests wait for other processes, so the default of one core fewer would leave a small machine idle.
    maxWorkers: "100%",
    // No test measures time: these limits only end a hang, and leave room for a busy machine.
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
