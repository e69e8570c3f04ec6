import { expect, test } from "bun:test";
import { compileProject, sqlLoad, tableWrite, withActions } from "../support/project.ts";

const files = { "none.yaml": "columns: []" };
const withSource = (source) => {
  const load = sqlLoad("v_ships", { source: { type: "cloudfiles", path: "/in/*.csv", ...source } });
  return compileProject(withActions([load, tableWrite()], files));
};

test("an empty list of columns gives no hints", () => {
  const [view] = withSource({ options: { "cloudFiles.schemaHints": "none.yaml" } }).definitions;
  expect(view.query.read.options.get("cloudFiles.schemaHints")).toBe("");
});

test("it leaves a table's schema to be inferred", () => {
  const write = tableWrite("v_ships", "ships", { table_schema: "none.yaml" });
  const code = compileProject(withActions([sqlLoad(), write], files)).files["generated/dev/fleet/ships.py"];
  expect(code).not.toContain("schema=");
});

test("it cannot be enforced", () => {
  expect(withSource({ schema: "none.yaml" }).codes).toEqual(["LHP-VAL-011"]);
});
