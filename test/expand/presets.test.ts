import { describe, expect, test } from "bun:test";
import { tableWrite, withActions } from "../support/project.ts";
import { expand } from "./support.ts";

const preset = (name, defaults, more = {}) => ({ [`presets/${name}.yaml`]: { name, defaults, ...more } });
const tables = (settings) => ({ write_actions: { streaming_table: settings } });
const applied = (presets, files, action = tableWrite()) => expand(withActions([action], files, { presets }));

describe("presets", () => {
  test("a later one, with all that it inherits, beats an earlier one", () => {
    const files = {
      ...preset("base", tables({ table_properties: { a: "base", b: "base" }, cluster_columns: ["x"] })),
      ...preset("left", tables({ table_properties: { a: "left", c: "left" }, cluster_columns: ["y"] }), {
        extends: "base",
      }),
      ...preset("right", tables({ table_properties: { b: "right" } }), { extends: "base" }),
    };
    expect(applied(["left", "right"], files).fields.write_target).toMatchObject({
      table_properties: { a: "base", b: "right", c: "left" },
      cluster_columns: ["x"],
    });
  });

  test("on a write the preset wins, with one warning however many actions it overrides", () => {
    const actions = ["a", "b"].map((table) => tableWrite("v", table, { comment: "own" }));
    const {
      fields,
      diagnostics,
      actions: expanded,
    } = expand(withActions(actions, preset("p", tables({ comment: "preset" })), { presets: ["p"] }));
    expect(fields.write_target.comment).toBe("preset");
    expect(diagnostics).toMatchObject([{ code: "LHP-WARN-006", site: { file: "pipelines/ships.yaml" } }]);
    expect(expanded[0].origin.site(["write_target", "comment"])).toMatchObject({
      file: "presets/p.yaml",
      path: ["defaults", "write_actions", "streaming_table", "comment"],
      trail: [{ place: { path: ["presets", 0] } }],
    });
  });

  test("on a transform the action wins, and the flowgroup's presets beat the template's", () => {
    const settings = (word) => ({ transform_actions: { sql: { description: word, readMode: word } } });
    const action = { name: "t", type: "transform", transform_type: "sql", readMode: "batch" };
    const files = {
      ...preset("a", settings("template")),
      ...preset("b", settings("flowgroup")),
      "templates/t.yaml": { name: "t", presets: ["a"] },
    };
    expect(expand(withActions([action], files, { use_template: "t", presets: ["b"] })).fields).toMatchObject({
      description: "flowgroup",
      readMode: "batch",
    });
  });

  test("a suffix goes on the schema, or on the database", () => {
    const files = preset("p", tables({ database_suffix: "_eu" }));
    expect(applied(["p"], files).fields.write_target).toEqual({
      type: "streaming_table",
      catalog: "port",
      schema: "raw_eu",
      table: "ships",
    });
    const older = tableWrite("v", "t", { catalog: null, schema: null, database: "${catalog}.${raw}" });
    expect(applied(["p"], files, older).fields.write_target).toMatchObject({ catalog: "port", schema: "raw_eu" });
  });

  test("lists of metadata columns are united, and `false` clears them", () => {
    const files = {
      ...preset("a", { operational_metadata: ["_a"] }),
      ...preset("b", { operational_metadata: ["_${raw}"] }),
      ...preset("off", { operational_metadata: false }),
      ...preset("inner", { defaults: { operational_metadata: ["_i"] } }),
    };
    const selected = (...names) => applied(names, files).flowgroups[0].metadata.map(({ selection }) => selection);
    expect(selected("a", "b")).toEqual([["_a", "_raw"]]);
    expect(selected("a", "off")).toEqual([]);
    expect(selected("a", "inner")).toEqual([["_a"], ["_i"]]);
  });

  test("what can have no effect is named", () => {
    const { diagnostics } = applied(
      ["p"],
      preset("p", { write_action: {}, load_actions: { delat: {} }, transform_actions: null }),
    );
    expect(diagnostics.map(({ help }) => help)).toEqual(["Did you mean `write_actions`?", "Did you mean `delta`?"]);
  });

  test("of files that share a name, the one named after the preset wins", () => {
    const rival = (comment) => ({ name: "p", defaults: tables({ comment }) });
    const { fields, codes } = applied(["p"], {
      "presets/p.yaml": rival("named"),
      "presets/z.yaml": rival("last"),
      "presets/p.yml": rival("yml"),
    });
    expect([fields.write_target.comment, codes]).toEqual(["named", ["LHP-WARN-007"]]);
  });

  test.each([
    [{}, ["LHP-ACT-001"]],
    [preset("p", {}, { extends: "gone" }), ["LHP-ACT-001"]],
    [{ ...preset("p", {}, { extends: "q" }), ...preset("q", {}, { extends: "p" }) }, ["LHP-DEP-022"]],
    [{ "presets/p.yaml": "name: p\n---\nname: q\n" }, ["LHP-WARN-007", "LHP-ACT-001", "LHP-IO-003"]],
    [{ ...preset("p", {}), "presets/empty.yaml": "# later\n" }, []],
  ])("%j gives %j", (files, codes) => {
    expect(applied(["p"], files).codes).toEqual(codes);
  });

  test("a template may name a preset that does not exist", () => {
    const files = {
      ...preset("p", tables({ comment: "kept" })),
      "templates/t.yaml": { name: "t", presets: ["gone", "p"] },
    };
    const { fields, codes } = expand(withActions([tableWrite()], files, { use_template: "t" }));
    expect([fields.write_target.comment, codes]).toEqual(["kept", ["LHP-WARN-007"]]);
  });
});

