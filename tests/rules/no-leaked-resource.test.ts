import { describeFixtures } from "../support/fixtures.js";

describeFixtures("no-leaked-resource");
