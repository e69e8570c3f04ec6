import { describe, expect, test } from "bun:test";
import { sqlLoad, withActions } from "../support/project.ts";
import { expand } from "./support.ts";

const inFile = (content) => expand({ "pipelines/a.yaml": content });

describe("a flowgroup file", () => {
  test.each([
    ["# later\n---\n", "LHP-CFG-005"],
    ["- pipeline: p\n", "LHP-VAL-001"],
    ["flowgroup: a\n", "LHP-VAL-001"],
    ["{pipeline: p, flowgroup: a, presets: one}", "LHP-VAL-001"],
    ["{pipeline: p, flowgroup: a, actions: {name: x}}", "LHP-VAL-001"],
    ["{pipeline: p, flowgroup: a, actions: [{type: load}]}", "LHP-VAL-001"],
    ["{pipeline: p, flowgroup: a, actions: [{name: x, type: Load}]}", "LHP-ACT-001"],
    ["{flowgroups: 3}", "LHP-VAL-001"],
    ["{name: b, parameters: [], flowgroups: []}", "LHP-CFG-040"],
    ["{pipeline: p, flowgroup: a}\n---\n{flowgroups: []}", "LHP-VAL-014"],
    ["{pipeline: p, flowgroup: a}\n---\n{pipeline: q, flowgroup: a}", "LHP-VAL-013"],
    ["{pipeline: p, flowgroup: a}\n---\n{use_blueprint: b}", "LHP-CFG-052"],
  ])("%j is %s", (content, code) => {
    expect(inFile(content).codes).toEqual([code]);
  });

  test("one name may recur in another pipeline, but not in the same", () => {
    const twice = (pipeline) =>
      expand({
        "pipelines/a.yaml": { pipeline: "p", flowgroup: "a" },
        "pipelines/b.yaml": { pipeline, flowgroup: "a" },
      });
    expect(twice("q").codes).toEqual([]);
    expect(twice("p").diagnostics).toMatchObject([
      { code: "LHP-VAL-009", notes: [{ place: { file: "pipelines/a.yaml" } }] },
    ]);
  });

  test("a list's entries inherit the keys that they lack, and nothing else", () => {
    const { flowgroups, diagnostics } = inFile(`
      pipeline: fleet
      job_name: nightly
      shared: &own {job_name: null}
      variables: {a: b}
      flowgroups:
        - flowgroup: 2024
        - {flowgroup: ports, pipeline: land, <<: *own}
    `);
    expect(flowgroups.map(({ pipeline, name, jobName }) => [pipeline, name, jobName])).toEqual([
      ["fleet", "2024", "nightly"],
      ["land", "ports", undefined],
    ]);
    expect(flowgroups.map(({ origin }) => origin.site(["pipeline"]).path)).toEqual([
      ["pipeline"],
      ["flowgroups", 1, "pipeline"],
    ]);
    expect(diagnostics).toMatchObject([{ code: "LHP-WARN-001", site: { path: ["variables"] } }]);
  });

  test("an unknown key is a warning, and its tokens do not count", () => {
    const { diagnostics, fields } = expand(
      withActions([sqlLoad("v", { read_mode: "${none}" })], {}, { preset: ["x"] }),
    );
    expect(diagnostics.map(({ severity, help }) => [severity, help])).toEqual([
      ["warning", "Did you mean `presets`?"],
      ["warning", "Did you mean `readMode`?"],
    ]);
    expect(fields).not.toHaveProperty("read_mode");
  });
});

describe("`database`", () => {
  const source = (given) =>
    expand(withActions([{ name: "l", type: "load", source: { type: "delta", table: "t", ...given } }])).fields.source;
  const target = (given) =>
    expand(withActions([{ name: "w", type: "write", write_target: { type: "streaming_table", table: "t", ...given } }]))
      .fields.write_target;

  test("is split at its first dot, unless both parts are given", () => {
    expect(source({ database: "a.b.c", catalog: "x" })).toEqual({
      type: "delta",
      catalog: "a",
      schema: "b.c",
      table: "t",
    });
    expect(source({ database: "b", catalog: "x" })).toMatchObject({ catalog: "x", schema: "b" });
    expect(source({ table: "a.b.c" })).toMatchObject({ catalog: "a", schema: "b", table: "c" });
    expect(target({ database: "a.b", catalog: "x", schema: "y" })).toMatchObject({ catalog: "x", schema: "y" });
  });

  test("makes a write's `schema` its column definitions", () => {
    expect(target({ database: "a.b", schema: "id INT" })).toMatchObject({
      catalog: "a",
      schema: "b",
      table_schema: "id INT",
    });
  });
});
