import { describe, expect, test } from "bun:test";
import { faults } from "../load/support.ts";
import { outputOf, transform } from "./support.ts";

describe("sql", () => {
  const sql = (fields) => transform({ transform_type: "sql", sql: "SELECT 2", ...fields });

  test("the comment is the description, or names the action", () => {
    expect(outputOf(sql({})).comment).toBe("SQL transform: make_out");
    expect(outputOf(sql({ description: "Two" })).comment).toBe("Two");
  });

  test.each([[["v_ships"]], [{ view: "v_ships" }], [[{ source: "v_ships" }]]])("the source may be %j", (source) => {
    expect(outputOf(sql({ source })).query.read.sql).toBe("SELECT 2");
  });

  test.each([
    [{ sql: " " }, /^LHP-VAL-007 .*sql_path/],
    [{ sql: null, sql_path: "gone.sql" }, /^LHP-IO-001 .*gone\.sql/],
    [{ sql: ["SELECT 2"] }, /^LHP-VAL-001/],
    [{ source: [] }, /^LHP-VAL-007/],
    [{ readMode: "Stream" }, /^LHP-VAL-068/],
  ])("%j is refused", (fields, fault) => expect(faults(sql(fields))).toMatch(fault));
});

describe("temp_table", () => {
  const temp = (fields, files) => transform({ transform_type: "temp_table", ...fields }, files);

  test("reads its source in batch by default", () => {
    expect(outputOf(temp({ source: { view: "v_ships" } }))).toMatchObject({
      kind: "temporary_table",
      query: { read: { name: "v_ships", streaming: false } },
    });
    expect(outputOf(temp({ readMode: "stream" })).query.read.streaming).toBe(true);
  });

  test("`{source}` is the source, even where a token has that name", () => {
    const files = { "substitutions/dev.yaml": "dev: {source: other}", "q.sql": "FROM {source}, {source}, ${source}" };
    expect(outputOf(temp({ sql_path: "q.sql" }, files)).query.read.sql).toBe("FROM v_ships, v_ships, other");
    expect(outputOf(temp({ sql: "FROM {source}" }, files)).query.read.sql).toBe("FROM v_ships");
  });

  test("the source is one view", () => {
    expect(faults(temp({ source: ["v_ships"] }))).toMatch(/^LHP-VAL-016/);
    expect(faults(temp({ source: { table: "v_ships" } }))).toMatch(/^LHP-VAL-007 .*names no view/);
  });
});
