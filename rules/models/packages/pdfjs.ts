import { NEEDS, RESULT, VIEWED, type Effect, type Path } from "../../contracts/contract.js";
import type { SpentState } from "../../contracts/states.js";
import {
  all,
  below,
  isOfType,
  makes,
  not,
  spends,
  stores,
  term,
  uses,
  when,
  type PackageLibrary,
} from "../model.js";
import { IS_WINDOW, TRANSFERRED } from "../web/transfers.js";

const BYTES = `${NEEDS} bytes>`;
/** The buffer goes to the worker once that is ready. Until then it can be read, but not loaded again. */
const PROMISED: SpentState = { ...TRANSFERRED, forbids: ["stream"], tells: undefined };

function takes(buffer: Path): Effect[] {
  return [uses(buffer, "stream"), spends(buffer, PROMISED), stores([RESULT, BYTES], buffer)];
}

/** A view of a part of a buffer is copied. */
function loads(data: Path): Effect[] {
  const spans = all(isOfType(data, "Uint8Array"), not(term("surely", below(data, IS_WINDOW))));
  return [
    ...when(isOfType(data, "ArrayBuffer"), ...takes(data)),
    ...when(spans, ...takes(below(data, VIEWED))),
  ];
}

export const PDFJS: PackageLibrary = {
  name: "pdfjs-dist",
  models: [
    { calls: ["getDocument"], effects: [makes(RESULT), ...loads([0]), ...loads([0, "data"])] },
    {
      calls: ["get promise"],
      of: ["PDFDocumentLoadingTask"],
      effects: [spends(["this", BYTES], TRANSFERRED)],
      throws: false,
    },
  ],
};
