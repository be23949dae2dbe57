import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

type Versions = Readonly<Record<string, string>>;

/** Published packages that ship their TypeScript sources in `src/`. The rules are tuned on these. */
const TUNED: Versions = {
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

/** The rules are tuned on these too. They use the modelled packages. */
const TUNED_USERS: Versions = {
  "@atproto/bsky": "0.0.221",
  "@livekit/agents": "1.9.0",
  "@temporalio/worker": "1.28.0",
  ponder: "0.16.10",
  rxdb: "17.6.0",
};

/** These use them as well, and measure false alarms. One that a rule is fitted to belongs above. */
const UNTUNED: Versions = {
  "@apollo/server": "5.5.4",
  "@atproto/ozone": "0.1.140",
  "@atproto/pds": "0.4.217",
  "@hocuspocus/server": "4.8.0",
  "@reduxjs/toolkit": "2.16.0",
  "@tanstack/db": "0.15.2",
};

/** What those import and do not depend on. */
const PEERS: Versions = {
  "@types/express": "4.17.21",
  "@types/pg": "8.23.1",
  hono: "4.13.28",
  mongodb: "7.10.1",
  rxjs: "7.8.2",
};

export const PARTS: Readonly<Record<string, Versions>> = {
  tuned: { ...TUNED, ...TUNED_USERS },
  untuned: UNTUNED,
};
export const PACKAGES: Versions = { ...TUNED, ...TUNED_USERS, ...UNTUNED };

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

function install(cache: string, dependencies: Versions): void {
  const manifest = JSON.stringify({ private: true, type: "module", dependencies });
  const stamp = join(cache, "installed.json");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === manifest) return;
  mkdirSync(cache, { recursive: true });
  writeFileSync(join(cache, "package.json"), manifest);
  const flags = ["--ignore-scripts", "--legacy-peer-deps", "--no-audit", "--no-fund", "--loglevel=error"];
  execFileSync("npm", ["install", ...flags], { cwd: cache, stdio: "inherit" });
  writeFileSync(stamp, manifest);
}

/** Fetches a package and lays its sources out as a user's own project. Returns the project's folder. */
export function projectFor(name: string): string {
  if (!(name in PACKAGES))
    throw new Error(`${name} is not in the corpus. Choose from ${Object.keys(PACKAGES).join(", ")}.`);
  // The users of the modelled packages are installed apart, so that they change nothing that the others import.
  const cache = name in TUNED ? CACHE : join(CACHE, "../corpus-of-users");
  install(cache, name in TUNED ? TUNED : { ...TUNED_USERS, ...UNTUNED, ...PEERS });
  const folder = join(cache, "projects", `${name.replace("/", "+")}@${PACKAGES[name]}`);
  if (!existsSync(join(folder, "tsconfig.json"))) {
    const filter = (path: string) => !/tsconfig[^/\\]*\.json$/.test(path);
    const installed = join(cache, "node_modules", name);
    cpSync(join(installed, "src"), join(folder, "src"), { recursive: true, filter });
    // Where two packages need different versions of a third, one has its own.
    if (!(name in TUNED) && existsSync(join(installed, "node_modules")))
      symlinkSync(join(installed, "node_modules"), join(folder, "node_modules"), "junction");
    const config = JSON.parse(TSCONFIG);
    if (name === "ponder") config.compilerOptions.paths = { "@/*": ["./src/*"] };
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify(config));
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
