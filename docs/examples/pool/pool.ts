import { setTimeout } from "node:timers/promises";
import { Arc, type Borrowed, type BorrowedMut, Mutex } from "borrowck";
import type { Connection } from "./connection.js";

/** The idle connections. Whichever thread releases the last handle closes them. */
export type Pool = Arc<Mutex<Connection[]>>;

const RETRY_MS = 1;

/** @consumes connections */
export function createPool(connections: Connection[]): Pool {
  return new Arc(new Mutex(connections));
}

/** Lends `work` a connection, which goes back to the pool even if `work` throws. */
export async function withConnection<Result>(
  pool: Borrowed<Pool>,
  work: (connection: BorrowedMut<Connection>) => Promise<Result>,
): Promise<Result> {
  const connection = await checkOut(pool);
  try {
    return await work(connection);
  } finally {
    using idle = await pool.value.lock();
    idle.value.push(connection);
  }
}

async function checkOut(pool: Borrowed<Pool>): Promise<Connection> {
  for (;;) {
    {
      // The lock is held for the pop only: whoever returns a connection needs it too.
      using idle = await pool.value.lock();
      const connection = idle.value.pop();
      if (connection) return connection;
    }
    await setTimeout(RETRY_MS);
  }
}
