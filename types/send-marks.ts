declare const notSend: unique symbol;
declare const notSync: unique symbol;

/**
 * Extend it to keep a type on its thread, although its structure could leave.
 *
 * @example
 * interface TextureId extends NotSend {
 *   index: number; // means nothing to another thread's context
 * }
 *
 * @borrowck NotSend
 */
export interface NotSend {
  readonly [notSend]?: true;
}

/**
 * Extend it to let a type move between threads, but never be held by two at once.
 *
 * @example
 * interface Ticket extends NotSync {
 *   serial: number;
 * }
 */
export interface NotSync {
  readonly [notSync]?: true;
}

/**
 * The type of the `packs` symbol.
 *
 * @borrowck packs
 */
export declare const packs: unique symbol;

/**
 * A class that declares how it is packed. It is Send and Sync as far as its `State` is.
 *
 * @example
 * class Celsius implements Packable<number> {
 *   constructor(readonly degrees: number) {}
 *   [packs](): number {
 *     return this.degrees;
 *   }
 * }
 */
export interface Packable<State> {
  [packs](): State;
}

export type NotSendKey = typeof notSend;
export type NotSyncKey = typeof notSync;
export type PacksKey = typeof packs;
