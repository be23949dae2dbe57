import { COLLECTION_MODELS, WRITING_MODELS } from "./language/collections.js";
import { CONTROL_MODELS } from "./language/control.js";
import { DISPOSAL } from "./language/disposal.js";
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

const LIBRARIES: readonly Library[] = [
  { models: [...COLLECTION_MODELS, ...WRITING_MODELS, ...CONTROL_MODELS, ...ITERATOR_MODELS] },
  { models: [...TRANSFER_MODELS, ...BODY_MODELS, ...MEMORY_MODELS, ...NODE_STREAM_MODELS, ...CRYPTO_MODELS] },
  DISPOSAL,
  STREAMS,
  MEDIA,
  FILES,
];

/** What is known of the language, the web and Node. */
export const PLATFORM: Required<Library> = {
  models: LIBRARIES.flatMap(({ models }) => models),
  resources: LIBRARIES.flatMap(({ resources = [] }) => resources),
};

export const EVERY_LIBRARY: readonly Library[] = [PLATFORM, ...PACKAGES];
