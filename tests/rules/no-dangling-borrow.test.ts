import { describeFixtures } from "../support/fixtures.js";

describeFixtures("no-dangling-borrow");
