import { describe, expect, test } from "bun:test";
import { readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { emptyFolder } from "../support/executable.ts";
import {
  executableOf,
  freshCheckout,
  IS_QUICK_RUN,
  publish,
  RELEASE,
  run,
  sha256,
  starterBy,
  tool,
  VERSION_LINE,
} from "./support.ts";

const FROM_RELEASE = ["--no-index", "--find-links", RELEASE, "lhp-cli"];

async function expectWorking(lhp) {
  expect(await run([lhp, "--version"], { env: {} })).toMatch(VERSION_LINE);
  expect(Object.keys(await starterBy([lhp]))).toContain("resources/lhp/raw.pipeline.yml");
}

describe.skipIf(IS_QUICK_RUN)("pip", () => {
  test("installs lhp, and removes it again", async () => {
    await publish();
    const bin = join(emptyFolder(), "bin");
    await run([await tool("python"), "-m", "venv", dirname(bin)]);
    await run([join(bin, "pip"), "install", ...FROM_RELEASE]);
    await expectWorking(join(bin, "lhp"));
    await run([join(bin, "pip"), "uninstall", "--yes", "lhp-cli"]);
    expect(readdirSync(bin)).not.toContain("lhp");
  });

  test.each([
    ["manylinux2014_x86_64", "linux-x64"],
    ["manylinux_2_17_aarch64", "linux-arm64"],
    ["musllinux_1_2_x86_64", "linux-x64-musl"],
    ["musllinux_1_2_aarch64", "linux-arm64-musl"],
    ["macosx_14_0_x86_64", "darwin-x64"],
    ["macosx_15_0_arm64", "darwin-arm64"],
    ["win_amd64", "windows-x64"],
  ])("for %s takes a sound wheel with the executable of %s", async (tag, platform) => {
    const executable = await executableOf(platform);
    const cwd = emptyFolder();
    await run([await tool("pip"), "download", "--platform", tag, "--no-deps", ...FROM_RELEASE], { cwd });
    // Unpacking checks each file against RECORD.
    await run([await tool("wheel"), "unpack", ...readdirSync(cwd)], { cwd });
    const [script] = new Bun.Glob("*/*.data/scripts/*").scanSync({ cwd, absolute: true });
    expect(await sha256(script)).toBe(await sha256(executable));
    rmSync(cwd, { recursive: true });
  });
});

describe.skipIf(IS_QUICK_RUN)("npm", () => {
  test("installs a packed tarball, with no checkout left and no script run", async () => {
    const [checkout, cwd] = [await freshCheckout(), emptyFolder()];
    await run(["npm", "pack", "--pack-destination", cwd], { cwd: checkout });
    rmSync(checkout, { recursive: true });
    await run(["npm", "install", "--prefix", cwd, "--offline", "--ignore-scripts", ...readdirSync(cwd)], { cwd });
    await expectWorking(join(cwd, "node_modules/.bin/lhp"));
    expect(readdirSync(join(cwd, "node_modules/lhp/dist/npm"))).toContain("THIRD-PARTY-LICENSES.txt");
  });

  test.each([
    ["--no-global", "node_modules/.bin/lhp"],
    ["--global", "bin/lhp"],
  ])("installs from a git URL with %s", async (scope, path) => {
    const [checkout, cwd] = [await freshCheckout(), emptyFolder()];
    await run(["npm", "install", scope, "--prefix", cwd, "--no-audit", `git+file://${checkout}`], { cwd });
    rmSync(checkout, { recursive: true });
    await expectWorking(join(cwd, path));
  });
});
