/** Seeded programs over the containers. Most decisions are right, and some programs get one of them wrong. */
import { KINDS, type Making } from "./kinds.js";
import { Scope, type Handle } from "./scope.js";
import { Writer, type Lines } from "./writer.js";

export interface Program {
  readonly name: string;
  readonly text: string;
  /** Written without a deliberate mistake. */
  readonly isCareful: boolean;
}

const MAX_DEPTH = 3;
const CONDITIONS = ["flip()", "flip()", "flag", "!flag", "flip() && flag", "flip() || flip()"];

const braced = (head: string, body: Lines): Lines => [
  `${head} {`.trim(),
  ...body.map((line) => `  ${line}`),
  "}",
];

class BlockWriter extends Writer {
  block(scope: Scope, opening: Lines = []): Lines {
    const lines = [...opening];
    for (let left = this.random.between(1, scope.depth ? 3 : 6); left > 0; left--)
      lines.push(...this.#statement(scope));
    return [...lines, ...this.settle(scope, scope.depth)];
  }

  #statement(scope: Scope): Lines {
    const nests = scope.depth < MAX_DEPTH && scope.handles.length > 0 ? 1 : 0;
    return this.random.choose<Lines>(
      [scope.usable.length < 2 ? 8 : 1, () => this.create(scope)],
      [5, () => this.use(scope)],
      [4, () => this.#derive(scope)],
      [3, () => this.#convert(scope)],
      [2, () => this.endEarly(scope)],
      [2, () => this.alias(scope)],
      [2, () => this.reassign(scope)],
      [nests * 3, () => this.#leave(scope)],
      [this.isAsync ? 2 : 0, () => this.#wait(scope)],
      [nests * 2, () => this.#branch(scope)],
      [nests * 2, () => this.#loop(scope)],
      [nests * 2, () => this.#tryFinally(scope)],
      [nests, () => this.#tryCatch(scope)],
      [nests * 6, () => this.#lock(scope)],
    )!;
  }

  #derive(scope: Scope): Lines | undefined {
    const handle = this.pick(scope, scope.usable, ({ kind }) => KINDS[kind].derives);
    return handle && this.#receive(scope, handle, this.random.pick(KINDS[handle.kind].derives!)!);
  }

  #convert(scope: Scope): Lines | undefined {
    const kept = scope.usable.filter(({ depth, keeper }) => depth === scope.depth && keeper === "using");
    const handle = this.pick(scope, [...scope.own, ...kept], ({ isLocked }) => !isLocked);
    if (!handle) return undefined;
    const [code, kind, failure] = this.random.pick(this.conversions(handle))!;
    const mustMove = handle.keeper && !code.startsWith("$") && !this.slip();
    scope.change(handle, { isGone: true });
    return this.#receive(scope, handle, [mustMove ? code.replace("$", "$$.move()") : code, kind, failure]);
  }

  #receive(scope: Scope, source: Handle, [template, kind, failure]: Making): Lines {
    const code = this.fill(template, source);
    if (!failure) return this.declare(scope, code, kind);
    const result = this.name("result");
    const inner = scope.nested();
    const [test, handle] = failure === "?" ? [result, result] : [`isErr(${result})`, `${result}.error`];
    const body = this.block(inner, this.declare(inner, handle, kind));
    return [`const ${result} = ${code};`, ...braced(`if (${test})`, body)];
  }

  #condition(): string {
    return this.random.pick(CONDITIONS)!;
  }

  /** Each arm gets the same handle to end in its own way. */
  #branch(scope: Scope): Lines {
    const given = this.random.chance(0.6) ? this.random.pick(scope.own) : undefined;
    const arm = (): Lines => {
      const inner = scope.nested();
      if (given) inner.change(given, { depth: inner.depth });
      return this.block(inner);
    };
    const fenced = (): Lines => [...braced("", arm()), "break;"];
    const lines = this.random.choose<Lines>(
      [3, () => [...braced(`if (${this.#condition()})`, arm()), ...braced("else", arm())]],
      [2, () => (!given || this.slip() ? braced(`if (${this.#condition()})`, arm()) : undefined)],
      [
        scope.targets.loop === undefined ? 1 : 0,
        () => braced("switch (Number(flip()))", ["case 0:", ...fenced(), "default:", ...fenced()]),
      ],
    )!;
    if (given) scope.change(given, { isGone: true });
    return lines;
  }

  #loop(scope: Scope): Lines {
    const inner = scope.nested({ ...scope.targets, loop: scope.depth + 1 });
    const index = this.name("index");
    const body = this.block(inner);
    return this.random.pick([
      braced("while (flip())", body),
      braced(`for (let ${index} = 0; ${index} < 2; ${index}++)`, body),
      braced(`for (const ${index} of [1, 2])`, body),
      [...braced("do", body), "while (flip());"],
    ])!;
  }

  #tryFinally(scope: Scope): Lines | undefined {
    const handle = this.random.pick(scope.own);
    if (!handle) return undefined;
    scope.change(handle, { keeper: "finally" });
    const body = this.block(scope.nested());
    return [...braced("try", body), ...braced("finally", this.end(scope, handle))];
  }

  #tryCatch(scope: Scope): Lines {
    const body = this.block(scope.nested({ ...scope.targets, throw: scope.depth + 1 }));
    return [
      ...braced("try", body),
      ...braced("catch (error)", this.block(scope.nested(), ["caught(error);"])),
    ];
  }

  #lock(scope: Scope): Lines | undefined {
    const handle = this.pick(scope, scope.usable, ({ kind, isLocked }) => KINDS[kind].locks && !isLocked);
    if (!handle) return undefined;
    const [path, guard] = KINDS[handle.kind].locks!;
    const mutex = this.fill(path, handle);
    const inner = scope.nested();
    inner.change(handle, { isLocked: true });
    if (this.random.chance(0.25)) {
      const attempt = this.name("attempt");
      const body = this.block(inner, this.declare(inner, attempt, guard));
      return braced("", [
        `const ${attempt} = ${mutex}.tryLock();`,
        ...braced(`if (!isErr(${attempt}))`, body),
      ]);
    }
    const code = this.isAsync ? `await ${mutex}.lock()` : `${mutex}.lockSync()`;
    return braced("", this.block(inner, this.declare(inner, code, guard)));
  }

