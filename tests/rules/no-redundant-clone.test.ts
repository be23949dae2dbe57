import { describeFixtures } from "../support/fixtures.js";

describeFixtures("no-redundant-clone");