describe("what presets leave of one another", () => {
  const selecting = (name, selection) => preset(name, { operational_metadata: selection });
  const selections = (result) => result.flowgroups[0].metadata.map(({ selection }) => selection);

  test.each([[false], [null], ["_source_file"]])("a selection of %p ends that of an earlier preset", (value) => {
    const files = { ...selecting("first", ["a"]), ...selecting("second", value) };
    expect(selections(applied(["first", "second"], files))).toEqual([]);
  });

  test("the template's selection is ended by a `false` anywhere in the flowgroup's list", () => {
    const files = {
      ...selecting("first", ["a"]),
      ...selecting("off", false),
      ...selecting("last", ["b"]),
      "templates/t.yaml": { name: "t", presets: ["first"] },
    };
    const using = (presets) => selections(expand(withActions([tableWrite()], files, { use_template: "t", presets })));
    expect(using(["last"])).toEqual([["a"], ["b"]]);
    expect(using(["off", "last"])).toEqual([["b"]]);
  });

  test("null clears an earlier preset's field of a transform", () => {
    const reading = (readMode) => ({ transform_actions: { sql: { readMode } } });
    const files = { ...preset("parent", reading("stream")), ...preset("child", reading(null), { extends: "parent" }) };
    const action = { name: "t", type: "transform", transform_type: "sql" };
    expect(applied(["child"], files, action).fields.readMode).toBeNull();
  });

  test("a null section or type is absent, in silence", () => {
    const files = { ...preset("a", tables({ comment: "a" })), ...preset("b", { ...tables(null), load_actions: null }) };
    const { fields, codes } = applied(["a", "b"], files);
    expect([fields.write_target.comment, codes]).toEqual(["a", []]);
  });
});

describe("a preset that is not found", () => {
  test("fails a template that names it, if its file is there but broken", () => {
    const files = { "presets/torn.yaml": "name: [", "templates/t.yaml": { name: "t", presets: ["torn"] } };
    const { codes } = expand(withActions([tableWrite()], files, { use_template: "t" }));
    expect(codes).toEqual(expect.arrayContaining(["LHP-ACT-001", "LHP-CFG-009"]));
  });

  test("lists the others, also when a file has that name", () => {
    const files = { "presets/fast.yaml": { name: "quick" }, ...preset("slow", {}) };
    expect(applied(["fast"], files).diagnostics[0].help).toContain("`quick` and `slow`");
  });
});
