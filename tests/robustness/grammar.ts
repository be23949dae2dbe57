/**
 * TypeScript as a table of productions. `<name>` is replaced by a production of that name. The results parse,
 * but make no sense and rarely type-check.
 */

/** Under each name, the productions that end the recursion, and the rest. */
export type Grammar = Record<string, readonly [leaves: readonly string[], branches?: readonly string[]]>;

const lines = (text: string): string[] => text.trim().split(/\s*\n\s*/);
const words = (text: string): string[] => text.trim().split(/\s+/);

const EXPRESSIONS = lines(`
  <place>
  <event>
  <event>
  <event>
  (<place> <assign> <e>)
  (<e> <operator> <e>)
  (<e> <logical> <e>)
  (<e> ? <e> : <e>)
  (<e>, <e>)
  (<unary> <e>)
  (<place>++)
  (--<place>)
  (delete <v>.<key>)
  (<e>)?.<key>
  (<e>)?.[<e>]?.(<e>)
  (<e>).<key>(<arguments>)
  (<e>)(<arguments>)
  <callee>(<arguments>)
  <v>?.<key>!.<key>(<arguments>)
  new (<e>)(<arguments>)
  [<e>, , ...<e>]
  [<e>, <e>]
  ({ <key>: <e>, [<e>]: <e>, ...<e>, <v> })
  ({ get <key>() { <s> }, set <key>(<pattern>) { <s> }, async *<key>() { <s> } })
  ([<place>, <place> = <e>, ...<place>] = <e>)
  ({ <key>: <place>, <v> = <e>, [<e>]: [<place>], ...<v> } = <e>)
  ((<place> as <type>) = <e>)
  (<place>! = <e>)
  (await <e>)
  (yield <e>)
  (yield* <e>)
  (<e> as <type>)
  (<e> as unknown as <type>)
  (<e> satisfies <type>)
  (<e>)!
  (helper< <type> >)
  \`a\${<e>}b\${<e>}\`
  <callee>\`a\${<e>}\`
  import(<e>)
  <function>
  <function>(<arguments>)
  <function>.call(<arguments>)
  (class extends (<e>) { <member> <member> })
  [<e>].<iterator>(<function>)
  (<e>).<continuation>(<function>)
  setTimeout(<function>)
  port.addEventListener("message", <function>, { once: <e> })
  new Promise(<function>)
  Promise.<combinator>([<e>, <e>])
  Object.assign(<e>, <e>)
`);

const EVENTS = lines(`
  port.postMessage(<e>, [<e>])
  port.postMessage(<e>, { transfer: <e> })
  port.postMessage(buffer, [buffer])
  structuredClone(<e>, { transfer: [...<e>, <v>] })
  new Uint8Array(<e>)
  fetch(<e>)
  reply.<read>()
  (<e>).<read>()
  stream.getReader()
  stream.pipeTo(<e>)
  (<e>).tee()
  open(<e>)
  new VideoFrame(<e>)
  new DisposableStack()
  stack.<stacking>(<arguments>)
  new Resource()
  <v>.close()
  <v>[Symbol.dispose]()
  <v>[Symbol.asyncDispose]()
`);

const LIBRARY_EVENTS = lines(`
  <intrinsic>(<e>)
  <intrinsic>(<v>)
  <intrinsic>(<arguments>)
  new <container>(<e>)
  <v>.<method>()
  rc.<method>(<arguments>)
  mutex.<locking>()
  Cow.borrowed(<e>)
  send(port, <e>)
  take(<e>)
  take(doc)
  view(<e>)
  edit(<e>, <e>)
`);

const STATEMENTS = lines(`
  <e>;
  <e>;
  <e>; <s>
  <s> <s>
  <s> <s> <s>
  { <declare> <pattern> = <e>; <s> <s> }
  { <declare> <v>: <type> = <e>; <s> <s> }
  { <using> <v> = <e>, other = <e>; <s> <s> }
  { <using> <v> = <event>; <s> }
  { let <v>; <s> }
  if (<e>) { <s> }
  if (<e>) { <s> } else if (<e>) { <s> } else { <s> }
  while (<e>) { <s> <jump> }
  do { <jump> <s> } while (<e>);
  for (let <v> = <e>; <e>; <e>) { <s> <jump> }
  for (;;) { <s> <jump> }
  for (<declare> <pattern> of <e>) { <s> <jump> }
  for (<using> <v> of <e>) { <jump> <s> }
  for (<place> of <e>) { <s> }
  for await (const <pattern> of <e>) { <s> <jump> }
  for (const <v> in <e>) { <s> <jump> }
  for (<place> in <e>) { <s> }
  outer: for (;;) { try { while (<e>) { <s> continue outer; } } finally { <s> if (<e>) break outer; } }
  block: { <s> if (<e>) break block; <s> }
  switch (<e>) { case <e> + 1: <s> default: <s> break; case <v>: <s> }
  switch (<e>) {}
  try { <s> } catch { <s> }
  try { <s> } catch (<pattern>) { <s> } finally { <s> }
  try { <s> <s> } finally { <s> }
  try { <s> } finally { <v>.close(); }
  if (<e>) return <e>;
  return <e>;
  throw <e>;
  { async function* <callee>(<parameters>) { <s> } <s> }
  { const <callee> = <function>; <s> <s> }
  { @<callee> abstract class Local { <member> <member> <member> } <s> }
  { enum Local { A = <v>.<key>, B } <s> }
`);

