import { describe, expect, test } from "bun:test";
import { PROJECT } from "../../scripts/fuzzing/project.ts";
import { emptyFolder, lhp, readTree, writeFiles } from "../support/executable.ts";
import { compileProject } from "../support/project.ts";

const mapped = (change) => Object.fromEntries(Object.entries(PROJECT).map(([path, text]) => change(path, text)));
const savedAs = (encode) => mapped((path, text) => [path, encode(text)]);
const compiled = (files) => compileProject(files, { includeTests: true });
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

describe("the same output, however the files were saved", () => {
  const expected = compiled(PROJECT).files;

  test("accents arrive from every kind of file", () => {
    const output = Object.values(expected).join("");
    for (const word of [
      "Zoë",
      "débarcadère",
      "bronzé",
      "idé",
      "à quai",
      "Nom déclaré",
      "Größe",
      "'déclaré'",
      "'é'",
      "À quai",
    ]) {
      expect(output).toContain(word);
    }
  });

  test.each([
    ["a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16, little-endian", utf16],
    ["UTF-16, big-endian", (text) => utf16(text).swap16()],
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["CR", (text) => text.replaceAll("\n", "\r")],
    ["no final line break", (text) => text.slice(0, -1)],
    ["all of Notepad's habits", (text) => utf16(text.slice(0, -1).replaceAll("\n", "\r\n"))],
    ["backslashes in paths", (text) => text.replace(/(données|code|config)\//g, "$1\\")],
  ])("%s", (_name, encode) => {
    const { files, codes } = compiled(savedAs(encode));
    expect([files, codes]).toEqual([expected, []]);
  });

  test("Windows-1252, with a warning for each file that shows it", () => {
    const { files, warnings } = compiled(savedAs((text) => Buffer.from(text, "latin1")));
    expect(files).toEqual(expected);
    const accented = Object.keys(PROJECT).filter((path) => /[^\n -~]/.test(PROJECT[path]));
    expect(warnings.map(({ code, site }) => `${code} ${site.file}`).sort()).toEqual(
      accented.map((path) => `LHP-WARN-003 ${path}`).sort(),
    );
  });

  test("Windows-1252 is not Latin-1", () => {
    const sql = Buffer.from("SELECT '\x80' FROM STREAM(v_raw)", "latin1");
    expect(compiled({ ...PROJECT, "données/tidy.sql": sql }).files["generated/dev/fleet/ships.py"]).toContain("'€'");
  });
});

describe("the same output, wherever it runs", () => {
  function generated(files, env = {}, folder = "plain") {
    const root = writeFiles(`${emptyFolder()}/${folder}`, files);
    const { status, output } = lhp(root, "generate -e dev --include-tests", env);
    expect(status, output).toBe(0);
    return Object.entries(readTree(root)).filter(([path]) => !Object.hasOwn(files, path));
  }

  test.each([
    { LC_ALL: "tr_TR.UTF-8", LANG: "tr_TR.UTF-8", TZ: "Pacific/Kiritimati" },
    { LC_ALL: "C", TZ: "America/St_Johns" },
  ])("%o", (env) => expect(generated(PROJECT, env)).toEqual(generated(PROJECT)), 60_000);

  test("in folders with spaces and other alphabets", () => {
    const renamed = (text) => text.replaceAll("données", "данные и 船");
    const moved = mapped((path, text) => [renamed(path), renamed(text)]);
    expect(generated(moved, {}, "mes projets é 船")).toEqual(generated(PROJECT));
  }, 60_000);
});
