import { answer } from "../src/threads/support/thread.js";

self.onmessage = ({ data }) => answer(self as never, data);
