#!/usr/bin/env node
import { main } from "./command/main.js";

// A reader such as `head` may stop listening, which changes nothing about the verdict.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

process.exitCode = await main(process.argv.slice(2), process);
