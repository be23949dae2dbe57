// Its only pending work is a wait for a lock, which an unreferenced worker holds.
import { once } from "node:events";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { Arc, Mutex, pack, unpack } from "borrowck";

if (isMainThread) {
  if (process.argv.includes("--polling")) Reflect.deleteProperty(Atomics, "waitAsync");
  using slot = new Arc(new Mutex("not yet"));
  const worker = new Worker(new URL(import.meta.url), { workerData: pack(slot.clone()).message });
  await once(worker, "message");
  worker.unref();
  using guard = await slot.value.lock();
  console.log(guard.value);
  await slot.value.lock({ signal: AbortSignal.timeout(20) }).catch((error) => console.log(error.name));
} else {
  using slot = unpack<Arc<Mutex<string>>>(workerData);
  using guard = slot.value.lockSync();
  parentPort!.postMessage("holding");
  await new Promise((resolve) => setTimeout(resolve, 200));
  guard.value = "written";
}
