import { SENT_WITH } from "../../contracts/contract.js";
import { gives, stores, type PackageLibrary } from "../model.js";

export const COMLINK: PackageLibrary = {
  name: "comlink",
  // It only notes the list. The remote call that is given the value does the transfer.
  models: [{ calls: ["transfer"], effects: [stores([0, SENT_WITH], [1]), gives([0])], throws: false }],
};
