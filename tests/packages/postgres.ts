import { execFileSync } from "node:child_process";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

/** Debian keeps the server's programs off the path. */
const DEBIAN = "/usr/lib/postgresql";
const NOBODY = 65534;

function folderOfPrograms() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN) : [];
  const folders = [
    ...process.env.PATH!.split(delimiter),
    ...versions.map((each) => join(DEBIAN, each, "bin")),
  ];
  const found = folders.find((folder) => existsSync(join(folder, "initdb")));
  if (!found) throw new Error("PostgreSQL is not installed: `initdb` is not on the path.");
  return found;
}

/** A new server that listens only on a socket in a folder of its own. */
export function startPostgres() {
  const programs = folderOfPrograms();
  const host = mkdtempSync(join(tmpdir(), "borrowck-pg-"));
  const data = join(host, "data");
  // The server refuses to run as root.
  const account = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  if (account) chownSync(host, account.uid, account.gid);
  const run = (program: string, ...words: string[]) =>
    execFileSync(join(programs, program), ["-D", data, ...words], { ...account, cwd: host, stdio: "pipe" });

  run("initdb", "--username=test", "--auth=trust", "--no-sync", "--no-locale");
  run("pg_ctl", "start", "--wait", "-l", join(host, "log"), "-o", `-h '' -p 5432 -k '${host}' -F`);
  return {
    config: { host, port: 5432, user: "test", database: "postgres", ssl: false },
    stop() {
      run("pg_ctl", "stop", "--wait", "-m", "immediate");
      rmSync(host, { recursive: true });
    },
  };
}
