"""Lets a query function ask for `df.columns` or `df.schema`, which Spark refuses.

The pipeline's own datasets do not exist while it is being defined. So in a plan that is
sent for analysis, and only there, each gives way to an empty frame with its columns.
"""

import re
from concurrent.futures import ThreadPoolExecutor

from google.protobuf.message import Message
from pyspark.sql import functions as F
from pyspark.sql.connect import proto
from pyspark.sql.connect.plan import SubqueryAlias

NAME = r"(?:\w+|`[^`]+`)(?:\.(?:\w+|`[^`]+`))*"
SQL_READ = re.compile(
    rf"((?:\bfrom\b|\bjoin\b|\btable\b|,)\s*(stream\b)?[\s(]*)(?=({NAME}))", re.I
)


def name_key(name):
    return name.replace("`", "").lower().removeprefix("spark_catalog.")


def outside_pipeline(function, *args, **kwargs):
    """What Spark forbids while a pipeline is defined, it forbids to that thread alone."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *args, **kwargs).result()


def relations_in(message):
    """Inner ones first, so that changing one does not disturb the walk."""
    for _, value in message.ListFields():
        for item in value if hasattr(value, "add") else [value]:
            if isinstance(item, Message):
                yield from relations_in(item)
    if isinstance(message, proto.Relation):
        yield message


def install(spark, datasets):
    analyze = spark.client._analyze
    under_way = set()

    def stand_in(name, is_streaming, alias):
        key = name_key(name)
        if key not in datasets or key in under_way:
            return None
        under_way.add(key)
        try:
            schema = datasets[key].rows.schema
        finally:
            under_way.remove(key)
        rows = (
            spark.readStream.format("rate").load() if is_streaming else spark.range(0)
        )
        columns = [F.lit(None).cast(each.dataType).alias(each.name) for each in schema]
        return SubqueryAlias(rows.select(columns)._plan, alias).plan(spark.client)

    def replace_table(relation):
        name = relation.read.named_table.unparsed_identifier
        alias = name_key(name).rpartition(".")[2]
        if empty := stand_in(name, relation.read.is_streaming, alias):
            relation.subquery_alias.CopyFrom(empty.subquery_alias)

    def replace_in_sql(relation):
        query, aliases, references = relation.sql.query, {}, {}
        for read in reversed(list(SQL_READ.finditer(query))):
            alias = name_key(read[3]).rpartition(".")[2]
            if not (empty := stand_in(read[3], bool(read[2]), alias)):
                continue
            identity = (name_key(read[3]), bool(read[2]))
            if aliases.setdefault(alias, identity) != identity:
                alias = empty.subquery_alias.alias = f"{alias}_{read.start()}"
            references[alias] = empty
            query = f"{query[: read.start(3)]}`{alias}`{query[read.end(3) :]}"
        if references:
            root = proto.Relation(sql=relation.sql)
            root.sql.query = query
            relation.with_relations.CopyFrom(
                proto.WithRelations(root=root, references=references.values())
            )

    def analyze_with_stand_ins(method, **arguments):
        for relation in list(relations_in(arguments.get("plan", proto.Plan()))):
            if relation.read.HasField("named_table"):
                replace_table(relation)
            elif relation.HasField("sql"):
                replace_in_sql(relation)
        return outside_pipeline(analyze, method, **arguments)

    spark.client._analyze = analyze_with_stand_ins
