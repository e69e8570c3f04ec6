import { describe, expect, test } from "bun:test";
import { compileProject, withActions } from "../../support/project.ts";
import { findings, only } from "../write/support.ts";

const check = (test_type, fields = {}) => ({ name: "sound", type: "test", test_type, source: "a.b.ships", ...fields });
const compileTest = (action) => compileProject(withActions([action]), { includeTests: true });
const tableOf = (action) => compileTest(action).definitions[0];
const sqlOf = (action) => tableOf(action).query.read.sql;
const conditionOf = (action) => tableOf(action).expectations[0].condition;

const reference = { reference: "a.b.ports", source_columns: ["port"], reference_columns: ["id"] };
const lookup = { lookup_table: "a.b.ports", lookup_columns: ["port"], lookup_result_columns: ["name", "depth"] };
const rule = { name: "afloat", expression: "draught > 0" };

test.each([
  ["row_count", { source: ["a", "b"] }, "row_count_match"],
  ["uniqueness", { columns: ["id"] }, "no_duplicates"],
  ["referential_integrity", reference, "referential_integrity"],
  ["completeness", { required_columns: ["id"] }, "required_fields_complete"],
  ["range", { column: "id", min_value: 0 }, "value_in_range"],
  ["schema_match", { reference: "a.b.ports" }, "schemas_match"],
  ["all_lookups_found", lookup, "all_lookups_found"],
])("%s has its fixed names", (type, fields, name) => {
  expect(tableOf(check(type, fields))).toMatchObject({
    name: "tmp_test_sound",
    comment: `Test: ${type}`,
    expectations: [{ name, action: "fail" }],
  });
  const own = { target: "Checked-1", description: "Ours", on_violation: "drop", test_id: 7 };
  expect(tableOf(check(type, { ...fields, ...own }))).toMatchObject({
    name: "Checked-1",
    comment: "Ours",
    testId: "7",
    expectations: [{ name, action: "drop" }],
  });
});

describe("columns", () => {
  test("each is selected once, under a name of its own that the condition uses", () => {
    const action = check("completeness", {
      required_columns: ["home.city", "id", "`ID`", "last.city", "`net t`", "cargo.id", "trim(flag)"],
    });
    expect(sqlOf(action)).toStartWith(
      "SELECT home.city AS city, id, last.city AS last_city, `net t`, cargo.id AS cargo_id, trim(flag) AS _lhp_column_6\n",
    );
    expect(conditionOf(action).split(/ IS NOT NULL(?: AND )?/)).toEqual([
      "city",
      "id",
      "last_city",
      "`net t`",
      "cargo_id",
      "_lhp_column_6",
      "",
    ]);
  });

  test("none hides the count of duplicates", () => {
    expect(sqlOf(check("uniqueness", { columns: ["duplicate_count"] }))).toContain("duplicate_count AS _lhp_column_1");
  });
});

test("a blank filter takes every row, and a comment in one ends with its line", () => {
  expect(sqlOf(check("uniqueness", { columns: ["id"], filter: " " }))).not.toContain("WHERE");
  expect(sqlOf(check("uniqueness", { columns: ["id"], filter: " live -- only " }))).toContain(
    "WHERE live -- only\nGROUP",
  );
});

test("a lookup needs every result column", () => {
  expect(sqlOf(check("all_lookups_found", lookup))).toMatch(/\.name IS NOT NULL\s+AND \w+\.depth IS NOT NULL/);
});

test("schema_match looks in each table's own catalog, in lower case", () => {
  const sql = sqlOf(check("schema_match", { source: "Sea-1.Raw.Ship's", reference: "dock.raw.ships" }));
  expect(sql).toContain(
    "FROM `Sea-1`.information_schema.columns\n  WHERE table_schema = 'raw' AND table_name = 'ship\\'s'",
  );
  expect(sql).toContain("FROM dock.information_schema.columns");
});

test.each([
  ["0", "0"],
  ["-0.5", "-0.5"],
  ['"12.50"', "12.50"],
  ['"007"', "'007'"],
  ["-.inf", "double('-Infinity')"],
  ["CURRENT_DATE()", "CURRENT_DATE()"],
  ["now()", "'now()'"],
  ["2031-02-03", "'2031-02-03'"],
  ["2031-02-03 04:05:06Z", "'2031-02-03T04:05:06+00:00'"],
  ["o'c\\k", "'o\\'c\\\\k'"],
])("the bound %s is %s in SQL", (written, sql) => {
  const flowgroup = `
    pipeline: fleet
    flowgroup: ships
    actions:
      - name: sound
        type: test
        test_type: range
        source: a.b.ships
        column: x
        min_value:
        max_value: ${written}
  `;
  const [table] = compileProject({ "pipelines/ships.yaml": flowgroup }, { includeTests: true }).definitions;
  expect(table.expectations[0].condition).toBe(`coalesce(x <= ${sql}, false)`);
});

test("a custom expectation takes the test's on_violation, unless it has its own", () => {
  const expectations = [rule, { name: "named", expression: "name <> ''", on_violation: "fail" }];
  const table = tableOf(check("custom_expectations", { on_violation: "warn", expectations }));
  expect(table.query.read.sql).toBe("SELECT * FROM a.b.ships");
  expect(table.expectations.map(({ action }) => action)).toEqual(["warn", "fail"]);
  expect(sqlOf(check("custom_sql", { sql: " SELECT 1\n", expectations }))).toBe("SELECT 1");
});

test.each([
  [check("row_count"), "error LHP-VAL-007", "exactly two"],
  [check("row_count", { source: ["a", "b", "c"] }), "error LHP-VAL-007", "exactly two"],
  [check("row_count", { source: ["a", "b"], tolerance: -1 }), "error LHP-VAL-007", "`-1`"],
  [check("uniqueness", { columns: [] }), "error LHP-VAL-007", "`columns`"],
  [check("uniqueness", { columns: "id" }), "error LHP-VAL-001", "`columns`"],
  [check("uniqueness", { columns: ["id"], on_violation: "stop" }), "error LHP-VAL-007", "`stop`"],
  [check("uniqueness", { columns: ["id"], source: ["a", "b"] }), "warning LHP-WARN-004", "`a`"],
  [check("referential_integrity", { ...reference, reference: "b.ports" }), "error LHP-VAL-007", "`b.ports`"],
  [check("referential_integrity", { ...reference, source_columns: ["a", "b"] }), "error LHP-VAL-007", "2 columns"],
  [check("all_lookups_found", { ...lookup, lookup_table: "ports" }), "error LHP-VAL-007", "`ports`"],
  [check("range", { column: "id" }), "error LHP-VAL-007", "min_value"],
  [check("schema_match", { reference: "a..ports" }), "error LHP-VAL-022", "a..ports"],
  [check("schema_match", { reference: "a.b.`c`" }), "error LHP-VAL-022", "a.b.`c`"],
  [check("custom_sql", { sql: " " }), "error LHP-VAL-007", "`sql`"],
  [check("custom_sql", { sql: "SELECT 1" }), "warning LHP-WARN-016", "never fail"],
  [check("custom_expectations", { expectations: [rule, rule] }), "error LHP-VAL-007", "`afloat`"],
  [check("custom_expectations", { expectations: [{ name: "a" }] }), "error LHP-VAL-007", "expression"],
  [check("custom_expectations", { expectations: [{ ...rule, on_violation: "x" }] }), "error LHP-VAL-007", "`x`"],
])("fault %# is reported", (action, finding, culprit) => {
  expect(findings(compileTest(action))).toEqual(only(finding, culprit));
});
