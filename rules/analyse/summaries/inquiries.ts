/** A summary answers a question: what does this function do, where these of its operands are at stake? */
import type { Class, FunctionNode } from "../../compiler/tree.js";
import type { Path } from "../../contracts/contract.js";
import { perProject, type Project } from "../../contracts/project.js";
import type { Inquiry } from "../ordinary/inquiry.js";

/** Ends a path of which everything below is wanted too. */
export const ALL = "<all>";

/** The depth at which a function is run only if it, or something that it mentions, has an event. */
export const SURVEY = -1;

/** How many calls deep a function with a finding follows those that are given nothing at stake. */
export const THOROUGH = 3;

function keyOfPath([root, ...keys]: Path): string {
  const start =
    typeof root === "object" ? `${root.owner.file.path} ${root.declaration?.pos ?? root.owner.pos}` : root;
  return `${start} ${keys.join(".")}`;
}

/** Whether wanting one path is wanting another too. */
export function covers(path: Path, other: Path): boolean {
  const isOpen = path.at(-1) === ALL;
  return (
    (isOpen || path.length === other.length) && path.every((key, at) => key === ALL || key === other[at])
  );
}

function essential(paths: readonly Path[]): readonly Path[] {
  return paths.reduce<Path[]>(
    (kept, path) =>
      kept.some((each) => covers(each, path)) ? kept : [...kept.filter((each) => !covers(path, each)), path],
    [],
  );
}

const inquiriesOf = perProject(() => new Map<FunctionNode, Map<string, Inquiry>>());

/** Equal questions are one object. With the filters off, every call is followed. */
export function inquiryOf(
  project: Project,
  node: FunctionNode,
  depth: number,
  paths: readonly Path[],
  self?: Class,
): Inquiry {
  const all = inquiriesOf(project);
  let known = all.get(node);
  if (!known) all.set(node, (known = new Map()));
  const wanted = essential(paths);
  const question = project.filters ? `${depth} ${wanted.map(keyOfPath).sort().join()}` : "";
  const key = self ? `${question} of ${self.file.path} ${self.pos}` : question;
  let inquiry = known.get(key);
  if (!inquiry) {
    const asked = project.filters ? { depth, wanted } : { depth: Infinity, wanted: [] };
    // What is at stake for the function itself is so for any caller, and at any depth.
    const plainer = known.get(`${depth} `) ?? known.get("0 ");
    const followed = Array.from(
      plainer?.followed ?? [],
      ([site, callees]) => [site, new Map(callees)] as const,
    );
    known.set(key, (inquiry = { node, self, ...asked, followed: new Map(followed) }));
  }
  return inquiry;
}
