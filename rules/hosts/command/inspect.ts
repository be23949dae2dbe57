import { inspect } from "../../analyse/inspect.js";
import { compilerPath } from "../../compiler/disk.js";
import { printableLines } from "../../report/printable.js";
import { Failure } from "../failure.js";
import { projectOf } from "../settings.js";
import type { Compilers } from "../workspace/compilers.js";
import { openTsconfig } from "../workspace/open.js";
import type { Options } from "./options.js";
import { planOf } from "./plan.js";
import { Policies } from "./policy.js";

/** The answer to `--inspect`. */
export async function inspection(
  options: Options,
  { path, line }: NonNullable<Options["inspect"]>,
  compilers: Compilers,
): Promise<string> {
  // The last word on what is ignored brings every file back.
  const policies = new Policies({ ...options, ignore: ["!**"] });
  const [job] = planOf({ ...options, paths: [path] }, policies, compilers, options.folder).jobs;
  if (job?.tsconfig.failure) throw job.tsconfig.failure;
  const [source, ...others] = job ? [...job.members, ...job.extras] : [];
  if (!job || !source || others.length > 0)
    throw new Failure(`\`${path}\` is not a script.`, "Name one TypeScript or JavaScript file.");
  const { program } = openTsconfig(job.tsconfig, job.extras);
  const file = program.file(compilerPath(source));
  const text = file && inspect(projectOf(program, await policies.settingsFor(source)), file, line);
  if (text !== undefined) return printableLines(text.trimEnd()).join("\n");
  throw new Failure(
    `There is no function on line ${line} of \`${path}\`.`,
    "Give a line of its signature or its body.",
  );
}
