import { releasersOf } from "../language/disposal.js";
import { acquiresLater, partOf, releases, type PackageLibrary } from "../model.js";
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
    leadsToOwner(["browser", "browserContext"]),
    { calls: ["locator", "mainFrame"], of: ["Page"], effects: partOf("this"), throws: false },
  ],
};
