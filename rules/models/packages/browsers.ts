/** What Puppeteer and Playwright have in common. */
import { CALLS, closed, type Resource, type SpentState } from "../../contracts/states.js";
import { keeps, later, onReturn, partOf, type Model } from "../model.js";
import { RESULT } from "../../contracts/contract.js";

export const SHUT: SpentState = {
  ...closed(
    ...["close", "disconnect", "isClosed", "isConnected", "url", "process", "wsEndpoint", "version", "video"],
    ...["browser", "context", "browserContext", "contexts", "viewport", "viewportSize"],
    ...["on", "once", "off", "removeListener", "removeAllListeners"],
  ),
  forbids: [...CALLS, "return"],
};

export const BROWSER: Resource = { name: "Browser", releasers: ["close"], afterRelease: SHUT, mayLast: true };
// These close with their browser, so code that never closes one may be leaving it to that.
export const CONTEXT: Resource = {
  name: "BrowserContext",
  releasers: ["close"],
  afterRelease: SHUT,
  optional: true,
};
export const PAGE: Resource = { ...CONTEXT, name: "Page" };

/** Methods that promise a context or a page of their receiver's. */
export function opens(names: readonly string[], resource: Resource): Model {
  return {
    calls: names,
    of: ["Browser", "BrowserContext"],
    effects: [...partOf("this", { resource }), onReturn({ does: "acquire", on: [RESULT], resource })].map(
      later,
    ),
    defers: "promise",
  };
}

/** Whoever asks a page for its owner may close that. */
export function leadsToOwner(names: readonly string[]): Model {
  return { calls: names, of: ["Page", "BrowserContext"], effects: [keeps("this", "doubted")], throws: false };
}
