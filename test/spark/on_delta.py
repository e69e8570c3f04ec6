"""Runs a generated quarantine and the monitoring code on plain Spark with Delta Lake.

Only Databricks has `foreach_batch_sink` and expectations, so this plays the pipeline: it
resolves views, applies `drop` rules, and streams each flow into its sink. It saves what
it finds as JSON, for delta.test.ts to judge.
"""

import json
import runpy
import sys
import types
from pathlib import Path

import pyspark
from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from pyspark.sql.streaming import DataStreamReader

spark = SparkSession.builder.config(
    map={
        "spark.master": "local[2]",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.extraClassPath": sys.argv[1],
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
        "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
        "spark.sql.sources.default": "delta",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": "1",
        "spark.databricks.delta.snapshotPartitions": "1",
    }
).getOrCreate()
functions, flows = {}, {}


def declaring(name=None, target=None, **settings):
    def decorate(function):
        functions[name or function.__name__] = function
        if target:
            flows[name] = target
        return function

    return decorate


def dropping(rules):
    def decorate(function):
        function.rules = rules
        return function

    return decorate


def rows_of(name):
    rows = functions[name]()
    for rule in getattr(functions[name], "rules", {}).values():
        rows = rows.where(rule)
    return rows


def load(path, **runtime):
    runpy.run_path(path, {"spark": spark, **runtime})


def drain(name, rows, handle):
    checkpoint = str(Path("checkpoints", name).absolute())
    writer = rows.writeStream.foreachBatch(handle).trigger(availableNow=True)
    writer.option("checkpointLocation", checkpoint).start().awaitTermination()


def run_flow(name):
    drain(name, rows_of(name), functions[flows[name]])


def query(sql):
    return [row.asDict(recursive=True) for row in spark.sql(sql).collect()]


def quarantine():
    shared = "_dlq_sk STRING NOT NULL, _dlq_source_table STRING NOT NULL, _row_data VARIANT NOT NULL"
    spark.sql(f"""
        CREATE TABLE ops.dlq ({shared}, _dlq_status STRING NOT NULL,
          _dlq_timestamp TIMESTAMP NOT NULL, _dlq_rescued_data STRING,
          _dlq_failed_rules ARRAY<STRUCT<name: STRING, rule: STRING>>)
        TBLPROPERTIES (delta.enableChangeDataFeed = true)
    """)
    spark.sql(f"CREATE TABLE ops.dlq_outbox ({shared}, _dlq_recycled_at TIMESTAMP)")
    load("generated/dev/fleet/ships.py")

    def arrive(*rows):
        with open(f"landing/{len(list(Path('landing').iterdir()))}.json", "w") as file:
            file.writelines(json.dumps(row) + "\n" for row in rows)

    def repair(ship, tons):
        payload = json.dumps({"id": ship, "net tons": tons, "a.b": "mended"})
        spark.sql(f"""
            UPDATE ops.dlq SET _dlq_status = 'fixed', _row_data = parse_json('{payload}')
            WHERE variant_get(_row_data, '$.id', 'int') = {ship}
        """)

    held = """
        SELECT _dlq_sk AS key, _dlq_source_table AS source, _dlq_status AS status,
          _dlq_failed_rules AS rules, _dlq_rescued_data AS rescued,
          to_json(_row_data) AS payload
        FROM ops.dlq ORDER BY variant_get(_row_data, '$.id', 'int')
    """
    negative = {"id": 2, "net tons": -5, "a.b": "x", "_source_file": "one"}
    rescued = '{"net tons": "heavy", "flag": "NO", "_file_path": "/f"}'
    arrive(
        {"id": 1, "net tons": 10, "a.b": "x"},
        negative,
        {"id": 3, "a.b": "x"},
        {"id": 4, "a.b": "x", "_rescued_data": rescued},
    )
    run_flow("quarantine_flow_v_ships")
    found = {"quarantined": query(held)}
    key_json = '{"id":2,"net tons":-5,"a.b":"x"}'
    key = F.xxhash64(F.lit("spark_catalog.raw.ships"), F.lit(key_json)).cast("string")
    found["specifiedKey"] = spark.range(1).select(key).first()[0]

    repair(2, 4)
    repair(2, 5)
    repair(3, -1)
    arrive({**negative, "_source_file": "two"})
    run_flow("quarantine_flow_v_ships")
    found["replayed"] = query(held)
    run_flow("recycle_flow_v_ships")
    repair(2, 6)
    run_flow("recycle_flow_v_ships")
    found["outbox"] = query("SELECT to_json(_row_data) AS payload FROM ops.dlq_outbox")

    target = []
    drain("target", rows_of("v_checked"), lambda rows, _: target.extend(rows.collect()))
    return {**found, "target": sorted(target)}


def monitoring():
    for pipeline, events in json.loads(Path("events.json").read_text()).items():
        schema = """
            origin STRUCT<pipeline_name: STRING, pipeline_id: STRING, update_id: STRING,
            flow_name: STRING>, timestamp STRING, event_type STRING, details STRING
        """
        log = spark.createDataFrame(events, schema)
        log = log.withColumn("timestamp", F.to_timestamp("timestamp"))
        log.coalesce(1).write.saveAsTable(f"ops.{pipeline}_log")
    exits = []
    dbutils = types.SimpleNamespace(notebook=types.SimpleNamespace(exit=exits.append))
    for _ in range(2):
        load("monitoring/dev/union_event_logs.py", dbutils=dbutils)
    load("generated/dev/watch/monitoring.py")
    summary = rows_of("spark_catalog.ops.events_summary")
    return {
        "exits": exits,
        "copied": query("""
            SELECT _source_pipeline AS pipeline, count(*) AS events
            FROM ops.all_pipelines_event_log GROUP BY ALL ORDER BY ALL
        """),
        "types": dict(summary.dtypes),
        "summary": [row.asDict() for row in summary.collect()],
    }


pyspark.pipelines = sys.modules["pyspark.pipelines"] = types.SimpleNamespace(
    temporary_view=declaring,
    materialized_view=declaring,
    append_flow=declaring,
    foreach_batch_sink=declaring,
    create_streaming_table=declaring,
    expect_all_or_drop=dropping,
)
read_table = DataStreamReader.table
DataStreamReader.table = lambda reader, name: (
    rows_of(name) if name in functions else read_table(reader, name)
)
spark.sql("CREATE SCHEMA ops")
findings = {"quarantine": quarantine(), "monitoring": monitoring()}
Path("findings.json").write_text(json.dumps(findings, default=str))
