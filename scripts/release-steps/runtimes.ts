import { cpSync } from "node:fs";
import { join } from "node:path";
import { BYTECODE_FLAGS, flagsForThisMachine, isOnLinuxX64 } from "../lib/executable.ts";
import { ROOT, run } from "../lib/run.ts";
import { type Platform, programName } from "./platforms.ts";

const CACHE = join(ROOT, ".tools/runtimes");

/** Installs Bun for every platform. The lock file pins the hash of each download. */
export function fetchRuntimes(): void {
  cpSync(join(import.meta.dir, "runtimes"), CACHE, { recursive: true });
  run([process.execPath, "install", "--frozen-lockfile", "--ignore-scripts", "--os=*", "--cpu=*"], CACHE);
}

export function buildFlags(platform: Platform): string[] {
  if (platform.name === "linux-x64" && isOnLinuxX64()) return flagsForThisMachine();
  const runtime = join(CACHE, "node_modules", platform.runtime, "bin", programName("bun", platform));
  return [...BYTECODE_FLAGS, `--target=bun-${platform.name}`, `--compile-executable-path=${runtime}`];
}
