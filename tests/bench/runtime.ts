// The runtime beside the packages that users would otherwise pick. A ratio below 1 is in our favour.
import { execFileSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { bundleForNode } from "../src/threads/support/bundle.js";
import { bundleSize, MARKERS } from "./runtime/sizes.js";

const pathOf = (name: string): string => fileURLToPath(new URL(`runtime/${name}`, import.meta.url));

console.log(`Node ${process.version}, ${availableParallelism()} cores, ${cpus()[0]?.model}\n`);
console.log(
  `${"Median time per operation".padEnd(38)}${"borrowck".padStart(15)}${"peer".padStart(15)}  ratio`,
);
{
  // Bundled, because tsx wraps every closure to keep its name, which would slow our side only.
  using bundle = bundleForNode(new URL("runtime/one-thread.ts", import.meta.url));
  execFileSync(process.execPath, [bundle.path], { stdio: "inherit" });
}
execFileSync(
  process.execPath,
  ["--require", pathOf("node-20.cjs"), "--import", "tsx", pathOf("threads.ts")],
  { stdio: "inherit" },
);

console.log(`\n${"Bundle size in bytes".padEnd(38)}${"minified".padStart(13)}${"gzipped".padStart(13)}`);
for (const [name, names] of [
  ["markers (target 300 gzipped)", MARKERS],
  ["Rc (target 4,000 gzipped)", "{ Rc }"],
  ["Mutex (target 4,000 gzipped)", "{ Mutex }"],
  ["everything", "*"],
] as const) {
  const { minified, gzipped } = bundleSize(names);
  console.log(`${name.padEnd(38)}${`${minified}`.padStart(13)}${`${gzipped}`.padStart(13)}`);
}
