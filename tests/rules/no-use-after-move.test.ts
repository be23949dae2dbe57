import { describeFixtures } from "../support/fixtures.js";

describeFixtures("no-use-after-move");