const MEMBERS = lines(`
  <key> = <e>;
  static <key>: <type> = <e>;
  #secret = <e>; peek() { return #secret in <v> && this.#secret; }
  accessor <key> = <e>;
  @<callee>(<e>) async *<key>(<parameters>) { <s> }
  [<e>]() { <s> }
  get <key>() { <s> }
  static { <e>; }
  constructor(private <v>: <type> = <e>) { super(<e>); <s> }
  clone(): <type> { <s> }
  tryClone() { <s> }
  [Symbol.dispose]() { <s> super.<key>(); }
  declare <key>: <type>;
  <key>(): void;
  [key: string]: <type>;
`);

const PLATFORM_TYPES = words(`
  any unknown never number Doc Doc[] Response ArrayBuffer Resource ReadableStream Promise<Response> Missing
`);
const LIBRARY_TYPES = words(`
  Owned<Doc> Borrowed<Doc> BorrowedMut<Doc> Shared<Doc> Unique<Doc[]> Rc<Doc> MaybeTry<Doc,Error> Owned<Doc>[]
`);
const VARIABLES = words("a b c reply buffer stream file stack doc rc mutex");

export function grammarOf({ usesLibrary, hasJsx }: { usesLibrary: boolean; hasJsx: boolean }): Grammar {
  const jsx = [`(<Tag key={<e>} {...<e>}>text{<e>}<></>{}</Tag>)`, `(<doc.Tag a="b" c on:d={<function>} />)`];
  return {
    e: [
      [
        ...VARIABLES,
        ...VARIABLES,
        ...words(`this null undefined true 0 1n "s" /x/ [] import.meta new.target`),
      ],
      [...EXPRESSIONS, ...(hasJsx ? jsx : [`(< <type> ><e>)`])],
    ],
    event: [["reply.json()", "file.close()"], usesLibrary ? [...EVENTS, ...LIBRARY_EVENTS] : EVENTS],
    s: [["<event>;", "<v>.<key>;", ";", "debugger;", "type Local = 1;", "fail();"], STATEMENTS],
    member: [["<key>?: <type>;"], MEMBERS],
    function: [
      ["(() => <v>)", "helper"],
      [
        "(async function* (<parameters>) { <s> })",
        "(async function* again(<parameters>) { <s> again(<arguments>); })",
        "(async (<parameters>) => <event>)",
        "((<parameters>) => { <s> })",
      ],
    ],
    place: [
      ["<v>"],
      ["<v>", "<v>.<key>", "<v>.<key>.<key>", "<v>[<e>]", "<v>[0]", "this.<key>", "(<e>).<key>"],
    ],
    pattern: [
      ["<v>"],
      [
        "<v>",
        "{}",
        "[]",
        "{ <key>: <pattern> = <e>, ...rest }",
        "[<pattern>, , ...<pattern>]",
        "{ [<e>]: <v> }",
      ],
    ],
    parameters: [
      ["", "<v>: <type>"],
      ["<pattern>: <type> = <e>, ...rest: <type>[]", "this: <type>, <v>?"],
    ],
    arguments: [
      ["", "<v>"],
      ["<e>", "<e>, <e>", "...<e>", "<e>, ...<e>, <function>"],
    ],
    type: [
      usesLibrary ? [...PLATFORM_TYPES, ...LIBRARY_TYPES] : PLATFORM_TYPES,
      [
        "(<type> | <type>)",
        "(<type> & <type>)",
        "{ <key>: <type> }",
        "[<type>, <type>?]",
        "(typeof <v>)",
        "Doc",
      ],
    ],
    jump: [["", "break;", "continue;", "if (<v>) break;", "if (<v>) continue;"]],
    v: [VARIABLES],
    key: [words("value inner length body bodyUsed locked buffer close then clone error __proto__ toString")],
    callee: [words("helper other fail missing")],
    declare: [words("const const let var")],
    using: [["using", "await using"]],
    assign: [words("= = = += ||= &&= ??=")],
    operator: [words("+ === !== == != < ** in instanceof")],
    logical: [words("&& || ??")],
    unary: [words("! ! - void typeof")],
    read: [words("json text clone")],
    iterator: [words("map forEach reduce push")],
    continuation: [words("then catch finally")],
    combinator: [words("all race allSettled")],
    stacking: [words("use adopt defer move")],
    intrinsic: [
      words("own unique share borrow borrowMut drop forget clone tryClone isErr unwrap pack unpack"),
    ],
    container: [words("Rc Arc Mutex ManuallyDrop")],
    method: [words("clone move downgrade tryUnwrap intoInner getMut tryClone")],
    locking: [words("lock lockSync tryLock")],
  };
}
