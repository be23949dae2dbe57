import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { TSCONFIG } from "../../corpus/packages.js";
import { SHAPES, writeProject } from "./generated.js";
import { BUILD, ROOT } from "./measure.js";

/** Builds the package, and returns the number of rounds that was asked for. */
export function prepare(): number {
  const rounds = Number(process.argv[2] ?? 3);
  if (!Number.isInteger(rounds) || rounds < 1)
    throw new Error("The number of rounds must be a whole number above 0.");
  execFileSync("npm", ["run", "build", "--silent"], { cwd: ROOT, stdio: "inherit" });
  return rounds;
}

export function generate(shape: keyof typeof SHAPES, count: number): string {
  const folder = join(ROOT, ".cache/bench", `${shape.replaceAll(" ", "-")}-${count}`);
  return writeProject(folder, SHAPES[shape](count), TSCONFIG, join(BUILD, "src/index.d.ts"));
}

export const ratio = (a: number, b: number) => Number((a / b).toFixed(2));
