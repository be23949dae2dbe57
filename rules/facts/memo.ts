/** An owner that keeps its answers itself. They die with it at once, while a `WeakMap`'s wait for a full collection. */
export interface Remembering {
  readonly answers: unknown[];
}

let slots = 0;

/** Remembers an answer for as long as its key lives. */
export function memoize<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const slot = slots++;
  const answers = new WeakMap<Key, Value>();
  return (key) => {
    const own = (key as Partial<Remembering>).answers;
    if (own) return (own[slot] ??= compute(key)) as Value;
    return recall(answers, key, key, compute);
  };
}

/**
 * Remembers answers per owner, such as one file's facts or one checker. The compiler reuses syntax
 * nodes after an edit elsewhere, so an answer that depends on types must not be keyed by a node alone.
 */
export function memoizeIn<Owner extends object, Key, Value>(
  compute: (owner: Owner, key: Key) => Value,
): (owner: Owner, key: Key) => Value {
  const answersOf = memoize<Owner, Map<Key, Value>>(() => new Map());
  return (owner, key) => recall(answersOf(owner), owner, key, compute);
}

/** Remembers answers about types and signatures for all the files that share a program and settings. */
export function memoizeInProgram<Facts extends { readonly shared: Remembering }, Key, Value>(
  compute: (facts: Facts, key: Key) => Value,
): (facts: Facts, key: Key) => Value {
  const answersOf = memoize<Remembering, Map<Key, Value>>(() => new Map());
  return (facts, key) => recall(answersOf(facts.shared), facts, key, compute);
}

function recall<Owner, Key, Value>(
  answers: Pick<Map<Key, Value>, "get" | "has"> & { set(key: Key, value: Value): unknown },
  owner: Owner,
  key: Key,
  compute: (owner: Owner, key: Key) => Value,
): Value {
  const known = answers.get(key);
  if (known !== undefined || answers.has(key)) return known as Value;
  const answer = compute(owner, key);
  answers.set(key, answer);
  return answer;
}
