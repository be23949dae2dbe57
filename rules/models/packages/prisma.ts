import { closed } from "../../contracts/states.js";
import { lendsUntilSettled, type PackageLibrary } from "../model.js";

export const PRISMA: PackageLibrary = {
  name: "@prisma/client",
  packages: ["@prisma/client", ".prisma"],
  generates: true,
  models: [
    { calls: ["$transaction"], if: { callbackAt: 0 }, ...lendsUntilSettled(0, closed(), { hasParts: true }) },
  ],
};
