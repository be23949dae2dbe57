import type { Borrowed } from "../../types/markers.js";
import { doomed } from "../destroy.js";
import { Cell } from "./cell.js";
import { adopt, live } from "./handle.js";
import { letGo, Owner } from "./owner.js";

/**
 * A handle that does not keep its content alive: `Weak<Rc<T>>` or `Weak<Arc<T>>`. It breaks cycles.
 *
 * @example
 * using weak = names.downgrade();
 * using strong = weak.upgrade(); // undefined once every strong handle is gone
 *
 * @resource
 */
export class Weak<out Strong = never> extends Owner<never, Weak<Strong>, Cell, Strong> {
  /** Makes a handle to nothing, which never upgrades. */
  constructor() {
    super(noCell());
  }

  get [Symbol.toStringTag](): "Weak" {
    return "Weak";
  }

  /** How many strong handles there are. */
  get strongCount(): number {
    return live<Cell>(this).strongCount;
  }

  /** How many `Weak` handles there are; 0 while there is no strong one. */
  get weakCount(): number {
    return live<Cell>(this).weakCount;
  }

  /**
   * A new strong handle, if there still is one.
   *
   * @example
   * using parent = node.parent.upgrade();
   */
  upgrade(): Strong | undefined {
    const cell = live<Cell>(this);
    return cell.upgrade() ? strongHandle(cell) : undefined;
  }

  /**
   * Makes another weak handle to the same allocation.
   *
   * @example
   * const child = { parent: weak.clone() };
   */
  clone(): Weak<Strong> {
    return adopt(Weak.prototype, live<Cell>(this).addWeak(1));
  }

  /**
   * Whether both handles share one allocation, or both are from `new Weak()`.
   *
   * @example
   * weak.ptrEq(weak.clone()); // true
   *
   * @borrows other
   */
  ptrEq(other: Borrowed<Weak<Strong>>): boolean {
    return live(this) === live(other);
  }

  protected override [doomed](): void {}

  protected [letGo](cell: Cell): void {
    cell.addWeak(-1);
  }
}

let nothing: Cell | undefined;

/** The one cell behind every handle to nothing. It never has a strong count, so its other count is never read. */
export function noCell(): Cell {
  return (nothing ??= new Cell(Weak.prototype));
}

/** The `Rc` or `Arc` for a strong count that the caller holds. */
export function strongHandle<Strong>(cell: Cell): Strong {
  return adopt(cell.prototype, cell);
}
