/** Code far larger than people write. Each ends with a bug, so that silence is always wrong. */

const times = (count: number, part: (at: number) => string, separator = "\n") =>
  Array.from({ length: count }, (_, at) => part(at)).join(separator);

const inFunction = (body: string, before = "") => `import { borrow, drop, Rc } from "borrowck";
declare function flip(): boolean;
declare function note(...values: unknown[]): void;
interface Query { where(value: unknown): Query; next: Query }
${before}
export async function huge(reply: Response, query: Query, port: MessagePort) {
await reply.json();
${body}
await reply.text(); // the bug
}`;

/** Large, but within the limits: the bug is found. */
export const CHECKABLE: Record<string, () => string> = {
  "a chain of 200 methods": () => inFunction(`query${".where(1)".repeat(200)};`),
  "a chain of 2,000 helpers": () =>
    inFunction(
      "await step0(reply.headers, await fetch('/'));",
      times(
        2000,
        (at) => `function step${at}(a: Headers, b: Response): unknown { return step${at + 1}(a, b); }`,
      ) + "function step2000(a: Headers, b: Response) { return b.json(); }",
    ),
  "helpers that each call the next ten times": () =>
    inFunction(
      "fan0(await fetch('/'));",
      times(
        30,
        (at) => `function fan${at}(b: Response) { ${`if (flip()) return fan${at + 1}(b);`.repeat(10)} }`,
      ) + "function fan30(b: Response) { void b.json(); }",
    ),
  "500 arms of else if": () => inFunction(times(500, (at) => `if (flip()) note(${at});`, "\nelse ")),
  "finally blocks nested 12 deep": () =>
    inFunction("try { if (flip()) return; note(); } finally {".repeat(12) + "}".repeat(12)),
  "callbacks nested 30 deep": () =>
    inFunction("[1].forEach(() => { using rc = new Rc(1);".repeat(30) + "});".repeat(30)),
  "a switch of 1,000 cases that each transfer": () =>
    inFunction(
      `const bytes = new ArrayBuffer(1), kind = Date.now();
      switch (kind) { ${times(1000, (at) => `case ${at}: port.postMessage(0, [bytes]); break;`)} }`,
    ),
  "1,000 loans at once": () =>
    inFunction(
      times(1000, (at) => `const r${at} = borrow(query);`) + times(1000, (at) => `if (flip()) note(r${at});`),
    ),
  "300 local functions that call one another": () =>
    inFunction(
      times(
        300,
        (at) => `const s${at} = { n: 0 };
        function f${at}(): void { if (s${at}.n) f${(at + 1) % 300}(); else f${(at * 7) % 300}(); }`,
      ),
    ),
  "900 branches that each read one body": () =>
    inFunction(
      `const other = await fetch("/"), kind = Date.now(); ${times(900, (at) => `if (kind === ${at}) await other.text();`)}`,
    ),
  "300 functions in one cycle": () =>
    inFunction(
      "await turn0(await fetch('/'));",
      times(
        300,
        (at) =>
          `function turn${at}(b: Response): unknown { return flip() ? turn${(at + 1) % 300}(b) : ${at < 299 ? `turn${(at * 7) % 300}(b)` : "b.json()"}; }`,
      ),
    ),
  "100 conditions, each tested twice": () =>
    inFunction(
      times(
        100,
        (at) =>
          `const c${at} = flip(), b${at} = new ArrayBuffer(1); if (c${at}) port.postMessage(0, [b${at}]);`,
      ) + times(100, (at) => `if (!c${at}) note(new Uint8Array(b${at}));`),
    ),
};

/** Each way out of a `try` gets a copy of its `finally` block. */
const COPYING = "for (;;) try { if (flip()) break; if (flip()) continue; if (flip()) return; } finally {";

/** Past a limit, with the reason that is given. */
export const TOO_COMPLEX: Record<string, readonly [source: () => string, reason: RegExp]> = {
  "a chain of 300 methods": [() => inFunction(`query${".where(1)".repeat(300)};`), /nests more than/],
  "blocks nested 600 deep": [() => inFunction("{".repeat(600) + "}".repeat(600)), /nests more than/],
  "a long finally block within two others": [
    () => inFunction(`${COPYING.repeat(3)} note(${times(3000, () => "query.next", ",")}); }}}`),
    /operations/,
  ],
  "4,000 handles made in a row": [
    () => inFunction(times(4000, (at) => `const v${at} = new Rc(1);`) + times(4000, (at) => `drop(v${at});`)),
    /paths/,
  ],
  "4,000 borrows, each of the one before": [
    () => inFunction(`const r0 = borrow(query);${times(4000, (at) => `const r${at + 1} = borrow(r${at});`)}`),
    /paths/,
  ],
  "400 handles, all owed during a long expression": [
    () =>
      inFunction(
        times(400, (at) => `const v${at} = new Rc(1);`) +
          `if (flip()) void [${"query,".repeat(60_000)}];` +
          times(400, (at) => `drop(v${at});`),
      ),
    /paths/,
  ],
};
