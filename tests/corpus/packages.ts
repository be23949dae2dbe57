import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Published packages that ship their TypeScript sources in `src/`. */
export const PACKAGES: Readonly<Record<string, string>> = {
  mediabunny: "1.66.5",
  "@trpc/server": "11.25.2",
  piscina: "5.4.0",
  rxjs: "7.8.2",
  "@ai-sdk/provider-utils": "4.0.69",
  "@anthropic-ai/sdk": "1.23.0",
  "@electric-sql/client": "1.5.28",
  "@loaders.gl/worker-utils": "4.5.5",
  "@mswjs/interceptors": "0.41.9",
  "@supabase/storage-js": "2.109.0",
  ai: "6.0.347",
  comlink: "4.4.2",
  "hls.js": "1.7.5",
  "livekit-client": "2.25.0",
  "maplibre-gl": "6.22.0",
  msw: "2.15.0",
  openai: "6.49.0",
};

export const CACHE = fileURLToPath(new URL("../../.cache/corpus/", import.meta.url));

export const TSCONFIG = JSON.stringify({
  compilerOptions: {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    target: "es2022",
    module: "preserve",
    lib: ["es2024", "esnext.disposable", "dom"],
    types: ["node"],
  },
  include: ["src"],
});

function install(): void {
  const manifest = JSON.stringify({ private: true, type: "module", dependencies: PACKAGES });
  const stamp = join(CACHE, "installed.json");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === manifest) return;
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(join(CACHE, "package.json"), manifest);
  const flags = ["--ignore-scripts", "--legacy-peer-deps", "--no-audit", "--no-fund", "--loglevel=error"];
  execFileSync("npm", ["install", ...flags], { cwd: CACHE, stdio: "inherit" });
  writeFileSync(stamp, manifest);
}

/** Fetches a package and lays its sources out as a user's own project. Returns the project's folder. */
export function projectFor(name: string): string {
  if (!(name in PACKAGES))
    throw new Error(`${name} is not in the corpus. Choose from ${Object.keys(PACKAGES).join(", ")}.`);
  install();
  const folder = join(CACHE, "projects", `${name.replace("/", "+")}@${PACKAGES[name]}`);
  if (!existsSync(join(folder, "tsconfig.json"))) {
    const filter = (path: string) => !/tsconfig[^/\\]*\.json$/.test(path);
    cpSync(join(CACHE, "node_modules", name, "src"), join(folder, "src"), { recursive: true, filter });
    writeFileSync(join(folder, "tsconfig.json"), TSCONFIG);
  }
  return folder;
}

export function countLines(folder: string): number {
  return readdirSync(join(folder, "src"), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts"))
    .reduce(
      (lines, path) => lines + readFileSync(join(folder, "src", path), "utf8").split("\n").length - 1,
      0,
    );
}
