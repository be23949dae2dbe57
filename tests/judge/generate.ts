// Whole functions, and the statements that have blocks.
import { condition, number } from "./expressions.js";
import type { Random } from "./random.js";
import { type Access, anyKind, declare, nested, place, readable, type Scope, type Target } from "./scope.js";
import { freshOwner, jump, simpleStatement, useOfReference } from "./statements.js";
import { type Block, both, type Statement, twin, type Twin } from "./twin.js";

const MAX_DEPTH = 3;
const END = twin("}", "}");

function statements(scope: Scope, count: number): Statement[] {
  return Array.from({ length: count }, () =>
    scope.depth < MAX_DEPTH && scope.random.chance(0.27 - 0.05 * scope.depth)
      ? compound(scope)
      : simpleStatement(scope),
  );
}

function block(scope: Scope, close: Twin = END, jumpChance = 0.3): Block {
  const body = statements(scope, scope.random.between(1, 3));
  return { body: scope.random.chance(jumpChance) ? [...body, jump(scope)] : body, close };
}

function ifStatement(scope: Scope): Statement {
  const open = both`if (${condition(scope)}) {`!;
  const elses = scope.random.choose<(Twin | undefined)[]>(
    [4, () => []],
    [3, () => [both`} else {`]],
    [1, () => [both`} else if (${condition(scope)}) {`]],
  )!;
  return { ...open, blocks: [...elses, END].map((close) => block(nested(scope), close)) };
}

function switchStatement(scope: Scope): Statement {
  const { ts, rs } = number(scope);
  const closes = [
    ...(scope.random.chance(0.4) ? [twin("break; } case 1: case 2: {", "} 1 | 2 => {")] : []),
    twin("break; } default: {", "} _ => {"),
    twin("} }", "} }"),
  ];
  return {
    // `+` keeps TypeScript from narrowing a field to the literals of the cases.
    ...twin(`switch (+${ts}) { case 0: {`, `match ${rs} { 0 => {`),
    blocks: closes.map((close) => block(nested(scope, { innermost: undefined }), close)),
  };
}

function loopScope(scope: Scope, target: Target): Scope {
  return nested(scope, { targets: [...scope.targets, target], innermost: target });
}

function loop(scope: Scope): Statement {
  const label = `l${scope.counter.next++}`;
  const inner = loopScope(scope, { label, next: `continue '${label}` });
  const labelled = (head: Twin | undefined, body: () => Block): Statement | undefined =>
    head && { ...both`${twin(label, `'${label}`)}: ${head} {`!, blocks: [body()] };
  const usualBody = (): Block => block(inner, END, 0.15);
  return scope.random.choose<Statement>(
    [2, () => labelled(both`while (${condition(scope)})`, usualBody)],
    [1, () => labelled(twin("for (let i = 0; i < dice(); i++)", "for i in 0..dice()"), usualBody)],
    [
      2,
      () =>
        labelled(twin(scope.random.pick(["while (true)", "for (;;)"])!, "loop"), () => {
          const before = statements(inner, scope.random.between(0, 2));
          const exit = both`if (coin()) { break${twin("", ` '${label}`)}; }`!;
          return { body: [...before, exit, ...statements(inner, scope.random.between(0, 2))], close: END };
        }),
    ],
    [
      1.5,
      () => {
        // Rust has no do-while; `continue` leaves an inner block so as to reach the test.
        const test = condition(scope);
        const close = twin(`} while (${test.ts});`, `} if !(${test.rs}) { break; } }`);
        const body = block(loopScope(scope, { label, next: `break '${label}_body` }), close, 0.15);
        return { ...twin(`${label}: do {`, `'${label}: loop { '${label}_body: {`), blocks: [body] };
      },
    ],
    [
      2,
      () =>
        labelled(
          both`for ${twin("(const mark of ", "mark in &")}${readable(scope, "Marks")}${twin(")", "")}`,
          usualBody,
        ),
    ],
    [
      2,
      () => {
        const pile = readable(scope, "Pile");
        if (!pile) return undefined;
        const item = declare(inner, "Page", "shared", "item");
        const head = twin(`for (const ${item} of ${pile.ts})`, `for ${item} in &${pile.rs}`);
        return { ...labelled(head, usualBody)!, declares: [item] };
      },
    ],
    [
      1.5,
      () => {
        const pile = place(scope, "Pile", "owned");
        if (!pile) return undefined;
        // Here a loop takes its list only on the paths that take an element, so one such path always goes on.
        inner.variables.splice(inner.variables.indexOf(pile.root), 1);
        const item = declare(inner, "Page", "owned");
        const head = twin(
          `${label}: for (const item of ${pile.ts}) { let ${item} = item; if (coin()) continue;`,
          `'${label}: for mut ${item} in ${pile.rs} { if coin() { continue; }`,
        );
        return { ...head, blocks: [usualBody()], declares: [item] };
      },
    ],
  )!;
}

function labelledBlock(scope: Scope): Statement {
  const label = `l${scope.counter.next++}`;
  const inner = nested(scope, { targets: [...scope.targets, { label }] });
  return { ...twin(`${label}: {`, `'${label}: {`), blocks: [block(inner)] };
}

function compound(scope: Scope): Statement {
  return scope.random.choose(
    [5, () => ifStatement(scope)],
    [4, () => loop(scope)],
    [1, () => switchStatement(scope)],
    [0.5, () => labelledBlock(scope)],
  )!;
}

function typeOf(access: Access, kind: string): Twin {
  if (access === "owned") return twin(`Owned<${kind}>`, kind);
  return access === "shared"
    ? twin(`Borrowed<${kind}>`, `&'a ${kind}`)
    : twin(`BorrowedMut<${kind}>`, `&'a mut ${kind}`);
}

/** A well-typed function, named `NAME`, that pays no heed to ownership. */
export function generate(random: Random): Statement {
  const returns = random.pick(["nothing", "nothing", "nothing", "owned", "shared"] as const)!;
  const scope: Scope = { random, returns, counter: { next: 0 }, variables: [], targets: [], depth: 0 };
  const parameters = Array.from({ length: random.between(returns === "shared" ? 1 : 0, 2) }, () => {
    const kind = anyKind(scope);
    const access = random.pick<Access>(
      kind === "Marks" || returns === "shared" ? ["shared", "mut"] : ["owned", "shared", "mut"],
    )!;
    const name = declare(scope, kind, access, "parameter");
    return both`${twin("", "mut ")}${name}: ${typeOf(access, kind)}`!;
  });
  const declares = scope.variables.map(({ name }) => name);
  const list = twin(parameters.map(({ ts }) => ts).join(", "), parameters.map(({ rs }) => rs).join(", "));
  const result = returns === "nothing" ? twin("void", "()") : typeOf(returns, "Page");
  const body = [
    ...Array.from({ length: random.between(1, 3) }, () => freshOwner(scope)),
    ...statements(scope, random.between(5, 11)),
    ...Array.from({ length: random.between(0, 2) }, () => useOfReference(scope) ?? []).flat(),
    ...(returns === "nothing" ? [] : [jump(scope)]),
  ];
  return {
    ...both`${twin("export function NAME", "pub fn NAME<'a>")}(${list})${twin(":", " ->")} ${result} {`!,
    declares,
    // The last `return` may be removed, and the function must still be well typed.
    blocks: [{ body, close: returns === "nothing" ? END : twin("throw new Error(); }", "panic!(); }") }],
  };
}
