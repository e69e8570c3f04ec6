"""Appends the new events of every pipeline's event log to one table."""

from concurrent.futures import ThreadPoolExecutor
from threading import Semaphore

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


def start_copy(pipeline, table):
    """Under any other checkpoint path, every event would be copied again."""
    return (
        labelled(spark.readStream.table(table), pipeline)
        .writeStream.format("delta")
        .outputMode("append")
        .option("checkpointLocation", f"{CHECKPOINT_PATH}/{pipeline}")
        .option("mergeSchema", "true")
        .trigger(availableNow=True)
        .toTable(UNION_TABLE)
    )


def copy_all_events():
    """Gives the cause for each pipeline that failed. The others are still copied."""
    causes, copies = {}, {}
    slots = Semaphore(MAX_CONCURRENT_STREAMS)
    with ThreadPoolExecutor(max_workers=MAX_CONCURRENT_STREAMS) as pool:
        for pipeline, table in SOURCES.items():
            slots.acquire()
            try:
                # Not in the pool: its threads have no active session on classic Spark.
                stream = start_copy(pipeline, table)
            except Exception as error:
                causes[pipeline] = error
                slots.release()
                continue
            copies[pipeline] = pool.submit(stream.awaitTermination)
            copies[pipeline].add_done_callback(lambda _: slots.release())
    causes |= {pipeline: copy.exception() for pipeline, copy in copies.items()}
    return {name: causes[name] for name in SOURCES if causes[name] is not None}


# COMMAND ----------

if not spark.catalog.tableExists(UNION_TABLE):
    create_union_table()

failed = copy_all_events()
if failed:
    raise RuntimeError(
        f"{len(failed)} of {len(SOURCES)} event logs were not copied.{listing(failed)}"
    )

dbutils.notebook.exit(f"Event logs copied into {UNION_TABLE}: {len(SOURCES)}")
