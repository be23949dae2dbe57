import { counted } from "../printable.js";
import { drawDiagnostic, type Diagnostic } from "./diagnostic.js";
import type { Style } from "./style.js";

/** A diagnostic, and whether `--explain` knows its rule. */
export type Entry = Diagnostic & { readonly isOurs: boolean };

/** Every diagnostic of each file, and then their count; nothing if there are none. */
export function drawReport(files: readonly (readonly Entry[])[], style: Style): string {
  const entries = files.flat();
  if (entries.length === 0) return "";
  const counts = (["error", "warning"] as const)
    .map((noun) => ({ noun, count: entries.filter(({ tone }) => tone === noun).length }))
    .flatMap(({ noun, count }) => (count > 0 ? counted(count, noun) : []));
  const faulty = files.filter((file) => file.length > 0).length;
  const total = style.paint("strong", `Found ${counts.join(" and ")} in ${counted(faulty, "file")}.`);
  const rule = entries
    .find(({ isOurs }) => isOurs)
    ?.ruleId?.split("/")
    .at(-1);
  const summary = rule ? `${total}\nTo read about a rule, run \`npx borrowck --explain ${rule}\`.` : total;
  return [...entries.map((entry) => drawDiagnostic(entry, style)), summary].join("\n\n");
}
