import { spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter, join } from "node:path";
import { text } from "node:stream/consumers";

/** Where the setup installs pnpm. It is set before any test starts. */
export const TOOLS_VARIABLE = "INSTALL_TEST_TOOLS";

/** What npm and vitest set for this checkout must not reach a user's project. */
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(npm_config_local_prefix|NODE_PATH|NODE_ENV|FORCE_COLOR|VITEST.*|GIT_.*)$/.test(name),
);
const tools = process.env[TOOLS_VARIABLE];
const path = (process.env.PATH ?? "").split(delimiter).filter((folder) => !folder.includes("node_modules"));

export const env = {
  ...Object.fromEntries(inherited),
  PATH: [...(tools ? [join(tools, "node_modules/.bin")] : []), ...path].join(delimiter),
  NO_COLOR: "1",
  TURBO_TELEMETRY_DISABLED: "1",
  TURBO_NO_UPDATE_NOTIFIER: "1",
};

export async function run(cwd: string, command: string, ...args: string[]) {
  const child = spawn(command, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  return { status: status as number, stdout, stderr };
}

/** The output of a command that must succeed. */
export async function succeed(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, stderr } = await run(cwd, command, ...args);
  if (status !== 0)
    throw new Error(`${command} ${args.join(" ")} exited with ${status}:\n${stdout}${stderr}`);
  return stdout;
}
