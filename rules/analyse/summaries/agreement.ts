/** One contract for a call that may run any of several functions. It holds against a caller only what they agree on. */
import { RESULT, type Contract, type Effect, type Path } from "../../contracts/contract.js";

const isLocal = ([root]: Path): boolean => typeof root === "string" && root.startsWith("#");

/** What an effect does, and to what, if it does so whenever its function returns. */
function claimOf(effect: Effect): string | undefined {
  const { does, on, when, onReturn } = effect;
  if (when !== undefined || onReturn === false || isLocal(on) || typeof on[0] === "object") return undefined;
  const detail =
    does === "use"
      ? effect.access
      : does === "spend"
        ? effect.state.kind
        : does === "call"
          ? effect.timing
          : "";
  return ["use", "spend", "lock", "call"].includes(does) ? `${does} ${detail} ${on.join(".")}` : undefined;
}

export function agreed(contracts: readonly Contract[]): Contract {
  const [first, ...others] = contracts as [Contract, ...Contract[]];
  if (others.length === 0) return first;
  const claims = others.map(({ effects }) => new Set(effects.map(claimOf)));
  const isAgreed = (effect: Effect): boolean => {
    const claim = claimOf(effect);
    return claim !== undefined && claims.every((set) => set.has(claim)) && claimsOfFirst.has(claim);
  };
  const claimsOfFirst = new Set(first.effects.map(claimOf));
  const doubts = new Map<string, Effect>();
  for (const effect of contracts.flatMap(({ effects }) => effects)) {
    for (const doubt of isAgreed(effect) ? [] : doubtsOf(effect))
      if (!isLocal(doubt.on) && typeof doubt.on[0] !== "object")
        doubts.set(`${doubt.does} ${doubt.on.join(".")}`, doubt);
  }
  const defers = others.every((each) => each.defers === first.defers) ? first.defers : undefined;
  const effects = first.effects
    .filter(isAgreed)
    .map((effect) =>
      effect.does === "call" ? { ...effect, arguments: [], result: undefined, fails: undefined } : effect,
    );
  return {
    effects: [...effects, ...doubts.values(), ...(contracts.every(acquiresResult) ? newResultOf(first) : [])],
    throws: contracts.some(({ throws }) => throws !== false),
    defers,
    isComplete: true,
    works: contracts.every(({ works }) => works),
  };
}

/** What is left of an effect that only some of the functions have. */
function doubtsOf(effect: Effect): Effect[] {
  const { on, trail } = effect;
  const kept = (path: Path, how: "handed" | "stored" | "doubted"): Effect => ({
    does: "keep",
    on: path,
    how,
    trail,
  });
  switch (effect.does) {
    case "keep":
      return [kept(on, effect.how === "doubted" ? "doubted" : "handed")];
    case "call":
      return [on, ...(effect.arguments ?? []).filter((term): term is Path => Array.isArray(term))].map(
        (path) => kept(path, "handed"),
      );
    case "spend":
      return effect.state.releases ? [kept(on, "stored")] : [];
    case "store": {
      const values = (effect.value ?? []).flatMap(({ value }) =>
        Array.isArray(value) ? [kept(value as Path, "stored")] : [],
      );
      return [{ does: "store", on, trail }, ...values];
    }
    case "use":
      return effect.access === "call" ? [kept(on, "doubted")] : [];
    case "unlock":
    case "reorder":
    case "revive":
    case "cancel":
      return [{ does: effect.does, on, trail }];
    default:
      return [];
  }
}

function acquisitionOf({ effects }: Contract): Effect | undefined {
  const result = effects.find(
    (effect) => effect.does === "store" && effect.on[0] === RESULT && effect.on.length === 1,
  );
  const [only, other] = (result?.does === "store" && result.value) || [];
  const [local] = only && !other && Array.isArray(only.value) ? only.value : [];
  return effects.find(
    ({ does, on, when }) => does === "acquire" && when === undefined && on.length === 1 && on[0] === local,
  );
}

const acquiresResult = (contract: Contract): boolean => acquisitionOf(contract) !== undefined;

function newResultOf(contract: Contract): Effect[] {
  const acquisition = acquisitionOf(contract) as Effect & { does: "acquire" };
  return [
    { does: "make", on: [RESULT], shape: { resource: acquisition.resource } },
    { ...acquisition, on: [RESULT] },
  ];
}
