import { closeSync, openSync, writeSync } from "node:fs";
import { packs, registerPackable } from "borrowck";

/** An open journal file stands in for a database connection. A descriptor is valid in every thread. */
export class Connection implements Disposable {
  readonly #descriptor: number;

  constructor(descriptor: number) {
    this.#descriptor = descriptor;
  }

  static open(path: string): Connection {
    return new Connection(openSync(path, "w"));
  }

  write(line: string): void {
    writeSync(this.#descriptor, `${line}\n`);
  }

  [packs](): number {
    return this.#descriptor;
  }

  [Symbol.dispose](): void {
    this.write("closed");
    closeSync(this.#descriptor);
  }
}

registerPackable("pool.Connection", Connection, (descriptor) => new Connection(descriptor));
