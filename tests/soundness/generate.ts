// Small, well-typed programs that use marked values in the ways that JavaScript offers, with no cast and no care.
import type { Random } from "../judge/random.js";

// The exceptions that docs/from-rust.md lists are left out.

/** In a template, `$sort` is an expression of that sort, `@sort` a variable, and `+sort` a new variable. */
const EXPRESSIONS: Readonly<Record<string, readonly string[]>> = {
  owned: [
    ...["crate()", "@order.crate", "@list[0]", "@list.at(-1)!", "@list.find(Boolean)!", "@list.pop()!"],
    ...['@map.get("a")!', "({ ...@owned })", "({ ...@owned, labels: [] })", "Object.assign({}, @owned)"],
    ...["same($owned)", "boxed($owned).value", "(coin() ? $owned : $owned)", "(await @promise)"],
    ...["own({ weight: 0, labels: $labels })", "@unique", "Object.values(@list)[0]"],
  ],
  list: [
    ...["[$owned, $owned]", "[...$list]", "$list.filter(Boolean)", "$list.slice()", "$list.toReversed()"],
    ...["$list.map((each) => each)", "[crate()].concat($list)", "@list.reverse()", "[...@map.values()]"],
    ...["Array.from($list)", "Array.of($owned)", "(await Promise.all([@promise, @promise]))", "same(@list)"],
    ...["new Array<Owned<Crate>>(2).fill($owned)", "$list.flatMap((each) => [each])", "@list.splice(0, 1)"],
  ],
  map: ['new Map([["a", $owned]])', "new Map(@map)"],
  order: ["({ crate: $owned, rush: true })", "({ ...@order })", "same(@order)"],
  promise: ["fetchCrate()", "Promise.resolve($owned)", "@promise.then((each) => each)"],
  unique: ["uniqueCrate()", "({ ...@unique })"],
  labels: [
    "@owned.labels",
    "@mut.labels",
    "@list[0].labels",
    "labelsOf(@owned)",
    "@unique.labels",
    "@order.crate.labels",
  ],
  mut: ["borrowMut($owned)", "pen($owned)", "pen(@mut)", "({ ...@mut })"],
  view: [
    "borrow($owned)",
    "borrow(@mut)",
    "heavier($view, $view)",
    "borrow(@list)[0]",
    "same(@view)",
    "share($unique)",
  ],
  job: ["(() => weigh($view))", "(() => weigh(@owned))", "scale($view)", "weigh.bind(null, $view)"],
  pending: ["weighLater($owned)", "stampLater($owned)", "weighLater(@owned).then(String)"],
};

const USES: Readonly<Record<string, readonly string[]>> = {
  owned: ["ship(@);", "weigh(@);", "stamp(@);", "@.weight++;"],
  list: ["shipAll(@);", "@.forEach(weigh);", "for (const each of @) stamp(each);"],
  map: ["@.forEach(ship);", "for (const [, each] of @) weigh(each);"],
  order: ["place(@);", "quote(@);"],
  promise: ["ship(await @);", "await @.then(weigh);"],
  unique: ["stamp(@);", "weigh(share(@));"],
  labels: ['@.push("x");'],
  mut: ["stamp(@);"],
  view: ["weigh(@);"],
  job: ["@();"],
  pending: ["await @;"],
};

const STATEMENTS: readonly string[] = [
  ...Object.keys(EXPRESSIONS).flatMap((sort) => Array<string>(2).fill(`const +${sort} = $${sort};`)),
  ...[
    "ship($owned);",
    "ship($owned);",
    "shipAll($list);",
    "place($order);",
    "stamp($owned);",
    "weigh($view);",
  ],
  ...[
    "balance($mut, $mut);",
    "balance($owned, $owned);",
    "poke($view);",
    "poke($owned);",
    '$labels.push("x");',
  ],
  ...[
    "const { labels: +labels } = $owned;",
    "const { crate: +owned } = $order;",
    "const [+owned, ...+list] = $list;",
  ],
  ...[
    "for (const each of $list) ship(each);",
    "$list.forEach(ship);",
    "$list.forEach((each) => stamp(each));",
  ],
  ...["@list.push($owned);", '@map.set("a", $owned);', '@map.delete("a");', "@list.length = 0;"],
  ...["@order.crate = $owned;", "Object.assign(@order, { crate: $owned });", "ship.call(null, $owned);"],
  ...["twice(() => ship(@owned));", "twice(() => stamp(@owned));", "await @promise.then(ship);"],
  ...["await Promise.all([stampLater($owned), stampLater($owned)]);", "void weighLater($owned);"],
  ...["await Promise.all([1, 2].map(() => stampLater(@owned)));", "queueMicrotask(() => weigh(@owned));"],
  ...["const +view = borrow(crate()); { const plain: { weight: number } = @view; plain.weight++; }"],
];

const MAX_DEPTH = 2;
const START = [
  "const +owned = crate();",
  "const +list = own([crate(), crate()]);",
  "const +list = [crate(), crate()];",
  'const +map = own(new Map([["a", crate()]]));',
  "const +order = { crate: crate(), rush: false };",
  "const +promise = fetchCrate();",
  "const +unique = uniqueCrate();",
];

/** The statements of one asynchronous function. */
export function generate(random: Random): string[] {
  const variables: { name: string; sort: string }[] = [];
  const variableOf = (sort: string): string | undefined =>
    random.pick(variables.filter((each) => each.sort === sort))?.name;
  const anyOf = (templates: readonly string[], depth: number): string | undefined =>
    random.choose(...templates.map((each) => [1, () => fill(each, depth)] as const));

  function fill(template: string, depth: number): string | undefined {
    const declared: typeof variables = [];
    let isComplete = true;
    const text = template.replace(/([$@+])([a-z]+)/g, (_, how: string, sort: string) => {
      if (how === "+")
        return declared[declared.push({ name: `${sort}${variables.length + declared.length}`, sort }) - 1]!
          .name;
      const isNested = how === "$" && depth < MAX_DEPTH;
      const made =
        (isNested && random.chance(0.45) ? undefined : variableOf(sort)) ??
        (isNested ? anyOf(EXPRESSIONS[sort]!, depth + 1) : undefined);
      isComplete &&= made !== undefined;
      return made ?? "";
    });
    // A closure cannot wait.
    if (!isComplete || /\(\) => .*await/.test(text)) return undefined;
    variables.push(...declared);
    return text;
  }

  const start = ["const +owned = crate();", random.pick(START)!].map((each) => fill(each, 0)!);
  const middle = Array.from({ length: random.between(1, 3) }, () => {
    const statement = anyOf(STATEMENTS, 0)!;
    if (statement.startsWith("const") || random.chance(0.8)) return statement;
    return `${random.pick(["if (coin())", "for (let turn = 0; turn < 2; turn++)"])} { ${statement} }`;
  });
  // A mistake shows only if the values are used again.
  const uses = Array.from({ length: random.between(2, 3) }, () => {
    const { name, sort } = random.pick(variables)!;
    return random.pick(USES[sort]!)!.replace("@", name);
  });
  return [...start, ...middle, ...uses];
}
