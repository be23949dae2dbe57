import { closed } from "../../contracts/states.js";
import { lendsUntilSettled, type PackageLibrary } from "../model.js";

export const DRIZZLE: PackageLibrary = {
  name: "drizzle-orm",
  models: [
    {
      calls: ["transaction"],
      if: { callbackAt: 0, hasAsyncCallback: true },
      ...lendsUntilSettled(0, closed(), { hasParts: true }),
    },
  ],
};
