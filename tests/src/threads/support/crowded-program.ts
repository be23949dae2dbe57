// Shares 100,000 small mutexes at once, and then lets one of them grow.
import { Mutex, pack, unpack } from "borrowck";

const mutexes = Array.from({ length: 100_000 }, (_, n) => unpack(pack(new Mutex({ n, text: "" })).message));
await mutexes[0]!.set({ n: 0, text: "x".repeat(1e7) });
console.log((await mutexes[0]!.getCloned()).text.length, (await mutexes.at(-1)!.getCloned()).n);
