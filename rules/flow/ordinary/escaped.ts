/**
 * Scoped resources that are still wanted when their scope releases them:
 *
 *     using file = openLog();
 *     const log = new Logger(file);      log holds file
 *     return log;                        escaped {log, file}
 *                                        released by `using`: reported at the return
 */
import { LOCKED } from "../../facts/effects.js";
import { calleeName, isCall } from "../../facts/syntax.js";
import { causeOf, hiddenIn, nameOf } from "../blame.js";
import type { Finding } from "../findings.js";
import { placesRead, type Escape, type Op } from "../graph.js";
import { HOLDS, PENDING, type Place } from "../places.js";
import type { Scene, Trace, Tracker } from "./trace.js";

type Escaped = Trace<Op<"escape">>;

/** These may be over by the time the function next resumes. */
const PASSING: readonly Escape[] = ["late", "floating"];

export class EscapedTracker implements Tracker<Op<"escape">> {
  readonly findings: Finding[] = [];
  readonly outlivesPaths = true;
  private readonly promises = new Set<Op>();

  /** `scopedRoots` are the variables that some scope's end releases. */
  constructor(private readonly scopedRoots: ReadonlySet<Place>) {}

  start(op: Op<"escape">, { aliases, traces }: Scene): Place[][] {
    if (op.how === "handed" || op.how === "scoped" || this.scopedRoots.size === 0 || hiddenIn(op)) return [];
    const isGone = (place: Place): boolean =>
      traces.some(
        ({ cause, paths }) => cause.op === "spend" && cause.state.releases && paths.includes(place),
      );
    return aliases.contents(op.place).flatMap(({ place, through }) => {
      const isPromise = through.hasKey((key) => key === PENDING);
      const owners = aliases.of(place).filter((name) => this.scopedRoots.has(name) && !isGone(name));
      const isOnlyNeeded = through.hasKey((key) => key === HOLDS || key === LOCKED);
      if (
        owners.length === 0 ||
        (op.how === "floating" && !isPromise && !isPipe(op)) ||
        (op.how === "given" && isOnlyNeeded)
      )
        return [];
      if (isPromise) this.promises.add(op);
      return [owners];
    });
  }

  follow(trace: Escaped, op: Op, scene: Scene): Escaped | undefined {
    const { cause, since, paths } = trace;
    if (!since && paths.length === 0) return undefined;
    switch (op.op) {
      case "defer":
        return undefined;
      case "unwind":
        return op.how === "call" && PASSING.includes(cause.how) ? undefined : trace;
      case "suspend":
        return !since && (PASSING.includes(cause.how) || (cause.how === "stored" && this.promises.has(cause)))
          ? undefined
          : trace;
      case "spend":
        if (since || !op.state.releases || !paths.includes(op.place)) return trace;
        // A value of which we know only that it has a `close` may be worth keeping afterwards.
        if (op.state.forbids.length === 0 && cause.how === "stored") return undefined;
        if (op.scoped) return { ...trace, since: op };
        return cause.how === "given" ? trace : undefined;
      case "exit":
        if (scene.reports && since?.op === "spend" && op.result) this.report(cause, since, scene);
        return undefined;
      default:
        return cause.into && takesBack(op, cause) ? undefined : trace;
    }
  }

  private report(escape: Op<"escape">, release: Op<"spend">, { facts }: Scene): void {
    this.findings.push({
      kind: "resourceEscapes",
      node: escape.node,
      name: nameOf(facts, [release.place], release.node),
      how: escape.how,
      isPromise: this.promises.has(escape),
      release: causeOf(release, release, true),
    });
  }
}

/** Any later mention of the field or collection in which it was stored may take it out again. */
function takesBack(op: Op, { into }: Op<"escape">): boolean {
  const places =
    op.op === "assign" ? [op.target] : op.op === "use" && op.access === "call" ? placesRead(op) : [];
  return places.some((place) => place && into && place.covers(into));
}

/** A pipe goes on working by itself, as a promise does. */
function isPipe({ node }: Op): boolean {
  return isCall(node) && calleeName(node) === "pipe";
}
