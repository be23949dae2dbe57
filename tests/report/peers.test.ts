import { expect, it } from "vitest";
import { requirePeers } from "../../rules/report/command/peers.js";
import { folderWith, type Files } from "./folder.js";

const COMPLETE = {
  borrowck: "0.1.0",
  eslint: "10.0.0",
  typescript: "5.10.0",
  "typescript-eslint": "8.100.0",
  "@typescript-eslint/utils": "8.100.0",
};

function projectWith(versions: Record<string, string | undefined>, files: Files = {}) {
  const manifests = Object.entries({ ...COMPLETE, ...versions })
    .filter(([, version]) => version)
    .map(([name, version]) => [`node_modules/${name}/package.json`, { version }]);
  return folderWith({ ...Object.fromEntries(manifests), ...files });
}

function complaint(home: string, cwd = home) {
  try {
    return requirePeers(home, cwd);
  } catch (error) {
    const { message, remedy } = error as Error & { remedy: string };
    return `${message} ${remedy}`.replace(/\s+/g, " ");
  }
}

it("is content with peers that are new enough", () => {
  expect(complaint(projectWith({}))).toBeUndefined();
});

it("names what is missing, and never asks for the newest compiler", () => {
  const project = projectWith({
    typescript: undefined,
    "typescript-eslint": undefined,
    "@typescript-eslint/utils": undefined,
  });
  expect(complaint(project)).toMatch(
    /not installed: .* npm install --save-dev typescript@6\.0 typescript-eslint$/,
  );
});

it("names what is too old, in the words of the project's package manager", () => {
  expect(complaint(projectWith({ eslint: "9.4.0" }, { "pnpm-lock.yaml": "" }))).toBe(
    "eslint 9.4.0 is too old: it must be 9.30.0 or later. Run: pnpm add --save-dev eslint@latest",
  );
});

it("asks for TypeScript 6 beside 7", () => {
  expect(complaint(projectWith({ typescript: "7.1.2", eslint: undefined }))).toMatch(
    /^TypeScript 7\.1\.2 .* typescript@npm:@typescript\/typescript6 @typescript\/native@npm:typescript@7 .*eslint$/,
  );
});

it("asks to be installed when it runs from outside the project", () => {
  expect(complaint(folderWith({}), projectWith({ borrowck: undefined }))).toMatch(
    /^borrowck is not installed in this project.* npm install --save-dev borrowck$/,
  );
});
