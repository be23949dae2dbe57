/** An owner that keeps its answers itself. They die with it at once, while a `WeakMap`'s wait for a full collection. */
export interface Remembering {
  readonly answers: unknown[];
}

/** Stands for an answer of `undefined`, so that one lookup tells whether there is an answer. */
const NO_ANSWER = Symbol("no answer");
type Stored<Value> = Value | typeof NO_ANSWER;

let slots = 0;

/** Remembers an answer for as long as its key lives. */
export function memoize<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const answers = new WeakMap<Key, Stored<Value>>();
  return (key) => {
    let answer = answers.get(key);
    if (answer === undefined) answers.set(key, (answer = stored(compute(key))));
    return answer === NO_ANSWER ? (undefined as Value) : answer;
  };
}

/** Remembers one answer for each owner, such as one file's facts. */
export function memoizeFor<Owner extends Remembering, Value extends NonNullable<unknown>>(
  compute: (owner: Owner) => Value,
): (owner: Owner) => Value {
  const slot = slots++;
  return (owner) => (owner.answers[slot] ??= compute(owner)) as Value;
}

/**
 * Remembers answers per owner. The compiler reuses syntax nodes after an edit elsewhere, so an
 * answer that depends on types must not be keyed by a node alone.
 */
export function memoizeIn<Owner extends Remembering, Key, Value>(
  compute: (owner: Owner, key: Key) => Value,
): (owner: Owner, key: Key) => Value {
  const slot = slots++;
  return (owner, key) => recall(owner.answers, slot, owner, key, compute);
}

/** Remembers answers about types and signatures for all the files that share a program and settings. */
export function memoizeInProgram<Facts extends { readonly shared: Remembering }, Key, Value>(
  compute: (facts: Facts, key: Key) => Value,
): (facts: Facts, key: Key) => Value {
  const slot = slots++;
  return (facts, key) => recall(facts.shared.answers, slot, facts, key, compute);
}

function recall<Owner, Key, Value>(
  tables: unknown[],
  slot: number,
  owner: Owner,
  key: Key,
  compute: (owner: Owner, key: Key) => Value,
): Value {
  const answers = (tables[slot] ??= new Map()) as Map<Key, Stored<Value>>;
  let answer = answers.get(key);
  if (answer === undefined) answers.set(key, (answer = stored(compute(owner, key))));
  return answer === NO_ANSWER ? (undefined as Value) : answer;
}

const stored = <Value>(answer: Value): Stored<Value> => (answer === undefined ? NO_ANSWER : answer);
