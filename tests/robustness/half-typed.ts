import ts from "typescript";
import { Random } from "../judge/random.js";

const EDITS = 25;
const TOKEN = /\w+|\([^()]*\)|<[^<>]*>|: [\w<>]+| = [^;]+/g;

function parses(text: string): boolean {
  const file = ts.createSourceFile("edited.ts", text, ts.ScriptTarget.Latest);
  return (file as unknown as { parseDiagnostics: unknown[] }).parseDiagnostics.length === 0;
}

/** Code as it is in the middle of typing: it parses, but parts are missing, cut short or in the wrong place. */
export function halfTyped(original: string, seed: number): string {
  const random = new Random(seed);
  let text = original.replace(/ \/\/.*/g, "");
  for (let left = EDITS; left > 0; left--) {
    const tokens = [...text.matchAll(TOKEN)];
    const { 0: token, index } = random.pick(tokens)!;
    const replacement = random.pick(["", "()", token.slice(0, -1), random.pick(tokens)![0]]);
    const edited = text.slice(0, index) + replacement + text.slice(index + token.length);
    if (parses(edited)) text = edited;
  }
  return text;
}
