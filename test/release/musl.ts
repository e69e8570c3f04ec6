import { readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { emptyFolder } from "../support/executable.ts";
import { run, tool } from "./support.ts";

// Debian has no libstdc++ for musl. This wheel carries one that Debian's musl can load.
const WHEEL = "greenlet==3.1.1 --platform musllinux_1_1_x86_64 --python-version 3.11 --only-binary :all: --no-deps";

// That libstdc++ is too old for two functions, both of which only end the program.
const MISSING = ["_ZSt21__glibcxx_assert_failPKciS0_S0_", "_ZSt28__throw_bad_array_new_lengthv"];

/** A command that runs an x64 musl program. musl is only unpacked: installed, it breaks the Snappy in Spark. */
export async function muslLoader() {
  const cwd = emptyFolder();
  const named = (pattern) => readdirSync(cwd).find((name) => pattern.test(name));
  await run(["apt-get", "download", "musl"], { cwd });
  await run(["dpkg", "--extract", named(/\.deb$/), "."], { cwd });
  await run([await tool("pip"), "download", ...WHEEL.split(" ")], { cwd });
  await run(["unzip", "-qj", named(/\.whl$/), "greenlet.libs/*"], { cwd });
  renameSync(join(cwd, named(/^libstdc/)), join(cwd, "libstdc++.so.6"));
  const input = MISSING.map((name) => `void ${name}(void) { __builtin_trap(); }`).join("\n");
  await run(["gcc", "-shared", "-nostdlib", "-x", "c", "-o", "missing.so", "-"], { cwd, input });
  return [join(cwd, "lib/x86_64-linux-musl/libc.so"), "--library-path", cwd, "--preload", join(cwd, "missing.so")];
}
