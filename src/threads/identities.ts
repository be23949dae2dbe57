// Two SharedArrayBuffer objects over the same memory cannot be compared, so shared things carry an id.
const known = new Map<string, WeakRef<object>>();
let cleanup: FinalizationRegistry<string> | undefined;

export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join();
}

/** This thread's one object for `id`, made on first sight. */
export function identify<Local extends object>(id: string, make: () => Local): Local {
  let local = known.get(id)?.deref() as Local | undefined;
  if (!local) {
    known.set(id, new WeakRef((local = make())));
    cleanup ??= new FinalizationRegistry((gone) => known.get(gone)?.deref() ?? known.delete(gone));
    cleanup.register(local, id);
  }
  return local;
}
