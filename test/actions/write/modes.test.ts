import { describe, expect, test } from "bun:test";
import { tableWrite } from "../../support/project.ts";
import { compileWrites, findings, lowered, only } from "./support.ts";

const ships = (target = {}, fields = {}) => tableWrite("v_ships", "ships", target, fields);

describe("cdc", () => {
  const cdc = (config = {}, target = {}, fields = {}) =>
    ships({ mode: "cdc", cdc_config: { keys: ["id"], sequence_by: "at", ...config }, ...target }, fields);

  test("passes what is given", () => {
    const config = {
      sequence_by: ["at"],
      stored_as_scd_type: 2,
      track_history_column_list: ["flag"],
      except_column_list: [],
      ignore_null_updates: false,
      apply_as_deletes: "op = 'D'",
    };
    expect(lowered("cdc_flow", cdc(config, {}, { once: true }))).toMatchObject({
      name: "f_ships",
      source: "v_ships",
      once: true,
      sequenceBy: ["at"],
      scdType: 2,
      trackHistory: ["flag"],
      exceptColumns: undefined,
      ignoreNullUpdates: false,
      applyAsDeletes: "op = 'D'",
    });
  });

  test("type 1 is the default, and tracks no history", () => {
    const write = cdc({ track_history_except_column_list: ["seen"] });
    expect(lowered("cdc_flow", write)).toMatchObject({ scdType: 1, trackHistoryExcept: undefined });
    expect(findings(compileWrites(write))).toEqual(only("warning LHP-WARN-004", "track_history_except_column_list"));
  });

  test("an unknown key of the block is one warning", () => {
    expect(findings(compileWrites(cdc({ scd_typ: 2 })))).toEqual(only("warning LHP-WARN-001", "`scd_typ`"));
  });

  test.each([
    [ships({ mode: "cdc" }), "cdc_config` is missing"],
    [cdc({ keys: [] }), "cdc_config.keys"],
    [cdc({ sequence_by: null }), "cdc_config.sequence_by"],
    [cdc({ scd_type: 0 }), "scd_type"],
    [cdc({ scd_type: 1, stored_as_scd_type: 2 }), "stored_as_scd_type"],
    [cdc({ column_list: ["a"], except_column_list: [] }), "except_column_list"],
    [cdc({ scd_type: 2, track_history_column_list: ["a"], track_history_except_column_list: ["b"] }), "exclude"],
    [cdc({ scd_type: 2, apply_as_truncates: "wipe" }), "apply_as_truncates"],
    [cdc({ scd_type: 2 }, { table_schema: "s.ddl" }), "lacks `__END_AT`"],
    [cdc({}, {}, { source: ["v_ships", "v_ports"] }), "one source"],
  ])("fault %# is refused", (write, culprit) => {
    const result = compileWrites(write, { "s.ddl": "id INT, __START_AT DATE" });
    expect(findings(result)).toEqual(only("error LHP-VAL-007", culprit));
  });
});

describe("snapshot_cdc", () => {
  const snapshot = (config) =>
    ships({ mode: "snapshot_cdc", create_table: false, snapshot_cdc_config: { keys: ["id"], ...config } });
  const calling = (name, parameters = null) =>
    snapshot({ source_function: { file: "pages.py", function: name, parameters } });
  const pages = {
    "pages.py": `
      def paged(latest, early=1, *, port, size=10):
          return None

      def open_ended(latest, **settings):
          def inner(latest):
              return None
    `,
  };

  test("always creates its table, and tracks history for either type", () => {
    const write = snapshot({ source: "port.raw.register", track_history_column_list: ["flag"] });
    expect(lowered("streaming_table", write).mode).toBe("snapshot_cdc");
    expect(lowered("snapshot_flow", write)).toMatchObject({ scdType: 1, trackHistory: ["flag"] });
    expect(lowered("snapshot_flow", snapshot({ source: "v_ships", scd_type: 2 })).scdType).toBe(2);
  });

  test("parameters keep their types", () => {
    expect(lowered("snapshot_flow", calling("paged", { port: ["${catalog}"], size: 5 }), pages).source).toMatchObject({
      function: { name: "paged", module: { name: "pages" } },
      parameters: { port: ["port"], size: 5 },
    });
    expect(findings(compileWrites(calling("open_ended", { anything: 1 }), pages))).toEqual([]);
  });

  test.each([
    [snapshot({}), pages, "LHP-VAL-007", "neither"],
    [snapshot({ source: "a", source_function: { file: "a.py", function: "f" } }), pages, "LHP-VAL-007", "exclude"],
    [calling("inner"), pages, "LHP-IO-004", "`inner`"],
    [calling("paged", { early: 2 }), pages, "LHP-CFG-006", "`early`"],
    [calling("paged"), {}, "LHP-IO-001", "pages.py"],
    [calling("paged"), { "pages.py": "def paged(:\n" }, "LHP-IO-003", "pages.py"],
  ])("fault %# is refused", (write, files, code, culprit) => {
    expect(findings(compileWrites(write, files))).toEqual(only(`error ${code}`, culprit));
  });

  test("an unquoted date is no parameter", () => {
    const write = JSON.stringify(calling("paged", { port: "DATE" })).replace('"DATE"', "2031-02-03");
    const files = { ...pages, "pipelines/b.yaml": `{pipeline: p, flowgroup: g, actions: [${write}]}` };
    expect(findings(compileWrites(ships(), files))).toEqual(only("error LHP-CFG-005", "`port`"));
  });
});

describe("replace", () => {
  const replace = (config = {}, fields = {}) =>
    ships({ mode: "replace", replace_config: { replace_using: ["day"], sequence_by: "at", ...config } }, fields);

  test("streams one source", () => {
    expect(lowered("replace_flow", replace())).toMatchObject({
      name: "f_ships",
      comment: "Replace-using flow to port.raw.ships",
      replaceUsing: ["day"],
      sequenceBy: "at",
      query: { read: { name: "v_ships", streaming: true } },
    });
  });

  test.each([
    [replace({ sequence_by: ["at"] }), "sequence_by"],
    [replace({ replace_using: [] }), "replace_using"],
    [replace({}, { readMode: "batch" }), "readMode"],
  ])("fault %# is refused", (write, culprit) => {
    expect(findings(compileWrites(write))).toEqual(only("error LHP-VAL-007", culprit));
  });
});

test("a date deep inside a snapshot parameter is refused", () => {
  const files = {
    "pages.py": "def page(latest, **settings):\n    return None\n",
    "pipelines/pages.yaml": `
      pipeline: fleet
      flowgroup: pages
      actions:
        - name: write_pages
          type: write
          write_target:
            type: streaming_table
            database: port.raw
            table: pages
            mode: snapshot_cdc
            snapshot_cdc_config:
              keys: [id]
              source_function: {file: pages.py, function: page, parameters: {window: {days: [2024-03-05]}}}
    `,
  };
  expect(findings(compileWrites(tableWrite(), files))).toEqual(only("error LHP-CFG-005", "`window`"));
});
