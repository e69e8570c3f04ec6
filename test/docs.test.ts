import { describe, expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { commandEntries } from "../src/cli/command-table.ts";
import { emptyFolder, lhp, projectOnDisk, writeFiles } from "./support/executable.ts";
import { projectFaults } from "./support/json-schema.ts";
import { ROOT } from "./support/python.ts";

const SLOW = 120_000;

const pageText = (name) => readFileSync(join(ROOT, "docs", name), "utf8");

function blocksOf(name) {
  const fenced = pageText(name).matchAll(/^(`{3,})(\w*)(?: title="([^"]+)")?\n(.*?)^\1$/gms);
  return [...fenced].map(([, , language, title, text]) => ({ language, title, text }));
}

test(
  "the schemas, the error reference and the tables of the docs are up to date",
  () => {
    const result = Bun.spawnSync([process.execPath, "scripts/generate.ts", "--check"], { cwd: ROOT });
    expect(`${result.stdout}${result.stderr}`).toBe("");
    expect(result.exitCode).toBe(0);
  },
  SLOW,
);

test("commands.md has every command", () => {
  for (const [name] of commandEntries()) expect(pageText("commands.md")).toContain(`<!-- flags: ${name} -->`);
});

const PAGES = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));

test("every link leads to a file and a heading that exist", () => {
  const anchorsOf = (name) =>
    [...pageText(name).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((name) =>
    [...pageText(name).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)]
      .filter(
        ([, file, anchor]) =>
          !existsSync(join(ROOT, "docs", file)) || (anchor && !anchorsOf(file || name).includes(anchor)),
      )
      .map(([link]) => `${name} ${link}`),
  );
  expect(broken).toEqual([]);
});

for (const name of PAGES) {
  const blocks = blocksOf(name);
  const files = blocks.filter(({ title }) => title).map(({ title, text }) => [title, text]);
  if (!blocks.some(({ language, title }) => title || language === "yaml")) continue;

  describe(name, () => {
    test("every YAML example is a file of its own", () => {
      expect(blocks.filter(({ language, title }) => language === "yaml" && !title)).toEqual([]);
      const paths = files.map(([path]) => path);
      expect(paths).toEqual([...new Set(paths)]);
    });

    test(
      "its examples validate without a warning, and generate",
      () => {
        const folder = projectOnDisk(Object.fromEntries(files));
        const commands = ["validate --strict --include-tests"];
        if (files.some(([path]) => path.startsWith("pipelines/"))) commands.push("generate -e dev --include-tests");
        for (const command of commands) {
          const { status, stderr } = lhp(folder, command);
          expect(status, stderr).toBe(0);
        }
      },
      SLOW,
    );

    test("the JSON schemas accept its examples", () => expect(projectFaults(files)).toEqual([]), SLOW);
  });
}

test(
  "getting-started.md works from top to bottom",
  () => {
    let folder = emptyFolder();
    let example;
    const ran = [];
    for (const { language, title, text } of blocksOf("getting-started.md")) {
      if (title) {
        example = { title, text };
        writeFiles(folder, [[title, text]]);
      }
      if (language === "text") {
        writeFiles(folder, [[example.title, example.text.replace("${catalog}", "${catalg}")]]);
        expect(lhp(folder, "validate").stderr).toStartWith(text);
        writeFiles(folder, [[example.title, example.text]]);
      }
      for (const [program, ...words] of language === "sh" ? text.split("\n").map((line) => line.split(" ")) : []) {
        if (program === "cd") folder = join(folder, words[0]);
        if (program !== "lhp") continue;
        const { status, stderr } = lhp(folder, words);
        expect({ words, status, stderr: status === 0 ? "" : stderr }).toEqual({ words, status: 0, stderr: "" });
        ran.push(words[0]);
      }
    }
    expect(ran).toEqual(expect.arrayContaining(["init", "validate", "generate", "deps"]));
    expect(readFileSync(join(folder, "resources/shop_orchestration.job.yml"), "utf8")).toContain("shop_orchestration:");
  },
  SLOW,
);
