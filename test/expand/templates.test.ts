import { describe, expect, test } from "bun:test";
import { sqlLoad, tableWrite, withActions } from "../support/project.ts";
import { expand } from "./support.ts";

function use(action, given = {}, { parameters = [], files = {}, own = [] } = {}) {
  const template = { "templates/in/files.yml": { name: "any", parameters, actions: [action] } };
  return expand(withActions(own, { ...template, ...files }, { use_template: "in/files", template_parameters: given }));
}

const target = (fields, given) => use(tableWrite("v", "t", fields), given).fields.write_target;

describe("a template", () => {
  test("follows the flowgroup's own actions, which are not rendered", () => {
    const { actions } = use(sqlLoad("v_{{ x }}"), { x: "b" }, { own: [sqlLoad("v_{{ x }}")] });
    expect(actions.map(({ fields }) => fields.target)).toEqual(["v_{{ x }}", "v_b"]);
  });

  test("takes defaults only for absent keys, and a default does not excuse a required one", () => {
    const parameters = [
      { name: "a", default: "A" },
      { name: "b", default: "B" },
    ];
    expect(use(sqlLoad("{{ a }}{{ b }}"), { b: null }, { parameters }).fields.target).toBe("ANone");
    const { diagnostics } = use(
      sqlLoad(),
      { tabel: 1 },
      { parameters: [{ name: "table", required: true, default: "x" }] },
    );
    expect(diagnostics).toMatchObject([{ code: "LHP-CFG-012", help: "Did you mean `table` where it says `tabel`?" }]);
  });

  test("converts rendered text to what the place can hold", () => {
    const given = { list: ["a", "b"], flag: true, number: 7, none: null };
    expect(
      target(
        {
          cluster_columns: "{{ list }}",
          private: "{{ flag }}",
          comment: "{{ list }}",
          table: "{{ number }}",
          path: "{{ none }}",
        },
        given,
      ),
    ).toMatchObject({
      cluster_columns: ["a", "b"],
      private: true,
      comment: "['a', 'b']",
      table: "7",
      path: null,
    });
    expect(
      target({ table_properties: { "k{{ number }}": "{{ number }}", j: "{{ list }}", f: "{{ flag }}" } }, given)
        .table_properties,
    ).toEqual({
      k7: "7",
      j: "['a', 'b']",
      f: true,
    });
    expect(use(sqlLoad("v", { parameters: { table: "{{ number }}" } }), given).fields.parameters).toEqual({ table: 7 });
  });

  test("may build a token or a secret", () => {
    expect(target({ comment: "{{ '${' ~ layer ~ '}' }} ${secret:erp/{{ layer }}}" }, { layer: "mart" }).comment).toBe(
      "mart ${secret:erp/mart}",
    );
  });

  test("renders its SQL files strictly", () => {
    const load = sqlLoad("v", { source: { type: "sql", sql_path: "sql/{{ file }}.sql" } });
    const files = {
      "sql/a.sql": "SELECT {{ column }} FROM ${catalog}.t\n",
      "sql/plain.sql": "SELECT 1 WHERE a LIKE '{%'",
    };
    expect(use(load, { file: "a", column: "id" }, { files }).fields.source.sql).toBe("SELECT id FROM port.t");
    expect(use(load, { file: "plain" }, { files }).fields.source).toEqual({ type: "sql", sql_path: "sql/plain.sql" });
    expect(use(load, { file: "a" }, { files }).diagnostics).toMatchObject([
      { code: "LHP-CFG-071", site: { file: "sql/a.sql" } },
    ]);
  });

  test("a fault in it points at its line, and says who used it", () => {
    expect(use(sqlLoad("v", { description: "{{ x | lowr }}" })).diagnostics).toMatchObject([
      {
        code: "LHP-CFG-071",
        site: {
          file: "templates/in/files.yml",
          path: ["actions", 0, "description"],
          trail: [{ place: { path: ["use_template"] } }],
        },
      },
    ]);
  });

  test("a value that a parameter gave points at the parameter, and its key at the template", () => {
    const [{ origin }] = use(tableWrite("v", "t", { mode: "{{ mode }}" }), { mode: "cdk" }).actions;
    expect(origin.site(["write_target", "mode"])).toMatchObject({
      file: "pipelines/ships.yaml",
      path: ["template_parameters", "mode"],
    });
    expect(origin.site(["write_target", "mode"], true).file).toBe("templates/in/files.yml");
  });

  test("a misspelt name is a warning, and a parameter's unknown token is reported once", () => {
    expect(use(sqlLoad("v", { description: "{{ tabel }}" }), { table: 1 }).diagnostics).toMatchObject([
      { code: "LHP-WARN-008", help: "Did you mean `table`?" },
    ]);
    expect(use(sqlLoad("v_{{ x }}"), { x: "${absent}" }).diagnostics).toMatchObject([
      { code: "LHP-CFG-010", site: { path: ["template_parameters", "x"] } },
    ]);
  });

  test.each([
    [{ "templates/in/t.yaml": { name: "t" } }, ["LHP-CFG-027"]],
    [{ "templates/t.yaml": "name: [" }, ["LHP-CFG-009", "LHP-CFG-027"]],
    [{ "templates/t.yaml": { name: "t", actions: "none" } }, ["LHP-VAL-001", "LHP-CFG-027"]],
    [{ "templates/t.yaml": { name: "t", actions: [{ name: "a", type: "{{ 'lode' }}" }] } }, ["LHP-ACT-001"]],
    [{ "templates/t.yaml": { name: "t" }, "templates/unused.yaml": "[" }, []],
  ])("%j gives %j", (files, codes) => {
    expect(expand(withActions([], files, { use_template: "t" })).codes).toEqual(codes);
  });
});

test("a misspelt template is told the nearest one, and all the others", () => {
  const files = { "templates/daily.yaml": { name: "a" }, "templates/in/files.yaml": { name: "b" } };
  const [{ help }] = expand(withActions([], files, { use_template: "dailly" })).diagnostics;
  expect(help).toBe("Did you mean `daily`? The templates are `daily` and `in/files`.");
});
