/** JSDoc tags. They are read from comments, because a parser may have been told to skip JSDoc. */
import { skipTrivia } from "./text.js";

const TAG_NAMES = [
  "borrowck",
  "consumes",
  "borrows",
  "lends",
  "forwards",
  "acquires",
  "releases",
  "locks",
  "waits",
  "resource",
  "owes",
  "survives",
] as const;

export type TagName = (typeof TAG_NAMES)[number];

/** One JSDoc tag; `@consumes a, b` is read as two. */
export interface Tag {
  readonly name: TagName;
  /** A name, or a path such as `options.body`. */
  readonly subject: string | undefined;
}

const SUBJECT = String.raw`[\p{ID_Continue}$]+(?:\.[\p{ID_Continue}$]+)*`;
const ANY_TAG = new RegExp(String.raw`@(?<=[\s*]@)(?:${TAG_NAMES.join("|")})(?![\w/-])`);
const EACH_TAG = new RegExp(
  String.raw`(?<=[\s*])@(${TAG_NAMES.join("|")})(?![\w/-])[ \t]*(${SUBJECT}(?:[ \t]*,[ \t]*${SUBJECT})*)?`,
  "gu",
);

export function hasTags(text: string): boolean {
  return ANY_TAG.test(text);
}

/** The tags in the last doc comment before the node whose trivia start at `pos`. */
export function tagsAt(text: string, pos: number): Tag[] {
  let doc = "";
  skipTrivia(text, pos, (comment) => {
    if (comment.startsWith("/**")) doc = comment;
  });
  return [...doc.matchAll(EACH_TAG)].flatMap(([, name, subjects]) =>
    (subjects?.split(",") ?? [undefined]).map((subject) => ({
      name: name as TagName,
      subject: subject?.trim(),
    })),
  );
}
