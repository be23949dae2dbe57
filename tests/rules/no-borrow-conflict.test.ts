import { describeFixtures } from "../support/fixtures.js";

describeFixtures("no-borrow-conflict");
