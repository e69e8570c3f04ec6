import { expect, test } from "bun:test";
import { cdc } from "../../support/actions.ts";
import { sqlLoad, tableWrite } from "../../support/project.ts";
import { compileWrites, findings, ofKind, only } from "./support.ts";

const first = (target = {}) => tableWrite("v_ships", "ships", target);
const second = (target = {}) => tableWrite("v_ships", "ships", { create_table: false, ...target }, { name: "more" });
const replace = { mode: "replace", replace_config: { replace_using: ["id"], sequence_by: "at" } };
const elsewhere = (pipeline, write) => ({
  "pipelines/more.yaml": { pipeline, flowgroup: "more", actions: [sqlLoad("v_more"), { ...write, source: "v_more" }] },
});

test("only the creator declares the table, and another writer's settings are not even read", () => {
  const result = compileWrites(first({ comment: "Ours" }), elsewhere("fleet", second({ table_schema: "absent.ddl" })));
  expect(ofKind(result, "streaming_table")).toMatchObject([{ settings: { comment: "Ours" } }]);
  expect(ofKind(result, "append_flow")).toHaveLength(2);
});

test("a creator in another pipeline does not count", () => {
  const result = compileWrites(first(), elsewhere("other", second()));
  expect(findings(result)).toEqual(only("error LHP-VAL-009", "`port.raw.ships`"));
});

test("a misspelt table is told the created one", () => {
  expect(compileWrites([first(), second({ table: "shps" })]).errors[0].help).toContain("`port.raw.ships`");
});

test.each([
  [first(), second({ create_table: true }), "LHP-CFG-004"],
  [first(cdc()), second({ type: "materialized_view" }), "LHP-CFG-004"],
  [first(), second(replace), "LHP-CFG-004"],
  [first(cdc()), second(), "LHP-VAL-010"],
  [first(), second(cdc()), "LHP-VAL-010"],
  [first(replace), second(), "LHP-VAL-010"],
  [first({ type: "materialized_view" }), second(), "LHP-VAL-010"],
])("pair %# cannot share a table", (one, other, code) => {
  expect(findings(compileWrites(one, elsewhere("fleet", other)))).toEqual(only(`error ${code}`, "`port.raw.ships`"));
});

test.each([
  [cdc({ keys: ["imo"] }), "keys"],
  [cdc({ sequence_by: ["at"] }), "sequence_by"],
  [cdc({ stored_as_scd_type: 2 }), "scd_type"],
  [{ ...cdc(), comment: "Ships" }, "comment"],
  [{ ...cdc(), cluster_by_auto: false }, "cluster_by_auto"],
  [{ ...cdc(), table_properties: {} }, "table_properties"],
])("CDC writers may not differ: %j", (target, field) => {
  expect(findings(compileWrites([first(cdc()), second(target)]))).toEqual(only("error LHP-CFG-010", `\`${field}\``));
});

test("CDC writers may differ in what belongs to a flow, and in spelling out a default", () => {
  const own = cdc({ scd_type: 1, apply_as_deletes: "gone", column_list: ["id"] });
  const writes = [
    first({ ...cdc(), spark_conf: { a: 1, b: 2 } }),
    second({ ...own, temporary: false, spark_conf: { b: 2, a: 1 } }),
  ];
  expect(findings(compileWrites(writes))).toEqual([]);
});
