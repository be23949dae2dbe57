import { COLLECTION_MODELS, WRITING_MODELS } from "./language/collections.js";
import { CONTROL_MODELS } from "./language/control.js";
import { DISPOSAL } from "./language/disposal.js";
import { FUNCTION_MODELS } from "./language/functions.js";
import { ITERATOR_MODELS } from "./language/iterators.js";
import type { Library } from "./model.js";
import { CRYPTO_MODELS } from "./node/crypto.js";
import { FILES } from "./node/files.js";
import { NODE_STREAM_MODELS } from "./node/streams.js";
import { PACKAGES } from "./packages/index.js";
import { BODY_MODELS } from "./web/bodies.js";
import { MEDIA } from "./web/media.js";
import { MEMORY_MODELS } from "./web/memory.js";
import { STREAMS } from "./web/streams.js";
import { TRANSFER_MODELS } from "./web/transfers.js";

/** By the sections of docs/platform.md. */
export const PARTS: Readonly<Record<string, Library>> = {
  collections: { models: [...COLLECTION_MODELS, ...WRITING_MODELS] },
  control: { models: [...CONTROL_MODELS, ...FUNCTION_MODELS] },
  iterators: { models: ITERATOR_MODELS },
  transfers: { models: TRANSFER_MODELS },
  bodies: { models: BODY_MODELS },
  memory: { models: MEMORY_MODELS },
  "node streams": { models: NODE_STREAM_MODELS },
  crypto: { models: CRYPTO_MODELS },
  disposal: DISPOSAL,
  streams: STREAMS,
  media: MEDIA,
  files: FILES,
};
const LIBRARIES = Object.values(PARTS);

/** What is known of the language, the web and Node. */
export const PLATFORM: Required<Library> = {
  models: LIBRARIES.flatMap(({ models }) => models),
  resources: LIBRARIES.flatMap(({ resources = [] }) => resources),
};

export const EVERY_LIBRARY: readonly Library[] = [PLATFORM, ...PACKAGES];
