// Lints the files given as JSON on standard input, and prints their messages as JSON.
import { json } from "node:stream/consumers";
import { projectOf } from "../support/project.js";

const files = (await json(process.stdin)) as Record<string, string>;
const project = projectOf(files);
console.log(JSON.stringify(Object.keys(files).map((name) => project.lint(name))));
