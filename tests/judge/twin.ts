// One program in two languages, line for line, so that rustc's line numbers are the plugin's too.

export interface Twin {
  readonly ts: string;
  readonly rs: string;
}

/** A line, and for a compound statement the blocks that follow it, each with the line that closes it. */
export interface Statement extends Twin {
  readonly declares?: readonly string[];
  /** It assigns a whole owned variable, which is harmless under a garbage collector even while borrowed. */
  readonly rebinds?: boolean;
  readonly blocks?: readonly Block[];
  /** The statement that `rewrite` made this one from. */
  readonly source?: Statement;
}

export interface Block {
  readonly body: readonly Statement[];
  readonly close: Twin;
}

export interface Line extends Twin {
  readonly statement: Statement;
}

/** Fragments that differ. */
export const twin = (ts: string, rs: string): Twin => ({ ts, rs });

/** A template that reads the same in both languages, but for its fragments. A missing one makes it missing. */
export function both(texts: TemplateStringsArray, ...parts: (Twin | string | undefined)[]): Twin | undefined {
  if (parts.includes(undefined)) return undefined;
  const spell = (language: keyof Twin): string =>
    String.raw({ raw: texts }, ...parts.map((part) => (typeof part === "string" ? part : part![language])));
  return twin(spell("ts"), spell("rs"));
}

export function linesOf(statement: Statement, indent = ""): Line[] {
  const line = ({ ts, rs }: Twin): Line => ({ ts: indent + ts, rs: indent + rs, statement });
  return [
    line(statement),
    ...(statement.blocks ?? []).flatMap(({ body, close }) => [
      ...body.flatMap((inner) => linesOf(inner, `${indent}  `)),
      line(close),
    ]),
  ];
}

/** Replaces statements inside `root`, then removes those that name a variable which is no longer declared. */
export function rewrite(
  root: Statement,
  replace: (statement: Statement) => readonly Statement[] | undefined,
): Statement {
  const declared = new Set(root.declares);
  const isComplete = (statement: Statement): boolean =>
    [statement, ...(statement.blocks ?? []).map(({ close }) => close)]
      .flatMap(({ ts }) => ts.match(/\b[orm]\d+\b/g) ?? [])
      .every((name) => declared.has(name) || statement.declares?.includes(name));
  const visit = (statement: Statement): Statement => {
    statement.declares?.forEach((name) => declared.add(name));
    const blocks = statement.blocks?.map(({ body, close }) => ({
      body: body
        .flatMap((inner) => replace(inner) ?? [inner])
        .flatMap((inner) => (isComplete(inner) ? [visit(inner)] : [])),
      close,
    }));
    return { ...statement, blocks, source: statement };
  };
  return visit(root);
}

/** `root` without the statements on these lines. */
export function withoutLines(root: Statement, numbers: readonly number[]): Statement {
  const lines = linesOf(root);
  const removed = numbers.map((at) => lines[at]!.statement);
  return rewrite(root, (statement) => (removed.includes(statement) ? [] : undefined));
}
