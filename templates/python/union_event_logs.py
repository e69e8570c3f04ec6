"""Appends the new events of every pipeline's event log to one table."""

from concurrent.futures import ThreadPoolExecutor

from pyspark.sql import functions as F

UNION_TABLE = ""
CHECKPOINT_PATH = ""
MAX_CONCURRENT_STREAMS = 10
# Pipeline -> the table of its event log.
SOURCES = {}

# COMMAND ----------


def labelled(events, pipeline):
    return events.withColumn("_source_pipeline", F.lit(pipeline))


def listing(failures):
    return "".join(f"\n  {pipeline}: {cause}" for pipeline, cause in failures.items())


def create_union_table():
    """Creates the table before the streams start, so that they do not race to."""
    failures = {}
    for pipeline, table in SOURCES.items():
        try:
            events = spark.read.table(table)
            # Under Spark Connect, nothing is read until the schema is asked for.
            _ = events.schema
        except Exception as error:
            failures[pipeline] = error
            continue
        empty = labelled(events.limit(0), pipeline)
        empty.write.format("delta").mode("ignore").saveAsTable(UNION_TABLE)
        return
    raise RuntimeError(
        f"Cannot create {UNION_TABLE}: no event log can be read.{listing(failures)}"
    )


def copy_events(pipeline, table):
    """Under any other checkpoint path, every event would be copied again."""
    (
        labelled(spark.readStream.table(table), pipeline)
        .writeStream.format("delta")
        .outputMode("append")
        .option("checkpointLocation", f"{CHECKPOINT_PATH}/{pipeline}")
        .option("mergeSchema", "true")
        .trigger(availableNow=True)
        .toTable(UNION_TABLE)
        .awaitTermination()
    )


def copy_all_events():
    """Gives the cause for each pipeline that failed. The others are still copied."""
    with ThreadPoolExecutor(max_workers=MAX_CONCURRENT_STREAMS) as pool:
        copies = {
            pipeline: pool.submit(copy_events, pipeline, table)
            for pipeline, table in SOURCES.items()
        }
    causes = {pipeline: copy.exception() for pipeline, copy in copies.items()}
    return {pipeline: cause for pipeline, cause in causes.items() if cause is not None}


# COMMAND ----------

if not spark.catalog.tableExists(UNION_TABLE):
    create_union_table()

failed = copy_all_events()
if failed:
    raise RuntimeError(
        f"{len(failed)} of {len(SOURCES)} event logs were not copied.{listing(failed)}"
    )

dbutils.notebook.exit(f"Event logs copied into {UNION_TABLE}: {len(SOURCES)}")
