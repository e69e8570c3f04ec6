import { join } from "node:path";

export const ROOT = join(import.meta.dir, "../..");

/** Gives what the command printed. If it fails, so do we. */
export function run(command: readonly string[], cwd = ROOT): Buffer {
  const { success, stdout, stderr } = Bun.spawnSync([...command], { cwd });
  if (!success) throw new Error(`\`${command.join(" ")}\` failed:\n${stderr}`);
  return stdout;
}
