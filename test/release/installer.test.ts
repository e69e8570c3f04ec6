// install.sh against a small stand-in release, on a machine whose `uname` and `ldd` say what each test needs.
import { describe, expect, test } from "bun:test";
import { appendFileSync, chmodSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { installers } from "../../scripts/release-steps/installers.ts";
import { PLATFORMS } from "../../scripts/release-steps/platforms.ts";
import { emptyFolder, readTree, writeFiles } from "../support/executable.ts";
import { ROOT } from "../support/python.ts";
import { attempt, run, serve, sha256 } from "./support.ts";

const SCRIPT = readFileSync(join(ROOT, "scripts/install.sh"), "utf8");
const LINUX = { system: "Linux", machine: "x86_64", ldd: "ldd (GNU libc) 2.36", appleSilicon: "" };

function programs(bodies, folder = emptyFolder()) {
  for (const [name, body] of Object.entries(bodies)) {
    writeFiles(folder, { [name]: `#!/bin/sh\n${body}\n` });
    chmodSync(join(folder, name), 0o755);
  }
  return folder;
}

async function releaseOf(builds = ["1.2.3-linux-x64"], { body, folder = emptyFolder() } = {}) {
  let sums = "";
  for (const stem of builds.map((build) => `lhp-${build}`)) {
    const content = programs({ [`${stem}/lhp`]: body ?? `echo ${stem}` });
    const archive = join(content, "archive");
    await run(["tar", "-czf", archive, stem], { cwd: content });
    writeFiles(folder, { [`${stem}.tar.gz`]: readFileSync(archive) });
    sums += `${await sha256(archive)}  ${stem}.tar.gz\n`;
  }
  return writeFiles(folder, { SHA256SUMS: sums });
}

async function install(env, { script = SCRIPT, home = emptyFolder(), path = "/usr/bin:/bin", ...machineFacts } = {}) {
  const { system, machine, ldd, appleSilicon } = { ...LINUX, ...machineFacts };
  const standIns = programs({
    uname: `[ "$1" = -s ] && echo ${system} || echo ${machine}`,
    ldd: `echo '${ldd}' >&2`,
    sysctl: `echo ${appleSilicon}`,
  });
  const temporary = emptyFolder();
  const result = await attempt(["/bin/sh"], {
    input: script,
    cwd: home,
    env: { HOME: home, TMPDIR: temporary, PATH: `${standIns}:${path}`, ...env },
  });
  expect(readdirSync(temporary)).toEqual([]);
  return { ...result, home, files: readTree(home) };
}

const from = (folder) => ({ LHP_BASE_URL: `file://${folder}` });

async function expectInstalled(result, build) {
  expect(result.stderr).toBe("");
  expect(Object.keys(result.files)).toEqual([".local/bin/lhp"]);
  expect(await run([join(result.home, ".local/bin/lhp")])).toBe(`lhp-${build}\n`);
}

function expectRefused({ status, stderr, files }, reason, kept = {}) {
  expect(stderr).toContain(reason);
  expect({ status, files }).toEqual({ status: 1, files: kept });
}

describe.skipIf(process.platform === "win32")("install.sh", () => {
  test.each([
    ["linux-x64", {}],
    ["linux-arm64", { machine: "aarch64" }],
    ["linux-x64-musl", { ldd: "musl libc (x86_64)" }],
    ["linux-arm64-musl", { machine: "aarch64", ldd: "musl libc (aarch64)" }],
    ["darwin-x64", { system: "Darwin" }],
    ["darwin-arm64", { system: "Darwin", machine: "arm64", appleSilicon: "1" }],
    ["darwin-arm64", { system: "Darwin", machine: "x86_64", appleSilicon: "1" }],
  ])("takes %s on %j", async (platform, facts) => {
    const release = await releaseOf(PLATFORMS.map(({ name }) => `1.2.3-${name}`));
    await expectInstalled(await install(from(release), facts), `1.2.3-${platform}`);
  });

  test.each([
    [{ system: "FreeBSD" }, "no build for FreeBSD on x86_64"],
    [{ machine: "riscv64" }, "no build for Linux on riscv64"],
    [{ system: "MINGW64_NT-10.0" }, "Run install.ps1"],
    [{ machine: "aarch64" }, "lists no lhp-*-linux-arm64.tar.gz"],
  ])("refuses %j", async (facts, reason) => expectRefused(await install(from(await releaseOf()), facts), reason));

  test("LHP_VERSION chooses among a mirror's releases", async () => {
    const mirror = from(await releaseOf(["1.2.3-linux-x64", "1.2.30-linux-x64"]));
    await expectInstalled(await install({ ...mirror, LHP_VERSION: "v1.2.3" }), "1.2.3-linux-x64");
    expectRefused(await install(mirror), "Choose one with LHP_VERSION");
    expectRefused(await install({ ...mirror, LHP_VERSION: "1.2" }), "lists no lhp-1.2-linux-x64.tar.gz");
  });

  test("a published copy takes its own release, or the folder of LHP_VERSION", async () => {
    const site = emptyFolder();
    for (const one of [version, "0.1.0"]) await releaseOf([`${one}-linux-x64`], { folder: join(site, `v${one}`) });
    const script = installers(`${serve((path) => join(site, path))}/`)[0].bytes;
    await expectInstalled(await install({}, { script }), `${version}-linux-x64`);
    await expectInstalled(await install({ LHP_VERSION: "0.1.0" }, { script }), "0.1.0-linux-x64");
    expectRefused(await install({ LHP_VERSION: "9.9.9" }, { script }), "/v9.9.9/SHA256SUMS");
  });

  test("an unpublished copy asks for an address", async () => expectRefused(await install({}), "Set LHP_BASE_URL"));

  test("a failure does not show the mirror's password", async () => {
    const url = serve((path) => join(emptyFolder(), path)).replace("://", "://reader:sesame@");
    const result = await install({ LHP_BASE_URL: url });
    expectRefused(result, "Cannot fetch http://127.0.0.1");
    expect(result.output).not.toContain("sesame");
  });

  test.skipIf(!Bun.which("wget") || !Bun.which("openssl"))("wget and openssl will do", async () => {
    const path = emptyFolder();
    const needed = "wget openssl grep sed tr sort mktemp mkdir tar gzip chmod mv rm".split(" ");
    for (const name of needed) symlinkSync(Bun.which(name), join(path, name));
    const release = await releaseOf();
    const LHP_BASE_URL = serve((file) => join(release, file));
    await expectInstalled(await install({ LHP_BASE_URL }, { path }), "1.2.3-linux-x64");
  });

  test("a wrong checksum, or a build that does not start, leaves the old lhp", async () => {
    const old = { ".local/bin/lhp": "old" };
    const home = writeFiles(emptyFolder(), old);
    const damaged = await releaseOf();
    appendFileSync(join(damaged, "lhp-1.2.3-linux-x64.tar.gz"), "\0");
    expectRefused(await install(from(damaged), { home }), "The checksum of lhp-1.2.3-linux-x64.tar.gz is", old);
    const broken = await releaseOf(["1.2.3-linux-x64-musl"], { body: "exit 127" });
    expectRefused(await install(from(broken), { home, ldd: "musl" }), "apk add libstdc++", old);
    await expectInstalled(await install(from(await releaseOf()), { home }), "1.2.3-linux-x64");
  });

  test("cut short anywhere, it runs nothing", async () => {
    const end = SCRIPT.lastIndexOf("}");
    const lineEnds = [...SCRIPT.slice(0, end).matchAll(/\n/g)].map(({ index }) => index);
    const cwd = emptyFolder();
    for (const length of [...lineEnds, end]) {
      // With -x the shell shows every command that it runs.
      const { stderr } = await attempt(["/bin/sh", "-x"], { input: SCRIPT.slice(0, length), cwd, env: {} });
      expect(stderr).not.toMatch(/^\+/m);
    }
  });

  test("the line that it gives for the PATH works, whatever the folder is called", async () => {
    const { stdout } = await install({ ...from(await releaseOf()), LHP_INSTALL_DIR: 'my "$tools"/' });
    const line = /^ {2}export .*/m.exec(stdout)[0];
    expect(await run(["/bin/sh", "-c", `${line}; lhp`], { env: {} })).toBe("lhp-1.2.3-linux-x64\n");
  });

  test("it speaks of the PATH only if `lhp` would not be the new one", async () => {
    const LHP_INSTALL_DIR = emptyFolder();
    const env = { ...from(await releaseOf()), LHP_INSTALL_DIR };
    const other = programs({ lhp: "echo other" });
    expect((await install(env, { path: `${LHP_INSTALL_DIR}:${other}:/usr/bin:/bin` })).stdout).not.toContain("PATH");
    const { stdout } = await install(env, { path: `${other}:${LHP_INSTALL_DIR}:/usr/bin:/bin` });
    expect(stdout).toContain(`Another lhp comes first on your PATH: ${other}/lhp`);
  });
});

test("both installers get the address, which must be safe to quote", () => {
  for (const { bytes } of installers("file:///srv/lhp/")) expect(bytes.toString()).toContain("'file:///srv/lhp'");
  expect(() => installers("file:///srv/it's")).toThrow("is not a plain");
});
