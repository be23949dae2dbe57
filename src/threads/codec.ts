import { flatten } from "./flatten.js";
import { revive } from "./revive.js";
import { splitContainer } from "./split-container.js";
import { splitData } from "./split-data.js";
import type { Codec, Piece, Trip } from "./wire.js";

export const codec: Codec = {
  encode: (value, storing, self) => flatten(value, split, storing, self),
  decode: (graph, self) => revive(graph, codec, self),
};

function split(value: unknown, trip: Trip): Piece {
  return splitContainer(value, trip, codec) ?? splitData(value, trip);
}
