import { describe, expect, test } from "bun:test";
import { compileProject, sqlLoad, withActions } from "../../support/project.ts";
import { faults } from "../load/support.ts";
import { outputOf, step, transform } from "./support.ts";

const PYTHON = { transform_type: "python", module_path: "py/steps.py", function_name: "tidy" };
const withEntry = (entry, files = {}, fields = {}) =>
  transform({ ...PYTHON, ...fields }, { "py/steps.py": entry, ...files });
const copiesOf = (result) =>
  Object.fromEntries(
    outputOf(result).query.read.function.module.copies.map(({ destination, text }) => [destination, text.trimEnd()]),
  );

test.each([
  ["v_ships", ["v_ships"]],
  [
    ["a.b.c", "v_ships"],
    ["a.b.c", "v_ships"],
  ],
  [[], []],
])("the source %j gives its inputs in order", (source, names) => {
  const { inputs } = outputOf(withEntry("", {}, { source, readMode: "stream" })).query.read;
  expect(inputs).toEqual(names.map((name) => ({ kind: "table", name, streaming: true })));
});

describe("helpers", () => {
  const LOCAL = Object.fromEntries(
    ["near", "unused", "pack/__init__", "pack/a", "pack/deep/b", "loose/c", "loose/d"].map((name) => [
      `py/${name}.py`,
      "",
    ]),
  );
  const PACKAGE = ["pack/__init__.py", "pack/a.py", "pack/deep/b.py"];

  test.each([
    ["from near import x as y", "from custom_python_functions.near import x as y", ["near.py"]],
    [
      "if x: y = 1; from near import (\n x)",
      "if x: y = 1; from custom_python_functions.near import (\n x)",
      ["near.py"],
    ],
    ["from pack.a import x", "from custom_python_functions.pack.a import x", PACKAGE],
    ["from pack.deep import b", "from custom_python_functions.pack.deep import b", PACKAGE],
    ["from loose import c", "from custom_python_functions.loose import c", ["loose/c.py"]],
    ["from . import near, absent", null, ["near.py"]],
    ["from .loose.d import x", null, ["loose/d.py"]],
    ["from ..near import x", null, []],
    ["import json, loose\nfrom Near import x\n'import near'  # import near", null, []],
  ])("%j", (entry, rewritten, helpers) => {
    const copies = copiesOf(withEntry(entry, { ...LOCAL, "py/pack/notes.txt": "" }));
    expect(copies["steps.py"]).toBe(rewritten ?? entry);
    expect(Object.keys(copies).sort()).toEqual([...helpers, "steps.py"]);
  });

  test("imports are followed in turn, through cycles", () => {
    const files = { "py/a/b.py": "from ..c import x", "py/c.py": "from steps import tidy" };
    expect(copiesOf(withEntry("from a.b import x", files))["c.py"]).toBe(
      "from custom_python_functions.steps import tidy",
    );
  });

  test.each([
    ["import os, near as n", /^LHP-VAL-024 .*`near`/],
    ["import loose.c", /^LHP-VAL-024 .*`loose\.c`/],
    ["from pack.gone import x", /^LHP-VAL-025 .*`pack\.gone`/],
  ])("%j is refused", (entry, fault) => expect(faults(withEntry(entry, LOCAL))).toMatch(fault));
});

describe("tokens and secrets", () => {
  test("defined tokens are filled in, and `dbutils` is imported for a secret", () => {
    const entry =
      '"""${secret:a/b}"""\nfrom __future__ import annotations  # first\nT = f"{raw}.{x}"\nK = "${secret:${raw}/k}"\n';
    expect(copiesOf(withEntry(entry))["steps.py"].split("\n")).toEqual([
      '"""${secret:a/b}"""',
      "from __future__ import annotations  # first",
      "from databricks.sdk.runtime import dbutils",
      'T = f"raw.{x}"',
      'K = dbutils.secrets.get(scope="raw", key="k")',
    ]);
  });

  test("a token may stand for code", () => expect(copiesOf(withEntry("x = ${raw}"))["steps.py"]).toBe("x = raw"));

  test("a secret's name is checked", () => expect(faults(withEntry("x = '${secret:k}'"))).toMatch(/^LHP-CFG-008/));

  test("a value that breaks the module is told from a syntax error", () => {
    const files = { "substitutions/dev.yaml": { dev: { owner: "O'Hara" } } };
    expect(faults(withEntry("x = '${owner}'", files))).toMatch(/^LHP-CFG-031/);
  });

  test("a syntax error is marked in the original, whatever tokens come before it", () => {
    const entry = "x = '${catalog}'\ny = (1\n";
    const start = entry.indexOf("(");
    expect(withEntry(entry).errors).toMatchObject([
      { code: "LHP-IO-003", site: { file: "py/steps.py", range: { start, end: start + 1 } } },
    ]);
  });
});

test.each([
  [{ module_path: "py/gone.py" }, {}, /^LHP-VAL-007 .*py\/gone\.py/],
  [{ module_path: "py/my-steps.py" }, { "py/my-steps.py": "" }, /^LHP-VAL-007 .*my-steps/],
  [{ module_path: "py/class.py" }, { "py/class.py": "" }, /^LHP-VAL-007 .*class/],
  [{}, { "py/__init__.py": "" }, /^LHP-VAL-023 .*`py`/],
  [{ function_name: "tidy()" }, {}, /^LHP-CFG-031/],
  [{ parameters: [1] }, {}, /^LHP-VAL-001/],
])("%j with %j is refused", (fields, files, fault) => expect(faults(withEntry("", files, fields))).toMatch(fault));

test.each([
  [{ module_path: ".\\py\\..\\py\\steps.py" }, /^$/],
  [{ module_path: "py/near.py", function_name: "other" }, /^$/],
  [{ module_path: "py/near.py" }, /^LHP-VAL-021 .*`tidy`/],
  [{ module_path: "lib/near.py", function_name: "other" }, /^LHP-VAL-019 .*lib\/near\.py.*py\/near\.py/],
])("a second action with %j", (fields, fault) => {
  const files = { "py/steps.py": "from near import x", "py/near.py": "", "lib/near.py": "" };
  const actions = [sqlLoad(), ...step("one", PYTHON), ...step("two", { ...PYTHON, ...fields })];
  expect(faults(compileProject(withActions(actions, files)))).toMatch(fault);
});
