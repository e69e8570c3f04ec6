"""AUTO CDC as a query over every change so far.

Spark's own AUTO CDC needs a table that supports MERGE, and it ships with none.
"""

from pyspark.sql import Window
from pyspark.sql import functions as F


def applied(
    changes,
    keys,
    sequence_by,
    stored_as_scd_type,
    apply_as_deletes="false",
    column_list=None,
    except_column_list=(),
    track_history_column_list=None,
    track_history_except_column_list=(),
    ignore_null_updates=False,
    once=False,
):
    columns = chosen(changes.columns, column_list, except_column_list)
    sequence = F.expr(sequence_by) if isinstance(sequence_by, str) else sequence_by
    changes = changes.withColumns(
        {
            "__at": sequence,
            "__deletes": F.coalesce(F.expr(apply_as_deletes), F.lit(False)),
        }
    )
    history = Window.partitionBy(*keys).orderBy("__at")
    if stored_as_scd_type == 1:
        changes = changes.withColumn(
            "__is_last", F.lead(F.lit(1)).over(history).isNull()
        )
        return changes.where("__is_last AND NOT __deletes").select(columns)

    tracked = chosen(
        columns, track_history_column_list, track_history_except_column_list
    )
    state = F.struct("__deletes", *tracked)
    opens = ~state.eqNullSafe(F.lag(state).over(history))
    return (
        changes.withColumn("__opens", opens)
        .withColumn(
            "__START_AT", F.max(F.when(F.col("__opens"), F.col("__at"))).over(history)
        )
        .withColumn("__END_AT", F.lead("__at").over(history))
        # A change to untracked columns alone replaces the version that it belongs to.
        .withColumn("__is_last", F.lead("__opens", 1, True).over(history))
        .where("__is_last AND NOT __deletes")
        .select(*columns, "__START_AT", "__END_AT")
    )


def chosen(columns, only, without):
    if only:
        return only
    left_out = {name.strip("`").lower() for name in without}
    names = [name.strip("`") for name in columns]
    return [f"`{name}`" for name in names if name.lower() not in left_out]