  #wait(scope: Scope): Lines | undefined {
    const isSafe = scope.owedFrom(scope.targets.throw).length === 0;
    return isSafe || this.slip() ? ["await mayReject();"] : undefined;
  }

  #leave(scope: Scope): Lines | undefined {
    const { targets } = scope;
    const [jump, depth] = this.random.pick([
      ["return;", 0],
      ["return $;", 0],
      ["throw new Planned();", targets.throw],
      ["break;", targets.loop],
      ["continue;", targets.loop],
    ] as const)!;
    if (depth === undefined || scope.owedFrom(depth).some(({ isLocked }) => isLocked)) return undefined;
    const inner = scope.nested();
    const last = jump.includes("$") ? this.#returning(inner) : jump;
    return last ? braced(`if (${this.#condition()})`, [...this.settle(inner, depth), last]) : undefined;
  }

  #returning(scope: Scope): string | undefined {
    const leavers = scope.usable.filter(
      ({ kind, keeper }) => !kind.startsWith("guard") && keeper !== "finally",
    );
    const handle = this.random.pick(leavers);
    if (!handle) return undefined;
    scope.change(handle, { isGone: true });
    return this.fill(handle.keeper && !this.slip() ? "return $.move();" : "return $;", handle);
  }
}

export function generate(seed: number): Program {
  const writer = new BlockWriter(seed);
  const scope = new Scope();
  const name = `program${seed}`;
  const head = `export ${writer.isAsync ? "async " : ""}function ${name}(flag: boolean)`;
  const text = braced(head, writer.block(scope, writer.create(scope))).join("\n");
  return { name, text, isCareful: writer.slips === 0 };
}
