import type { Send } from "../../types/send.js";
import { slot } from "../containers/handle.js";
import { codec } from "./codec.js";
import { sharedMemory } from "./shared-memory.js";
import { type Graph, refuse } from "./wire.js";

declare const carries: unique symbol;

/** The DOM, Node and Piscina each have their own type for transferables, and this has to fit them all. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type TransferList = any[];

/**
 * A packed `T`: data that structured clone can carry, and that only `unpack` should look into.
 *
 * @example
 * export default (message: Message<Job>) => run(unpack(message));
 */
export interface Message<T = unknown> {
  readonly borrowck: unknown;
  readonly [carries]?: T;
}

/**
 * What `pack` returns: the message, and the objects to transfer with it.
 *
 * @example
 * const { message, transfer }: Packed<Job> = pack(job);
 */
export interface Packed<T> {
  message: Message<T>;
  transfer: TransferList;
}

/**
 * What `send` posts to: a worker, a `MessagePort`, or a browser worker's `self`.
 *
 * @example
 * const notify = (port: Port) => send(port, "done");
 */
export interface Port {
  postMessage(message: unknown, transfer: TransferList): void;
}

interface Envelope extends Message<never> {
  borrowck: Graph;
  /** Set by the first `unpack`, in whatever thread. */
  claimed?: Int32Array;
}

/**
 * Moves a value into a message for another thread. If some part cannot go, it throws an error with the path
 * to that part, and the value stays usable.
 *
 * @example
 * const { message, transfer } = pack({ hits: hits.clone(), bytes });
 * new Worker(url, { workerData: message, transferList: transfer });
 *
 * @borrowck pack
 * @consumes value
 */
export function pack<T>(value: Send<T>): Packed<T> {
  return dispatch(value, "pack");
}

/**
 * Packs a value and posts it. If either step throws, the value stays usable.
 *
 * @example
 * send(worker, { hits: hits.clone() });
 *
 * @borrowck send
 * @consumes value
 */
export function send<T>(port: Port, value: Send<T>): void {
  dispatch(value, "send", port);
}

/**
 * Takes the value out of a message from `pack` or `send`. A message that holds an `Arc`, a `Weak` or a `Mutex`
 * can be unpacked once; a second time throws.
 *
 * @example
 * using hits = unpack<Arc<Mutex<number>>>(workerData);
 *
 * @borrowck unpack
 */
export function unpack<T>(message: Message<T>): T;
/**
 * Takes the value out of a message whose type was lost on the way. `T` is taken on trust.
 *
 * @borrowck unpack
 */
export function unpack<T>(message: unknown): T;
export function unpack(message: unknown): unknown {
  const { borrowck: graph, claimed } = (message ?? {}) as Partial<Envelope>;
  if (!Array.isArray(graph)) refuse("unpack() needs the message from pack() or send()");
  if (claimed && Atomics.exchange(claimed, 0, 1)) refuse("This message was already unpacked");
  try {
    return codec.decode(graph);
  } catch (error) {
    if (claimed) claimed[0] = 0;
    throw error;
  }
}

function dispatch(value: unknown, operation: string, port?: Port): Packed<never> {
  const [graph, trip] = codec.encode(value, false);
  const message: Envelope = { borrowck: graph };
  if (trip.counted) message.claimed = new Int32Array(sharedMemory(4));
  const given = new Set(trip.given);
  for (const buffer of trip.kept) given.delete(buffer);
  const transfer = [...given];
  for (const cell of trip.strong) cell.tally?.(-1);
  if (operation === "send") port!.postMessage(message, transfer);
  for (const handle of trip.moved) (handle as { [slot]: string })[slot] = operation;
  return { message, transfer };
}
