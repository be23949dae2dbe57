#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { main } from "./command/main.js";

// The analysis is many small functions, each warm for a second or two. Inlining them costs V8 more than it saves.
setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");

// A reader such as `head` may stop listening, which changes nothing about the verdict.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

process.exitCode = await main(process.argv.slice(2), process);
