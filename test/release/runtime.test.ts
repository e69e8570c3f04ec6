import { expect, test } from "bun:test";
import { join } from "node:path";
import { packageManager } from "../../package.json";
import { BYTECODE_FLAGS, buildExecutable } from "../../scripts/lib/executable.ts";
import { PLATFORMS } from "../../scripts/release-steps/platforms.ts";
import { dependencies } from "../../scripts/release-steps/runtimes/package.json";
import { emptyFolder, writeFiles } from "../support/executable.ts";
import { run } from "./support.ts";

// Each API is found by a name that the bundler cannot see, as if only later code used it.
const PROBE = `
const api = (path) => path.split(".").reduce((owner, name) => owner[name], globalThis);
const builtIn = (name) => api("process").getBuiltinModule(name);
const decode = (encoding, ...bytes) => new (api("TextDecoder"))(encoding).decode(new Uint8Array(bytes));
builtIn("fs").watch(".").close();
console.log(JSON.stringify([
  decode("windows-1252", 0x80),
  decode("utf-16be", 0x82, 0x39),
  "e\\u0301".normalize("NFC"),
  new (api("RegExp"))("^\\\\p{Script=Han}\\\\p{XID_Start}$", "u").test("船é"),
  "straße".toUpperCase(),
  (1234).toLocaleString("de"),
  api("Bun.deepEquals")([1], [1]),
  api("Bun.hash").crc32("ship"),
  api("Bun.YAML").parse("a: 1"),
  api("Bun.stringWidth")("船"),
  api("Bun.spawnSync")(["git", "--version"]).success,
  builtIn("zlib").gunzipSync(api("Bun.gzipSync")("ship")).toString(),
  new (builtIn("bun:sqlite").Database)().query("SELECT 1 AS one").get(),
]));
`;

test("trimming takes no API and no locale out of the executable", async () => {
  const cwd = writeFiles(emptyFolder(), { "probe.js": PROBE });
  buildExecutable(join(cwd, "probe.exe"), BYTECODE_FLAGS, join(cwd, "probe.js"));
  const trimmed = await run([join(cwd, "probe.exe")], { cwd });
  expect(trimmed).toStartWith('["€","船","é",true,"STRASSE","1.234"');
  expect(trimmed).toBe(await run([process.execPath, "probe.js"], { cwd }));
}, 120_000);

test("every platform's runtime is the Bun that compiles the bytecode", () => {
  const pinned = packageManager.replace("bun@", "");
  expect(dependencies).toEqual(Object.fromEntries(PLATFORMS.map(({ runtime }) => [runtime, pinned])));
});
