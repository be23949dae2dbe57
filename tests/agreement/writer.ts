import { Random } from "../judge/random.js";
import { KINDS, RELEASES, type KindName, type Making } from "./kinds.js";
import type { Handle, Scope } from "./scope.js";

export type Lines = string[];

/** How often a careless program gets one decision wrong. */
const SLIP_RATE = 0.1;

/** Writes the statements that contain no blocks. */
export class Writer {
  readonly random: Random;
  readonly isAsync: boolean;
  readonly #isCareless: boolean;
  #serial = 0;
  /** Counts the mistakes made on purpose. Not each of them does harm. */
  slips = 0;

  constructor(seed: number) {
    this.random = new Random(seed);
    this.isAsync = this.random.chance(0.3);
    this.#isCareless = this.random.chance(0.65);
  }

  slip(): boolean {
    const slips = this.#isCareless && this.slips === 0 && this.random.chance(SLIP_RATE);
    if (slips) this.slips++;
    return slips;
  }

  name(stem: string): string {
    return `${stem}${++this.#serial}`;
  }

  fill(code: string, { names }: Handle): string {
    return code.replace("$", this.random.pick(names)!);
  }

  /** One of the handles that are right for a job or, by a slip, any that fits it. */
  pick(scope: Scope, right: Handle[], fits: (handle: Handle) => unknown = () => true): Handle | undefined {
    const wrong = scope.handles.filter((handle) => !right.includes(handle) && fits(handle));
    return this.random.pick(wrong.length > 0 && this.slip() ? wrong : right.filter(fits));
  }

  declare(scope: Scope, code: string, kind: KindName): Lines {
    const name = this.name(kind);
    const keyword = this.random.choose(
      [4, () => "const"],
      [1, () => "let"],
      [KINDS[kind].isDisposable === false ? 0 : 4, () => "using"],
      [KINDS[kind].isDisposable !== false && this.isAsync ? 1 : 0, () => "await using"],
    )!;
    const keeper = keyword.endsWith("using") ? "using" : undefined;
    scope.handles.push({ kind, names: [name], depth: scope.depth, keeper, isVariable: keyword === "let" });
    return [`${keyword} ${name} = ${code};`];
  }

  create(scope: Scope): Lines {
    const kinds = Object.keys(KINDS).filter((kind) => KINDS[kind as KindName].fresh) as KindName[];
    const kind = this.random.pick<KindName>(["rc", "rc", "arc", "arc", ...kinds])!;
    return this.declare(scope, this.random.pick(KINDS[kind].fresh!)!, kind);
  }

  use(scope: Scope): Lines | undefined {
    const handle = this.pick(scope, scope.usable, ({ isLocked }) => !isLocked);
    return handle && [`${this.fill(this.random.pick(KINDS[handle.kind].uses)!, handle)};`];
  }

  /** Ways to get a new handle by consuming this one. */
  conversions({ kind }: Handle): Making[] {
    const { becomes = [], isSend } = KINDS[kind];
    const trip: Making[] = isSend ? [["unpack(pack($).message)", kind]] : [];
    return [...becomes, ...trip, ["$.move()", kind]];
  }

  end(scope: Scope, handle: Handle): Lines {
    const { ends = [], isDisposable = true } = KINDS[handle.kind];
    scope.change(handle, { isGone: true });
    return [`${this.fill(this.random.pick([...ends, ...(isDisposable ? RELEASES : [])])!, handle)};`];
  }

  endEarly(scope: Scope): Lines | undefined {
    const handle = this.pick(scope, scope.own, ({ isLocked }) => !isLocked);
    return handle && this.end(scope, handle);
  }

  settle(scope: Scope, depth: number): Lines {
    return scope.owedFrom(depth).flatMap((handle) => (this.slip() ? [] : this.end(scope, handle)));
  }

  alias(scope: Scope): Lines | undefined {
    const handle = this.random.pick(scope.usable.filter(({ isVariable }) => !isVariable));
    if (!handle) return undefined;
    const name = this.name("alias");
    const [code, path] = this.random.pick([
      [`${name} = $`, name],
      [`${name} = same($)`, name],
      [`${name} = { inner: $ }`, `${name}.inner`],
      [`[${name}] = [$]`, name],
      [`{ inner: ${name} } = { inner: $ }`, name],
    ] as const)!;
    scope.change(handle, { names: [...handle.names, path] });
    return [`const ${this.fill(code, handle)};`];
  }

  reassign(scope: Scope): Lines | undefined {
    const handle = this.random.pick(scope.usable.filter(({ isVariable }) => isVariable));
    if (!handle) return undefined;
    const [name] = handle.names;
    const fresh = this.random.pick(KINDS[handle.kind].fresh ?? []);
    if (!fresh || this.random.chance(0.3)) return [`${name} = ${name}.move();`];
    const ending = this.slip() ? [] : this.end(scope, handle);
    scope.change(handle, { isGone: false });
    return [...ending, `${name} = ${fresh};`];
  }
}
