import { parentPort } from "node:worker_threads";
import { answer } from "./thread.js";

parentPort!.on("message", (message) => answer(parentPort!, message));
