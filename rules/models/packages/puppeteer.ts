import { OWNER, RESULT } from "../../contracts/contract.js";
import { releasersOf } from "../language/disposal.js";
import { acquiresLater, later, makes, partOf, releases, stores, type PackageLibrary } from "../model.js";
import { BROWSER, CONTEXT, leadsToOwner, opens, PAGE, SHUT } from "./browsers.js";

export const PUPPETEER: PackageLibrary = {
  name: "puppeteer",
  packages: ["puppeteer", "puppeteer-core"],
  resources: [BROWSER, CONTEXT, PAGE],
  models: [
    { calls: ["launch"], ...acquiresLater(BROWSER) },
    ...[BROWSER, CONTEXT, PAGE].map(releasersOf),
    { calls: ["disconnect"], of: ["Browser"], ...releases("this", SHUT) },
    opens(["createBrowserContext"], CONTEXT),
    opens(["newPage"], PAGE),
    // The first is the tab that a browser starts with.
    {
      calls: ["pages"],
      effects: [makes(RESULT), makes([RESULT, "0"]), stores([RESULT, "0", OWNER], ["this"])].map(later),
      defers: "promise",
    },
    leadsToOwner(["browser", "browserContext"]),
    { calls: ["locator", "mainFrame"], of: ["Page"], effects: partOf("this"), throws: false },
  ],
};
