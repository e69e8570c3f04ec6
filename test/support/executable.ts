import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { projectFiles } from "./project.ts";
import { ROOT } from "./python.ts";

export const EXECUTABLE =
  process.env.LHP_EXECUTABLE ?? join(ROOT, process.platform === "win32" ? "dist/lhp.exe" : "dist/lhp");

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "lhp-test-")));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export function emptyFolder() {
  return mkdtempSync(join(scratch, "p"));
}

export function writeFiles(folder, files) {
  for (const [path, content] of Array.isArray(files) ? files : Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Writes a project, with the defaults of `projectFiles`, into a new folder. */
export function projectOnDisk(files) {
  return writeFiles(emptyFolder(), projectFiles(files));
}

/** Every file under a folder, by relative path. */
export function readTree(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath, entry.name)).sort();
  return Object.fromEntries(
    paths.map((path) => [relative(folder, path).replaceAll("\\", "/"), readFileSync(path, "utf8")]),
  );
}

/** Runs the compiled executable with an empty environment, but for `env`. */
export function lhp(cwd, args, env = {}) {
  const result = Bun.spawnSync([EXECUTABLE, ...(Array.isArray(args) ? args : args.split(" "))], { cwd, env });
  const [stdout, stderr] = [result.stdout.toString(), result.stderr.toString()];
  return { status: result.exitCode, stdout, stderr, output: stdout + stderr };
}
