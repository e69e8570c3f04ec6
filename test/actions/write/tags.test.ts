import { expect, test } from "bun:test";
import { tableWrite } from "../../support/project.ts";
import { compileWrites, findings, lowered, only } from "./support.ts";

const ships = (target = {}, fields = {}) => tableWrite("v_ships", "ships", target, fields);
const tagging = (uc_tagging) => ({ "lhp.yaml": { uc_tagging } });
const hasHook = (target, files = {}) =>
  "generated/dev/fleet/_uc_tagging_hook.py" in compileWrites(ships(target), files).files;

test("values become text", () => {
  const { tags } = lowered("streaming_table", ships({ tags: { a: null, b: 7, c: true, d: "${catalog}", e: 1.5 } }));
  expect(Object.fromEntries(tags.table)).toEqual({ a: "", b: "7", c: "True", d: "port", e: "1.5" });
});

test("a tags file tags the table and its columns, with tokens replaced in keys too", () => {
  const columns = [{ name: "imo", tags: { pii: "{raw}" } }, { name: "flag" }, { name: "built", tags: {} }];
  const files = { "t.yaml": { table: "ships", tags: { "${mart}_owner": "{someone}" }, columns } };
  expect(lowered("streaming_table", ships({ tags_file: "t.yaml" }), files).tags).toEqual({
    table: new Map([["mart_owner", "{someone}"]]),
    columns: new Map([["imo", new Map([["pii", "raw"]])]]),
  });
});

test("a pipeline gets the hook only for a managed entity", () => {
  const tags = { owner: "harbour" };
  expect(hasHook({ tags })).toBe(true);
  expect(hasHook({ tags, temporary: true })).toBe(false);
  expect(hasHook({ tags, private: true })).toBe(false);
  expect(hasHook({ tags: {} })).toBe(false);
  expect(hasHook({ tags: {} }, tagging({ remove_undeclared_tags: true }))).toBe(true);
  expect(hasHook({}, tagging({ remove_undeclared_tags: true }))).toBe(false);
  expect(hasHook({ tags_file: "absent.yaml" }, tagging({ enabled: false }))).toBe(false);
});

test.each([
  [{ tags: { "a=b": "c" } }, "LHP-CFG-066", "`a=b`"],
  [{ tags: { a: " c" } }, "LHP-CFG-066", "white space"],
  [{ tags: { a: "c".repeat(257) } }, "LHP-CFG-066", "256"],
  [{ tags: { a: "${secret:radio/key}" } }, "LHP-CFG-066", "secret"],
  [{ tags: { a: ["c"] } }, "LHP-VAL-007", "`a`"],
  [{ tags: { "": "c" } }, "LHP-VAL-007", "empty"],
])("inline fault %# is refused", (target, code, culprit) => {
  expect(findings(compileWrites(ships(target)))).toEqual(only(`error ${code}`, culprit));
});

test("length counts characters, not UTF-16 units", () => {
  expect(findings(compileWrites(ships({ tags: { a: "🚢".repeat(256) } })))).toEqual([]);
});

const tagged = { name: "imo", tags: { a: "b" } };

test.each([
  [{ tags: ["a"] }, "error LHP-CFG-067", "`tags`"],
  [{ table: 5 }, "error LHP-CFG-067", "`table`"],
  [{ columns: [{ tags: {} }] }, "error LHP-CFG-067", "columns[0].name"],
  [{ columns: [tagged, tagged] }, "error LHP-CFG-067", "`imo`"],
  [{ tags: { a: "${owner}" } }, "error LHP-CFG-010", "${owner}"],
  [{ columns: [{ name: "imo", tags: { "a:b": "c" } }] }, "error LHP-CFG-066", "`a:b`"],
  [{ name: "ports", tags: { a: "b" } }, "warning LHP-CFG-068", "`ports`"],
  [{ table: "ships", name: "ports" }, "warning LHP-CFG-068", "`ports`"],
])("the tags file %j gives %s", (content, finding, culprit) => {
  expect(findings(compileWrites(ships({ tags_file: "t.yaml" }), { "t.yaml": content }))).toEqual(
    only(finding, culprit),
  );
});

test("tags in a schema file count only when it is the tags file too", () => {
  const files = { "t.yaml": { columns: [{ ...tagged, type: "INT" }] } };
  const found = (target) => findings(compileWrites(ships({ table_schema: "t.yaml", ...target }), files));
  expect(found({})).toEqual(only("warning LHP-CFG-069", "t.yaml"));
  expect(found({ tags_file: "./t.yaml" })).toEqual([]);
  expect(found({ tags_file: "t.yaml", tags: {} })).toEqual(only("error LHP-VAL-007", "exclude"));
});

test("only the creator's tags count", () => {
  const result = compileWrites([ships(), ships({ create_table: false, tags: { a: "b" } }, { name: "more" })]);
  expect(findings(result)).toEqual(only("warning LHP-WARN-004", "`tags`"));
  expect(Object.keys(result.files)).toEqual(["generated/dev/fleet/ships.py"]);
});
