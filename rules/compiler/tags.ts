/** JSDoc tags. They are read from comments, because a parser may have been told to skip JSDoc. */
import { skipTrivia } from "./text.js";
import type { Constant } from "./tree.js";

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
  "transfers",
  "readsBody",
] as const;

export type TagName = (typeof TAG_NAMES)[number];

/** One JSDoc tag; `@consumes a, b` is read as two. */
export interface Tag {
  readonly name: TagName;
  /** A name, or a path such as `options.body`. */
  readonly subject: string | undefined;
  /** The `if options.mode is "move"` or `unless keep` that ends its line. */
  readonly proviso?: { readonly subject: string; readonly is?: Constant; readonly holds: boolean };
}

const SUBJECT = String.raw`[\p{ID_Continue}$]+(?:\.[\p{ID_Continue}$]+)*`;
const CONSTANT = String.raw`true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?|"[^"\\\p{Cc}]*"`;
const PROVISO = String.raw`(if|unless)[ \t]+(${SUBJECT})(?:[ \t]+is[ \t]+(${CONSTANT}))?[ \t]*(?=[\r\n]|\*/)`;
const ANY_TAG = new RegExp(String.raw`@(?<=[\s*]@)(?:${TAG_NAMES.join("|")})(?![\w/-])`);
const EACH_TAG = new RegExp(
  String.raw`(?<=[\s*])@(${TAG_NAMES.join("|")})(?![\w/-])[ \t]*(?:(?!(?:if|unless)[ \t])(${SUBJECT}(?:[ \t]*,[ \t]*${SUBJECT})*))?(?:[ \t]*${PROVISO})?`,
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
  return [...doc.matchAll(EACH_TAG)].flatMap(([, name, subjects, word, asked = "", constant]) =>
    (subjects?.split(",") ?? [undefined]).map((subject) => ({
      name: name as TagName,
      subject: subject?.trim(),
      ...(word && {
        proviso: {
          subject: asked,
          holds: word === "if",
          ...(constant && { is: JSON.parse(constant) as Constant }),
        },
      }),
    })),
  );
}
