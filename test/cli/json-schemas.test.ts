import { expect, setDefaultTimeout, test } from "bun:test";
import { schemaFaults } from "../support/json-schema.ts";
import { sqlLoad, tableWrite } from "../support/project.ts";

setDefaultTimeout(120_000);

const flowgroup = (...actions) => ({ pipeline: "fleet", flowgroup: "ships", actions });
const write = (target, fields) => tableWrite("v_ships", "ships", target, fields);
const template = (...actions) => ({ name: "t", actions });
const blueprint = (...actions) => ({ name: "b", flowgroups: [flowgroup(...actions)] });
const preset = (defaults) => ({ name: "p", defaults });
const transform = { name: "t", type: "transform", transform_type: "sql", source: "a", target: "b", sql: "SELECT 1" };

const faultsOf = (cases) => schemaFaults(cases.map(([name, data]) => [name, JSON.stringify(data)]));

test("the schemas accept what lhp accepts", () => {
  const cases = [
    ["flowgroup", flowgroup(sqlLoad(), transform, write({ table: 2024, comment: null, create_table: "Yes" }))],
    ["flowgroup", flowgroup(write({ mode: "${mode}", create_table: "%{first}" }, { once: "{backfill}" }))],
    ["flowgroup", flowgroup({ name: "w", type: "write", source: "v", write_target: { type: "streaming_table" } })],
    ["flowgroup", flowgroup({ name: "l", type: "load", target: "v", custom_datasource_class: "C", options: {} })],
    ["flowgroup", { pipeline: "fleet", "x-shared": {}, flowgroups: [{ flowgroup: "a", use_template: "t" }] }],
    ["flowgroup", { use_blueprint: "b", parameters: { a: 1 } }],
    ["flowgroup", { blueprint: "b", port: "oslo" }],
    ["flowgroup", null],
    ["template", template(write({ cluster_columns: "{{ keys }}", "{{ key }}": 1 }), { name: "a", type: "{{ kind }}" })],
    ["blueprint", blueprint(write({ cluster_columns: "%{keys}" }))],
    ["preset", preset({ write_actions: { streaming_table: { schema_suffix: "_eu" }, sink: { topic: "t" } } })],
    ["project", { version: 1.0, operational_metadata: { columns: { a: "F.lit(1)", b: { expression: "x" } } } }],
    ["substitutions", { global: { a: 1 }, dev: { b: [1] }, secrets: { default_scope: "s" } }],
    ["expectations", { "id > 0": { action: "DROP" }, "a IS NULL": null }],
    ["expectations", { version: 1, expectations: [{ name: "a", expression: "b", failureAction: "fail" }] }],
    ["table-schema", { columns: [{ name: "id", type: "INT", nullable: false }] }],
    ["table-schema", { columns: ["a -> b: INT", { c: "DATE" }] }],
    ["pipeline-config", { pipeline: ["a"], serverless: "${var.serverless}", edition: "${edition}" }],
    ["job-config", { project_defaults: { timeout_seconds: "60", git_source: {} } }],
    ["sandbox-profile", { sandbox: { namespace: "kim", pipelines: ["a*"] } }],
  ];
  expect(faultsOf(cases)).toEqual(cases.map(() => []));
});

test("the schemas refuse slips, and name them", () => {
  const cases = [
    ["flowgroup", { ...flowgroup(), preset: ["a"] }, "preset"],
    ["flowgroup", { flowgroup: "a" }, "pipeline"],
    ["flowgroup", { flowgroups: [{ flowgroup: "a", use_templat: "t" }] }, "use_templat"],
    ["flowgroup", flowgroup(sqlLoad("v", { type: "laod" })), "laod"],
    ["flowgroup", flowgroup(sqlLoad("v", { readmode: "batch" })), "readmode"],
    ["flowgroup", flowgroup(sqlLoad("v", { target: undefined })), "target"],
    ["flowgroup", flowgroup(sqlLoad("v", { source: { type: "detla" } })), "detla"],
    ["flowgroup", flowgroup(sqlLoad("v", { source: { type: "delta", where_clauses: [] } })), "where_clauses"],
    ["flowgroup", flowgroup({ ...transform, transform_type: "slq" }), "slq"],
    ["flowgroup", flowgroup(write({ mode: "cdc", cdc_config: { key: ["id"] } })), "key"],
    ["flowgroup", flowgroup(write({ create_table: "maybe" })), "maybe"],
    ["flowgroup", flowgroup(write({ cluster_columns: "{{ keys }}" })), "{{ keys }}"],
    ["flowgroup", flowgroup({ name: "w", type: "write", write_target: { type: "sink", sink_type: "kafak" } }), "kafak"],
    ["template", template(write({ cluster_columns: "id" })), "id"],
    ["template", template(write({ tabel: "{{ name }}" })), "tabel"],
    ["blueprint", blueprint(write({ clustr_columns: [] })), "clustr_columns"],
    ["instance", { use_blueprint: "b", paramters: {} }, "paramters"],
    ["preset", preset({ write_actions: { streaming_table: { table_propertys: {} } } }), "table_propertys"],
    ["preset", preset({ load_action: {} }), "load_action"],
    ["project", { includes: [] }, "includes"],
    ["project", { operational_metadata: { columns: { a: { expresion: "x" } } } }, "expresion"],
    ["substitutions", { secrets: { default_scop: "s" } }, "default_scop"],
    ["expectations", { expectations: [{ name: "a", constraint: "b", action: "dorp" }] }, "dorp"],
    ["table-schema", { columns: [{ name: "id", typ: "INT" }] }, "typ"],
    ["pipeline-config", { project_defaults: { catalgo: "a" } }, "catalgo"],
    ["job-config", { project_defaults: { timeout_seconds: "soon" } }, "soon"],
    ["sandbox-profile", { sandbox: { namespace: "kim" } }, "pipelines"],
  ];
  const found = faultsOf(cases).map((faults) => faults.join("\n"));
  expect(found).toEqual(cases.map(([, , culprit]) => expect.stringContaining(`'${culprit}'`)));
});
