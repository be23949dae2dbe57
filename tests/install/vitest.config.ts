import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    root: import.meta.dirname,
    include: ["*.install.ts"],
    globalSetup: "pack.ts",
    // The work is in child processes, and much of it waits for the network.
    maxWorkers: 2,
    testTimeout: 600_000,
    hookTimeout: 600_000,
    reporters: "verbose",
  },
});
