import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { consumerWith, type Consumer } from "./consumer.js";
import { COMPONENT_CONFIG, FORMATTER } from "./manual.js";
import { PARSE, rereadAfter, sitesIn } from "./samples.js";
import { succeed } from "./shell.js";

describe("a SvelteKit app before its first build", () => {
  const component = `<script lang="ts">\n${rereadAfter("$lib/http")}</script>\n`;
  let user: Consumer;
  beforeAll(async () => {
    user = consumerWith({
      ".gitignore": ".svelte-kit",
      "svelte.config.js": "export default {};",
      "eslint.config.js": COMPONENT_CONFIG,
      "tsconfig.json": {
        extends: "./.svelte-kit/tsconfig.json",
        compilerOptions: { strict: true, allowJs: true },
      },
      "src/app.html": "%sveltekit.head% %sveltekit.body%",
      "src/lib/http.ts": PARSE,
      "src/lib/load.ts": rereadAfter("$lib/http"),
      "src/routes/+page.svelte": component,
      "worker/tsconfig.json": { compilerOptions: { strict: true } },
      "worker/http.ts": PARSE,
      "worker/index.ts": rereadAfter("./http"),
    });
    const linters = ["eslint", "typescript-eslint", "svelte-eslint-parser", "vue-eslint-parser"];
    await user.npm("borrowck", "typescript@5.9", "@sveltejs/kit@2", "svelte@5", ...linters);
  });

  it("has the rest checked, and then all of it after the remedy as it is printed", async () => {
    const before = await user.bin("borrowck");
    expect([before.status, sitesIn(before.stdout)]).toEqual([2, ["worker/index.ts:4"]]);
    await succeed(user.folder, "sh", "-c", /`(npx svelte-kit .*?)`/.exec(before.stderr)![1]!);

    const after = await user.bin("borrowck");
    expect([after.status, sitesIn(after.stdout)]).toEqual([1, ["src/lib/load.ts:4", "worker/index.ts:4"]]);
    expect(after.stderr).toContain("note: Skipped 1 .svelte file: src/routes/+page.svelte.");
  });

  it("has its components checked by the manual's ESLint config", async () => {
    const { stdout } = await user.bin("eslint", "src", "-f", FORMATTER);
    expect(sitesIn(stdout)).toEqual(["src/lib/load.ts:4", "src/routes/+page.svelte:5"]);
  });
});

describe("a Worker", () => {
  const tsconfigWith = (types: string[]) => ({
    "tsconfig.json": {
      compilerOptions: { strict: true, lib: ["es2022"], module: "preserve", types },
      include: ["src"],
    },
  });
  let user: Consumer;
  beforeAll(async () => {
    user = consumerWith({
      "src/index.ts": `export default {
  async fetch(request: Request, env: { LOGS: R2Bucket }): Promise<Response> {
    await env.LOGS.put("last", await request.text());
    return fetch(request);
  },
};`,
    });
    await user.npm("borrowck", "typescript@7", "@cloudflare/workers-types");
  });

  it("with no types for its runtime is not called clean without a note", async () => {
    user.write(tsconfigWith(["./worker-configuration.d.ts"]));
    const { status, stderr } = await user.bin("borrowck");
    expect(stderr).toMatch(/^note: No types for 4 globals.*`R2Bucket`.*npx wrangler types/);
    expect(status).toBe(0);
  });

  it("is checked with those types generated into the project, or from their package", async () => {
    const runtime = readFileSync(join(user.folder, "node_modules/@cloudflare/workers-types/index.d.ts"));
    user.write({ "worker-configuration.d.ts": runtime });
    for (const types of ["./worker-configuration.d.ts", "@cloudflare/workers-types"]) {
      user.write(tsconfigWith([types]));
      const { stdout, stderr } = await user.bin("borrowck");
      expect([sitesIn(stdout), stderr], types).toEqual([["src/index.ts:4"], ""]);
    }
  });
});
