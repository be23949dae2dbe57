/** An in-memory package whose declarations are laid out as those of async-mutex 0.5 are. */
export const ASYNC_MUTEX = {
  "node_modules/async-mutex/package.json": `{ "name": "async-mutex", "types": "lib/index.d.ts" }`,
  "node_modules/async-mutex/lib/index.d.ts": `
    export { default as Mutex } from "./Mutex";
    export { default as MutexInterface } from "./MutexInterface";
    import MutexInterface from "./MutexInterface";
    export declare function withTimeout(mutex: MutexInterface, timeout: number): MutexInterface;`,
  "node_modules/async-mutex/lib/Mutex.d.ts": `
    import MutexInterface from "./MutexInterface";
    declare class Mutex implements MutexInterface {
      acquire(priority?: number): Promise<MutexInterface.Releaser>;
      isLocked(): boolean;
      release(): void;
    }
    export default Mutex;`,
  "node_modules/async-mutex/lib/MutexInterface.d.ts": `
    interface MutexInterface {
      acquire(priority?: number): Promise<MutexInterface.Releaser>;
      isLocked(): boolean;
      release(): void;
    }
    declare namespace MutexInterface {
      interface Releaser { (): void }
    }
    export default MutexInterface;`,
};
