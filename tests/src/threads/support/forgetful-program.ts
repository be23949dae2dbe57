// Its worker dies of an exception after the guard and the handle have been collected. Run with `--expose-gc`.
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { Arc, Mutex, pack, unpack } from "borrowck";

if (isMainThread) {
  using slot = new Arc(new Mutex("before"));
  const worker = new Worker(new URL(import.meta.url), { workerData: pack(slot.clone()).message });
  await new Promise((resolve) => worker.on("error", resolve));
  console.log(await slot.value.withLock((guard) => guard.value, { signal: AbortSignal.timeout(10_000) }));
} else {
  unpack<Arc<Mutex<string>>>(workerData).value.lockSync().value = "written";
  setTimeout(() => {
    gc!();
    throw new Error("crash");
  });
}
