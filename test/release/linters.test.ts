import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../support/python.ts";
import { attempt, IS_QUICK_RUN, run, tool } from "./support.ts";

const ACTIONLINT = "github.com/rhysd/actionlint/cmd/actionlint@v1.7.12";
const CLEAN = { status: 0, output: "" };

const HAS_SYNTAX_ERROR = `
import sys, tree_sitter, tree_sitter_powershell
parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_powershell.language()))
print(parser.parse(sys.stdin.buffer.read()).root_node.has_error, end="")
`;

describe.skipIf(IS_QUICK_RUN)("linters", () => {
  test("shellcheck passes every shell script", async () => {
    const scripts = await run(["git", "grep", "--untracked", "-lE", "^#!.*/(sh|env bash)$", "--", "scripts", ".ci"]);
    expect(scripts).toContain("scripts/install.sh");
    const command = [await tool("shellcheck"), "--external-sources", ...scripts.trim().split("\n")];
    expect(await attempt(command)).toMatchObject(CLEAN);
  });

  test("actionlint passes the workflows", async () => {
    const shellcheck = await tool("shellcheck");
    await run(["go", "install", ACTIONLINT], { env: { ...process.env, GOBIN: dirname(shellcheck) } });
    expect(await attempt([await tool("actionlint"), "-shellcheck", shellcheck])).toMatchObject(CLEAN);
  });

  test("install.ps1 parses, and without its last brace it does not", async () => {
    const command = [await tool("python"), "-c", HAS_SYNTAX_ERROR];
    const script = readFileSync(join(ROOT, "scripts/install.ps1"), "utf8");
    expect(await run(command, { input: script })).toBe("False");
    expect(await run(command, { input: script.trimEnd().slice(0, -1) })).toBe("True");
  });
});
