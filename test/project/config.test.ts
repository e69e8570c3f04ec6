import { describe, expect, test } from "bun:test";
import { compileProject } from "../support/project.ts";

const validate = (config, options = {}, files = {}) =>
  compileProject({ "lhp.yaml": config, ...files }, { purpose: "validate", ...options });
const eventLog = { catalog: "port", schema: "ops" };

describe("lhp.yaml", () => {
  test.each([
    ["# nothing\n", "LHP-IO-003"],
    ["name: a\n---\n", "LHP-IO-003"],
    ["name: [\n", "LHP-CFG-009"],
    ["- name\n", "LHP-CFG-002"],
    [{ name: ["a"] }, "LHP-CFG-002"],
    [{ include: "*.yaml" }, "LHP-CFG-003"],
    [{ blueprint_include: null }, "LHP-CFG-003"],
    [{ instance_include: [3] }, "LHP-CFG-004"],
    [{ include: [""] }, "LHP-CFG-005"],
    [{ include: ["a/***/b"] }, "LHP-CFG-005"],
    [{ operational_metadata: [] }, "LHP-CFG-002"],
    [{ operational_metadata: { columns: { _a: 3 } } }, "LHP-CFG-003"],
    [{ operational_metadata: { columns: { _a: { applies_to: "view" } } } }, "LHP-CFG-003"],
    [{ operational_metadata: { presets: { basic: "x" } } }, "LHP-CFG-004"],
    [{ operational_metadata: { presets: { basic: ["_source_file"] } } }, "LHP-CFG-005"],
    [{ event_log: null }, "LHP-CFG-006"],
    [{ event_log: { catalog: 3, schema: "s" } }, "LHP-CFG-006"],
    [{ event_log: { catalog: "c" } }, "LHP-CFG-007"],
    [{ monitoring: null }, "LHP-CFG-008"],
    [{ monitoring: { enabled: false, max_concurrent_streams: 21 } }, "LHP-CFG-008"],
    [{ event_log: eventLog, monitoring: { checkpoint_path: "/c", job_config_path: "none.yaml" } }, "LHP-CFG-008"],
    [{ monitoring: { enabled: false, max_concurrent_streams: "5" } }, "LHP-CFG-008"],
    [{ uc_tagging: { tag_update_concurrency: 0 } }, "LHP-CFG-009"],
    [{ test_reporting: { module_path: "a.py" } }, "LHP-CFG-009"],
    [{ wheel: { artifact_volume: 3 } }, "LHP-CFG-060"],
    [{ sandbox: null }, "LHP-CFG-062"],
    [{ sandbox: { allowed_envs: [], table_pattern: "x" } }, "LHP-CFG-062"],
    [{ sandbox: { table_pattern: "{table}-{namespace}" } }, "LHP-CFG-063"],
  ])("%j is %s", (config, code) => {
    expect(validate(config).codes).toEqual([code]);
  });

  test("a number or a date is read as text, and the rest of the file still counts", () => {
    const { sound, codes } = validate("name: 2024\nversion: 1.0\ncreated_date: 2025-01-31\nevent_log: {enabled: no}\n");
    expect([sound.workspace.config.name, codes]).toEqual(["2024", []]);
  });

  test("an unknown key is a warning with the nearest known one", () => {
    expect(validate({ event_logs: {} }).diagnostics).toMatchObject([
      { severity: "warning", help: "Did you mean `event_log`?" },
    ]);
  });
});

describe("required_lhp_version", () => {
  const codesFor = (specifier, variables) => validate({ required_lhp_version: specifier }, { variables }).codes;

  test.each([
    ">=0.5, <0.10",
    "== 0.9.*",
    "==0.9.3.0",
    "~=0.9.1",
    "~=0.4",
    ">0.9.3rc1",
    "<0.9.3.post1",
    ">=v0.9",
    "===0.9.3",
    "!=0.8.*",
    ">0.9.3.dev2",
    "",
  ])("%p holds", (specifier) => expect(codesFor(specifier)).toEqual([]));

  test.each(["==0.9", ">=0.10", "~=0.8.1", "!=0.9.*", "===0.9.3.0", ">0.9.3", ">=0.1,<0.9.3"])(
    "%p does not",
    (specifier) => expect(codesFor(specifier)).toEqual(["LHP-CFG-007"]),
  );

  test.each(["0.9.3", "^0.9", "latest", "~=1", ">=0.9.*", "==one"])("%p cannot be read", (specifier) =>
    expect(codesFor(specifier)).toEqual(["LHP-CFG-008"]),
  );

  test("LHP_IGNORE_VERSION skips the check, with a note", () => {
    expect(codesFor("latest", { LHP_IGNORE_VERSION: "Yes" })).toEqual(["LHP-NOTE-001"]);
    expect(codesFor("latest", { LHP_IGNORE_VERSION: "on" })).toEqual(["LHP-CFG-008"]);
  });
});
