// Four workers share two connections. Usage: node pool.mjs <folder for the journals>
import { once } from "node:events";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { type Borrowed, pack, unpack } from "borrowck";
import { Connection } from "./connection.js";
import { createPool, type Pool, withConnection } from "./pool.js";

interface Assignment {
  pool: Pool;
  name: string;
}

const TRANSACTIONS = 25;

async function coordinate(folder: string): Promise<void> {
  using pool = createPool(["a", "b"].map((name) => Connection.open(join(folder, `${name}.journal`))));
  await Promise.all(["north", "east", "south", "west"].map((name) => runWorker(pool, name)));
  console.log(`All workers are done; ${pool.strongCount} handle is left to close the pool.`);
}

async function runWorker(pool: Borrowed<Pool>, name: string): Promise<void> {
  const { message, transfer } = pack<Assignment>({ pool: pool.clone(), name });
  await once(new Worker(new URL(import.meta.url), { workerData: message, transferList: transfer }), "exit");
}

async function work(): Promise<void> {
  const assignment = unpack<Assignment>(workerData);
  using pool = assignment.pool;
  for (let serial = 0; serial < TRANSACTIONS; serial++) {
    await withConnection(pool, async (connection) => {
      connection.write(`begin ${assignment.name} ${serial}`);
      await setImmediate();
      connection.write(`commit ${assignment.name} ${serial}`);
    });
  }
}

await (isMainThread ? coordinate(process.argv[2] ?? ".") : work());
