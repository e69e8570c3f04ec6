import { describe, expect, test } from "bun:test";
import { tableWrite } from "../support/project.ts";
import { expand } from "./support.ts";

const entry = { pipeline: "%{port}_raw", flowgroup: "ships" };
const blueprint = {
  name: "quay",
  parameters: [{ name: "port", required: true }, { name: "keys" }, { name: "size", default: 3 }],
  flowgroups: [entry],
};
const instance = { use_blueprint: "quay", parameters: { port: "oslo" } };

const made = (changes = {}, use = instance, files = {}) =>
  expand({
    "blueprints/b.yaml": typeof changes === "string" ? changes : { ...blueprint, ...changes },
    "pipelines/i.yaml": use,
    ...files,
  });

describe("a blueprint", () => {
  test("makes flowgroups for each instance, in either form, after those of the files", () => {
    const files = {
      "pipelines/j.yaml": { blueprint: "quay", port: "${catalog}" },
      "pipelines/z.yaml": { pipeline: "own", flowgroup: "a" },
    };
    expect(made({}, instance, files).flowgroups.map(({ pipeline }) => pipeline)).toEqual([
      "own",
      "oslo_raw",
      "port_raw",
    ]);
  });

  test("an entry's variables beat the instance, which beats the defaults", () => {
    const flowgroups = [{ pipeline: "%{port}%{size}", flowgroup: "%{keys}", variables: { port: "own" } }];
    expect(made({ flowgroups }, { ...instance, parameters: { port: "oslo", keys: "k" } }).flowgroups).toMatchObject([
      { pipeline: "own3", name: "k" },
    ]);
  });

  test("a list is passed whole where text cannot stand, and printed elsewhere", () => {
    const flowgroups = [
      { ...entry, actions: [tableWrite("v", "t", { cluster_columns: "%{keys}", comment: "%{keys}" })] },
    ];
    const { fields, actions } = made(
      { flowgroups },
      { ...instance, parameters: { port: "oslo", keys: ["%{port}_id"] } },
    );
    expect(fields.write_target).toMatchObject({ cluster_columns: ["oslo_id"], comment: "['oslo_id']" });
    expect(actions[0].origin.site(["write_target", "comment"])).toMatchObject({
      file: "blueprints/b.yaml",
      trail: [
        { place: { file: "pipelines/i.yaml", path: ["parameters", "keys"] } },
        { place: { path: ["use_blueprint"] } },
      ],
    });
  });

  test("a template sees `false` as false", () => {
    const flowgroups = [{ ...entry, use_template: "t", template_parameters: { on: "%{keys}" } }];
    const files = { "templates/t.yaml": { name: "t", actions: [tableWrite("v", "{{ 'yes' if on else 'no' }}")] } };
    expect(
      made({ flowgroups }, { ...instance, parameters: { port: "oslo", keys: false } }, files).fields.write_target.table,
    ).toBe("no");
  });

  test("`include` does not hide an instance, and a look-alike folder is read with a warning", () => {
    const files = { "lhp.yaml": { include: ["!i.yaml"] }, "pipelines_old/i.yaml": { blueprint: "quay", port: "old" } };
    const { flowgroups, codes } = made({}, instance, files);
    expect([flowgroups.map(({ pipeline }) => pipeline), codes]).toEqual([["oslo_raw", "old_raw"], ["LHP-WARN-005"]]);
  });

  test.each(
    [
      ["LHP-CFG-047", "# later\n"],
      ["LHP-CFG-048", "name: a\n---\nname: b\n"],
      ["LHP-CFG-049", { actions: [] }],
      ["LHP-CFG-050", { flowgroups: [{ pipeline: "p" }] }],
      ["LHP-CFG-050", { parameters: [{ required: true }] }],
      ["LHP-VAL-046", {}, instance, { "blueprints/c.yaml": blueprint }],
      ["LHP-VAL-061", {}, { ...instance, port: "oslo" }],
      ["LHP-CFG-054", {}, { use_blueprint: "quay", parameters: [] }],
      ["LHP-VAL-041", {}, { use_blueprint: "quai" }],
      ["LHP-VAL-043", {}, { blueprint: "quay", prot: "oslo" }],
      ["LHP-VAL-042", {}, { use_blueprint: "quay" }],
      ["LHP-VAL-044", { flowgroups: [{ ...entry, pipeline: "${catalog}" }] }],
      ["LHP-VAL-055", { flowgroups: [{ ...entry, flowgroup: "%{keys}" }] }],
      ["LHP-VAL-045", {}, instance, { "pipelines/j.yaml": instance }],
      ["LHP-VAL-009", {}, instance, { "pipelines/j.yaml": { pipeline: "oslo_raw", flowgroup: "ships" } }],
      ["LHP-CFG-011", { flowgroups: [{ ...entry, job_name: "%{keys}" }] }],
      ["LHP-WARN-004", {}, { ...instance, overrides: { a: 1 } }],
    ].map(([code, ...given]) => [code, given]),
  )("%s", (code, given) => {
    expect(made(...given).codes).toEqual([code]);
  });
});

test("an empty document beside a blueprint does not count", () => {
  const files = { "blueprints/quay.yaml": `${JSON.stringify(blueprint)}\n---\n`, "pipelines/oslo.yaml": instance };
  expect(expand(files).flowgroups).toMatchObject([{ pipeline: "oslo_raw" }]);
});

test("a variable in a name is undefined also in a blueprint without parameters", () => {
  const files = {
    "blueprints/quay.yaml": { name: "quay", flowgroups: [entry] },
    "pipelines/oslo.yaml": { use_blueprint: "quay" },
  };
  expect(expand(files).codes).toEqual(["LHP-VAL-055"]);
});

test("a list passes whole into a field that takes text or a list", () => {
  const files = {
    "blueprints/quay.yaml": { ...blueprint, flowgroups: [{ ...entry, actions: [tableWrite("%{keys}")] }] },
    "pipelines/oslo.yaml": { ...instance, parameters: { port: "oslo", keys: ["v_a", "v_b"] } },
  };
  expect(expand(files).fields.source).toEqual(["v_a", "v_b"]);
});
