import { afterAll, beforeAll, expect, setDefaultTimeout, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { projectOnDisk, writeFiles } from "../support/executable.ts";
import { FAILING, HARBOUR, LATER_FILES, PASSING, SETUP } from "./harbour.ts";
import { describeOnSpark, generate, MINUTES, startSpark, succeeded } from "./support.ts";

setDefaultTimeout(10 * MINUTES);
const SECRETS = { LHP_SECRET_VAULT_PORT_KEY: "s3cret" };

// Each test builds on the tables that those before it leave.
describeOnSpark("pipelines on Spark", () => {
  let folder;
  let spark;
  const rowsOf = (table, columns = "*") => spark.sql(`SELECT ${columns} FROM ${table} ORDER BY ALL`);

  beforeAll(async () => {
    folder = projectOnDisk(HARBOUR);
    generate(folder, "--engine", "spark", "--include-tests");
    spark = await startSpark(folder);
    for (const statement of SETUP) await spark.sql(statement);
  });
  afterAll(() => spark?.stop());

  test("a secret that is not set stops the run, and its variable is named", () => {
    const { status, output } = spark.run(["moorings"]);
    expect(output).toContain("LHP_SECRET_VAULT_PORT_KEY");
    expect(status).toBe(1);
  });

  test("pipelines run after those that they read from", () => {
    const { stdout } = succeeded(spark.run(["accounts", "moorings"], SECRETS));
    expect(stdout.match(/^==> .*/gm)).toEqual(["==> moorings", "==> accounts"]);
  });

  test("several flows fill one table, from JSON in subfolders and from CSV with options", async () => {
    expect(await rowsOf("port.calls")).toEqual([
      [1, 10, "1.json"],
      [2, -1, "1.json"],
      [3, 900, "1.csv"],
      [5, null, "1.json"],
    ]);
  });

  test("without a schema, columns are text but for the hints, and an unfit record is rescued", async () => {
    expect(await rowsOf("port.loose", "id, depth, crew, added, day, _rescued_data")).toEqual([
      [null, "1", null, null, "1", '{"id":"x","depth":1}'],
      [1, "2.5", '{"size":3}', null, "1", null],
    ]);
  });

  test("rows pass through expectations and SQL, schema and Python transforms", async () => {
    const columns = "weight,id,port,note,_file,fee,signed";
    expect(await rowsOf("port.billed")).toEqual([
      [10, 1, "Bergen", "a \n b", "1.json", 20, "Bergen:s3cret", columns],
      [900, 3, "Bergen", "a \n b", "1.csv", 1800, "Bergen:s3cret", columns],
    ]);
  });

  test("violations of `warn` and `drop` rules are counted in the log", () => {
    const violations = (name) => {
      const lines = spark.log().matchAll(new RegExp(`\`${name}\` of \`v_checked\`: (\\d+) of`, "g"));
      return [...lines].reduce((sum, [, count]) => sum + Number(count), 0);
    };
    expect(["has_id", "laden", "light"].map(violations)).toEqual([0, 2, 2]);
  });

  test("a materialized view reads a temporary table, which lies in its pipeline's own schema", async () => {
    expect(await rowsOf("port.totals")).toEqual([[1, 1800]]);
    expect(await rowsOf("lhp_accounts.large_fees")).toEqual([[3, 1800]]);
  });

  test("AUTO CDC keeps the latest row, or each version", async () => {
    expect(await rowsOf("port.ships")).toEqual([[1, "DK", 13]]);
    expect(await rowsOf("port.ship_history")).toEqual([
      [1, "DK", 13, 5, null],
      [1, "NO", 10, 1, 5],
      [2, "PT", 5, 1, 3],
      [3, "NZ", 1, 1, 2],
    ]);
  });

  test("a second run adds only the new rows, and puts late changes in their place", async () => {
    writeFiles(folder, LATER_FILES);
    succeeded(spark.run(["accounts", "moorings"], SECRETS));
    expect((await rowsOf("port.calls", "id")).flat()).toEqual([1, 2, 3, 4, 5]);
    expect(await rowsOf("port.totals")).toEqual([[2, 1880]]);
    expect(await rowsOf("port.ships")).toEqual([
      [1, "DK", 13],
      [2, "PT", 6],
    ]);
    expect(await rowsOf("port.ship_history", "id, __START_AT, __END_AT, flag")).toEqual([
      [1, 1, 2, "NO"],
      [1, 2, 5, "SE"],
      [1, 5, null, "DK"],
      [2, 1, 3, "PT"],
      [2, 4, null, "PT"],
      [3, 0, 1, "XX"],
      [3, 1, 2, "NZ"],
    ]);
  });

  test("a query waits for its own pipeline's table, also once that table exists", async () => {
    expect(await rowsOf("port.call_count")).toEqual([[5, "n"]]);
  });

  test("a `fail` rule stops the flow on a null, though a later filter would remove the row; so does NOT NULL", async () => {
    const { status, output } = spark.run(["strict"]);
    expect(output).toContain("Expectation `weighed` of `v_checked` failed on the row {5, null, 1.json}");
    expect(output).toContain("`tons` of `spark_catalog.port.weighed_calls` is NOT NULL");
    expect(status).toBe(1);
    expect(await rowsOf("port.strict_calls")).toEqual([]);
  });

  test("a full refresh loads every file once", async () => {
    succeeded(spark.run(["moorings", "--full-refresh"], SECRETS));
    expect((await rowsOf("port.calls", "id")).flat()).toEqual([1, 2, 3, 4, 5]);
  });

  test("a custom source is read, and a custom sink gets the rows of a streaming temporary table", async () => {
    succeeded(spark.run(["custom"]));
    expect(await rowsOf("port.tides")).toEqual([[2.5]]);
    expect(readFileSync(join(folder, "ledger.txt"), "utf8").match(/\d+/g).sort().join()).toBe("1,2,3,4,5");
  });

  test("each kind of test passes on good and on empty data", async () => {
    succeeded(spark.run(["passing"]));
    const counts = Object.keys(PASSING).map((name) => `SELECT '${name}', count(*) FROM lhp_passing.tmp_test_${name}`);
    expect(Object.fromEntries(await spark.sql(counts.join(" UNION ALL ")))).toEqual(
      Object.fromEntries(Object.entries(PASSING).map(([name, [, rows]]) => [name, rows])),
    );
  });

  test("each kind of test fails on bad data", () => {
    const { status, output } = spark.run(["failing"]);
    const failures = [...output.matchAll(/Expectation `(\w+)` of `tmp_test_(\w+)` failed on the row/g)];
    expect(Object.fromEntries(failures.map(([, expectation, name]) => [name, expectation]))).toEqual(
      Object.fromEntries(Object.entries(FAILING).map(([name, [, expectation]]) => [name, expectation])),
    );
    expect(status).toBe(1);
  });
});
