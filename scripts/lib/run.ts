import { join } from "node:path";

export const ROOT = join(import.meta.dir, "../..");

/** Gives what the command printed. If it fails, so do we. */
export function run(command: readonly string[], cwd = ROOT): Buffer {
  const { success, stdout, stderr } = Bun.spawnSync([...command], { cwd });
  if (!success) throw new Error(`\`${command.join(" ")}\` failed:\n${stderr}`);
  return stdout;
}

/** Reports a failure by its message alone: the stack of a build script says nothing about the build. */
export function runScript(script: () => void): void {
  try {
    script();
  } catch (error) {
    console.error(`error: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  }
}
