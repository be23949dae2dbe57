import type { Codecs, Field, Graph } from "./wire.js";

/** Builds the value that `flatten` laid out. No count changes, so a failed attempt can be repeated. */
export function revive({ root, nodes, externals }: Graph, codecs: Codecs, self?: object): unknown {
  const arrival = { codecs, externals };
  const values = nodes.map(([name, note]) => codecs.named(name).create?.(note, arrival));
  const read = (field: Field): unknown =>
    Array.isArray(field) ? (field[0] === -1 ? self : values[field[0]!]) : field;

  nodes.forEach(([name, note, ...fields], index) => {
    const codec = codecs.named(name);
    const parts = fields.map(read);
    if (codec.build) values[index] = codec.build(parts, note);
    else codec.fill?.(values[index], parts, note);
  });
  return read(root);
}
