import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  // Node 20 cannot parse `using`, so it is lowered.
  oxc: { target: "es2022" },
  resolve: {
    alias: [
      { find: /^borrowck$/, replacement: fromRoot("src/index.ts") },
      { find: /^borrowck\/eslint$/, replacement: fromRoot("rules/index.ts") },
    ],
  },
  test: {
    include: ["tests/**/*.test.ts"],
    // Loading the compiler and ESLint, and parsing the standard library, takes longer than most files' tests.
    isolate: false,
    maxWorkers: Math.min(availableParallelism(), 4),
    restoreMocks: true,
    unstubGlobals: true,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
