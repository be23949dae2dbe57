import type { Effect } from "../effects.js";

/** What some functions or methods of the web platform or Node do to their operands. */
export interface PlatformEntry {
  /** The names of the calls. A constructor is `new Name`, and `for await` is `Symbol.asyncIterator`. */
  readonly calls: readonly string[];
  /** The interfaces, classes or Node modules that declare them; absent where the name alone is enough. */
  readonly of?: readonly string[];
  /** For a very common name: a file must have a word like this for its calls to be worth a type query. */
  readonly hint?: RegExp;
  /** They take no argument, so `reply.json(data)` is another library's, and needs no type query. */
  readonly isNullary?: boolean;
  readonly effects: readonly Effect[];
  /** The resource that the result is, by its name in `PLATFORM_RESOURCES`. */
  readonly acquires?: string;
  /** The member of the result that is the resource, if the result itself is not. */
  readonly member?: string;
}
