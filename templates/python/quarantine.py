from delta.tables import DeltaTable
from pyspark.sql import Window
from pyspark.sql import functions as F


def dlq_column(name):
    """A top-level column, whatever dots or backticks its name holds."""
    return F.col("`" + name.replace("`", "``") + "`")


def dlq_json(names):
    return F.to_json(F.struct(*[dlq_column(name) for name in names]))


def dlq_broken_rows(rows, rules):
    """The rows for which a rule is false or null, with those rules."""
    broken = [
        F.when(
            ~F.coalesce(F.expr(rule), F.lit(False)),
            F.struct(F.lit(name).alias("name"), F.lit(rule).alias("rule")),
        )
        for name, rule in rules.items()
    ]
    rows = rows.withColumn("_dlq_failed_rules", F.array_compact(F.array(*broken)))
    return rows.where(F.size("_dlq_failed_rules") > 0)


def dlq_payload(names):
    """The row as a VARIANT, with its rescued values back in their columns."""
    row = dlq_json(name for name in names if name != "_rescued_data")
    if "_rescued_data" not in names:
        return F.parse_json(row)

    def entries(json):
        no_entries = F.from_json(F.lit("{}"), "MAP<STRING, STRING>")
        return F.coalesce(F.from_json(json, "MAP<STRING, STRING>"), no_entries)

    rescued = F.col("_rescued_data")
    joined = F.map_zip_with(
        entries(row),
        F.map_filter(entries(rescued), lambda key, _: key != "_file_path"),
        lambda _, parsed, recovered: F.coalesce(recovered, parsed),
    )
    return F.parse_json(F.when(rescued.isNull(), row).otherwise(F.to_json(joined)))


def dlq_insert_new(rows, table, source_table):
    """Only inserts: a replayed row never undoes a repair, or is recycled twice."""
    # Comparing with a literal keeps the writers to a shared table from conflicting.
    is_ours = F.col("held._dlq_source_table") == F.lit(source_table)
    is_same_row = F.col("held._dlq_sk") == F.col("incoming._dlq_sk")
    held = DeltaTable.forName(rows.sparkSession, table).alias("held")
    merge = held.merge(rows.alias("incoming"), is_ours & is_same_row)
    values = {name: F.col(f"incoming.{name}") for name in rows.columns}
    merge.whenNotMatchedInsert(values=values).execute()


def dlq_quarantine(batch, dlq_table, source_table, unkeyed_columns):
    if batch.isEmpty():
        return
    names = [name for name in batch.columns if not name.startswith("_dlq")]
    key = dlq_json(name for name in names if name not in unkeyed_columns)
    rescued = F.col("_rescued_data") if "_rescued_data" in names else F.lit(None)
    rows = batch.select(
        F.xxhash64(F.lit(source_table), key).cast("string").alias("_dlq_sk"),
        F.lit(source_table).alias("_dlq_source_table"),
        F.lit("quarantined").alias("_dlq_status"),
        F.current_timestamp().alias("_dlq_timestamp"),
        F.col("_dlq_failed_rules"),
        rescued.cast("string").alias("_dlq_rescued_data"),
        dlq_payload(names).alias("_row_data"),
    )
    dlq_insert_new(rows, dlq_table, source_table)


def dlq_fixed_rows(reader, dlq_table, source_table):
    """The changes that mark one of this source's rows as repaired."""
    return (
        reader.option("readChangeFeed", "true")
        .table(dlq_table)
        .where(F.col("_dlq_source_table") == F.lit(source_table))
        .where(F.col("_dlq_status") == "fixed")
        .where(F.col("_change_type").isin("insert", "update_postimage"))
    )


def dlq_recycle(batch, outbox_table, source_table):
    if batch.isEmpty():
        return
    newest_first = Window.partitionBy("_dlq_sk").orderBy(F.desc("_commit_version"))
    rows = (
        batch.withColumn("_dlq_rank", F.row_number().over(newest_first))
        .where(F.col("_dlq_rank") == 1)
        .select("_dlq_sk", "_dlq_source_table", "_row_data")
        .withColumn("_dlq_recycled_at", F.current_timestamp())
    )
    dlq_insert_new(rows, outbox_table, source_table)


def dlq_recycled_rows(reader, outbox_table, source_table, schema):
    """The outbox's rows as columns. A missing or unfit value becomes null."""

    def unpacked(field):
        path = f'$["{field.name}"]' if "'" in field.name else f"$['{field.name}']"
        value = F.try_variant_get("_row_data", path, field.dataType.simpleString())
        return value.alias(field.name)

    return (
        reader.option("skipChangeCommits", "true")
        .table(outbox_table)
        .where(F.col("_dlq_source_table") == F.lit(source_table))
        .select(*[unpacked(field) for field in schema.fields])
    )
