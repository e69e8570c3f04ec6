import { join } from "node:path";

export const ROOT = join(import.meta.dir, "../..");

/** A program of the Python environment that `scripts/test` makes. */
export function pythonTool(name) {
  return join(ROOT, ".tools/python", process.platform === "win32" ? "Scripts" : "bin", name);
}

/** Runs Python code with `input` as JSON on its standard input, and parses what it prints as JSON. */
export function runPython(code, input = null, { cwd, args = [] } = {}) {
  const result = Bun.spawnSync([pythonTool("python"), "-X", "utf8", "-B", "-c", code, ...args], {
    stdin: Buffer.from(JSON.stringify(input)),
    cwd,
  });
  if (result.exitCode !== 0) throw new Error(`Python failed:\n${result.stderr}`);
  return JSON.parse(result.stdout.toString());
}
