/** The frames that a callback is given, going by the type of its parameter. */
import { constantBehind } from "../compiler/syntax.js";
import type { Call, Node } from "../compiler/tree.js";
import type { Type } from "../compiler/type.js";
import { FRAMES, PICTURES } from "../models/web/media.js";
import { conventionsOf } from "./modelled.js";
import type { Project } from "./project.js";
import type { Resource } from "./states.js";

export interface Frame {
  /** The way to it from the argument. */
  readonly keys: readonly string[];
  readonly resource: Resource;
}

export function framesIn({ program }: Project, parameter: Node, isMessage: boolean): Frame[] {
  const at = ({ members: [only, other] }: Type, keys: readonly string[]): Frame[] =>
    (isMessage ? PICTURES : FRAMES).flatMap((resource) =>
      !other && only?.mayBePlatform([resource.name]) ? { keys, resource } : [],
    );
  const type = program.typeOf(parameter);
  if (!isMessage) return at(type, []);
  const data = type.mayBePlatform(["MessageEvent"]) ? type.property("data")?.type : undefined;
  const [message, start] = data ? [data, ["data"]] : [type, []];
  const isRecord = message.is("Anonymous") || message.symbol?.isPlatform === false;
  const members = isRecord ? message.typedProperties(({ isMethod }) => !isMethod) : [];
  return [...at(message, start), ...members.flatMap((member) => at(member.type, [...start, member.name]))];
}

/** The event whose listener has to close the frames that come with it. */
export const MESSAGE = "message";

export function listensForMessages(project: Project, call: Call): boolean {
  const [name, listener] = call.arguments;
  if (!name || !listener || name.kind === "Spread") return false;
  if (!conventionsOf(project, call).some(({ effects }) => effects.some((effect) => "event" in effect)))
    return false;
  const event = constantBehind(name);
  if (event.kind === "Literal") return event.value === MESSAGE;
  return listener.kind === "Function" && project.program.typeOf(event).literal === MESSAGE;
}
