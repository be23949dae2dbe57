import { releasersOf } from "../language/disposal.js";
import { acquiresLater, partOf, type PackageLibrary } from "../model.js";
import { BROWSER, CONTEXT, leadsToOwner, opens, PAGE } from "./browsers.js";

const LOCATORS = ["locator", "getByRole", "getByText", "getByLabel", "getByTestId", "first", "last", "nth"];

export const PLAYWRIGHT: PackageLibrary = {
  name: "playwright",
  packages: ["playwright-core"],
  resources: [BROWSER, CONTEXT, PAGE],
  models: [
    { calls: ["launch"], of: ["BrowserType"], ...acquiresLater(BROWSER) },
    // This context has a browser of its own.
    { calls: ["launchPersistentContext"], ...acquiresLater({ ...BROWSER, name: "persistent context" }) },
    ...[BROWSER, CONTEXT, PAGE].map(releasersOf),
    opens(["newContext"], CONTEXT),
    opens(["newPage"], PAGE),
    leadsToOwner(["browser", "context"]),
    { calls: LOCATORS, of: ["Page", "Locator"], effects: partOf("this"), throws: false },
  ],
};
