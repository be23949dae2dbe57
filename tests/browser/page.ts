import { Arc, Mutex, pack } from "borrowck";
import { story } from "../src/threads/support/story.js";
import { threadOver } from "../src/threads/support/thread.js";

function spawn() {
  const worker = new Worker("/worker.js", { type: "module" });
  return threadOver(
    worker,
    () =>
      new Promise((resolve, reject) => {
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message }) => reject(new Error(message));
      }),
  );
}

export const chapters = Object.keys(story);

/** Returns the pairs that must be equal, for the runner to compare with Node's `assert`. */
export async function tell(chapter: string): Promise<[string, string][]> {
  const pairs: [string, string][] = [];
  await story[chapter]!({
    spawn,
    same: (actual, expected) => pairs.push([describe(actual), describe(expected)]),
  });
  return pairs;
}

function describe(value: unknown): string {
  return JSON.stringify([value], (_, part) => {
    if (part instanceof Map || part instanceof Set || part instanceof Float64Array)
      return [part.constructor.name, ...part];
    return typeof part === "object" ? part : `${typeof part} ${part}`;
  });
}

export async function packWithoutIsolation(): Promise<[number, string]> {
  using counter = new Arc(new Mutex(1));
  try {
    return [0, JSON.stringify(pack(counter))];
  } catch (error) {
    return [await counter.value.getCloned(), `${error}`];
  }
}
