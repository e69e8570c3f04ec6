"""Runs files written for Databricks, and declares what they define to Spark."""

import functools
import json
import os
import re
import sys
import types

from pyspark import cloudpickle
from pyspark import pipelines as dp
from pyspark.pipelines import api
from pyspark.pipelines.add_pipeline_analysis_context import (
    add_pipeline_analysis_context,
)
from pyspark.sql import DataFrame
from pyspark.sql.connect.readwriter import DataFrameReader
from pyspark.sql.connect.streaming.readwriter import DataStreamReader

from . import analysis, auto_cdc, auto_loader, expectations, warehouse


class Dataset:
    """A view, table or sink, with the functions whose rows it gets."""

    def __init__(self, name):
        self.name = name
        self.kind = None
        self.settings = {}
        self.flows = {}

    @functools.cached_property
    def rows(self):
        frames = [
            expectations.checked(flow(), self.name, flow)
            for _, flow in sorted(self.flows.items())
        ]
        # Two streams that write to one Parquet table silently skip each other's batches.
        union = functools.partial(DataFrame.unionByName, allowMissingColumns=True)
        rows = functools.reduce(union, frames)
        ddl = self.settings.get("schema")
        return expectations.conformed(rows, self.name, ddl) if ddl else rows


class Pipeline:
    """Stands in for `pyspark.pipelines`. It only records, so that order is free."""

    def __init__(self, spark):
        self.spark = spark
        self.datasets = {}

    def dataset(self, name):
        return self.datasets.setdefault(analysis.name_key(name), Dataset(name))

    def create(self, kind, name, **settings):
        dataset = self.dataset(name)
        dataset.kind, dataset.settings = kind, settings
        return dataset

    def define(self, kind, name=None, **settings):
        def decorate(function):
            dataset = self.create(kind, name or function.__name__, **settings)
            dataset.flows[dataset.name] = function
            return function

        return decorate

    def append_flow(self, target, name, comment=None, once=False):
        return lambda function: self.dataset(target).flows.setdefault(name, function)

    def create_auto_cdc_flow(self, target, source, name, **settings):
        log = "`_changes_" + re.sub(r"\W", "_", target) + "`"
        self.define("table", log)(lambda: self.spark.readStream.table(source))
        table = self.dataset(target)
        table.flows[name] = lambda: auto_cdc.applied(self.spark.table(log), **settings)

    def behind_view(self, rows, names):
        """Keeps a read of the pipeline's own tables among a flow's dependencies.

        Under `withColumn` and the like, Spark resolves a table that exists at once. It
        then runs the flow without waiting for that table, on the rows of the last run.
        """
        inputs = (self.datasets.get(analysis.name_key(name)) for name in names)
        if all(each is None or each.kind == "temporary_view" for each in inputs):
            return rows
        view = f"_lhp_read_{len(self.datasets)}"
        self.define("temporary_view", view)(lambda: rows)
        return (self.spark.readStream if rows.isStreaming else self.spark.read).table(
            view
        )

    def watch_reads(self):
        for reader in (DataFrameReader, DataStreamReader):

            def table(reader, name, read=reader.table):
                alias = analysis.name_key(name).rpartition(".")[2]
                rows = read(reader, name)
                hidden = self.behind_view(rows, [name])
                return rows if hidden is rows else hidden.alias(alias)

            reader.table = table

        def sql(query, *args, run=self.spark.sql, **kwargs):
            names = [read[3] for read in analysis.SQL_READ.finditer(query)]
            return self.behind_view(run(query, *args, **kwargs), names)

        self.spark.sql = sql

    def install(self):
        self.watch_reads()
        for kind in ("temporary_view", "table", "materialized_view"):
            setattr(dp, kind, functools.partial(self.define, kind))
        dp.create_streaming_table = functools.partial(self.create, "table")
        dp.create_sink = functools.partial(self.create, "sink")
        dp.append_flow = self.append_flow
        dp.create_auto_cdc_flow = self.create_auto_cdc_flow
        dp.expect_all = functools.partial(expectations.expect, "warn")
        dp.expect_all_or_drop = functools.partial(expectations.expect, "drop")
        dp.expect_all_or_fail = functools.partial(expectations.expect, "fail")


def declare(dataset):
    name, settings, rows = dataset.name, dataset.settings, dataset.rows
    if dataset.kind == "temporary_view":
        api.temporary_view(name=name)(lambda: rows)
    elif dataset.kind == "sink":
        api.create_sink(name, settings["format"], as_text(settings["options"]))
        api.append_flow(target=name, name=f"{name}_flow")(lambda: rows)
    else:
        is_streaming = dataset.kind == "table" and rows.isStreaming
        (api.table if is_streaming else api.materialized_view)(
            name=name,
            comment=settings.get("comment"),
            spark_conf=as_text(settings.get("spark_conf", {})),
            table_properties=as_text(settings.get("table_properties", {})),
        )(lambda: rows)


def as_text(settings):
    return {
        key: str(value).lower() if isinstance(value, bool) else str(value)
        for key, value in settings.items()
        if value is not None
    }


def secret(scope, key):
    variable = re.sub(r"[^A-Z0-9]", "_", f"LHP_SECRET_{scope}_{key}".upper())
    if variable not in os.environ:
        sys.exit(f"Set the environment variable {variable} to the secret {scope}/{key}")
    return os.environ[variable]


def load_pipeline(spark, folder):
    def setting(name):
        return json.loads(spark.conf.get(f"lhp.{name}"))

    own_schema = spark.conf.get("lhp.schema")
    schemas = [own_schema, *setting("schemas")]
    analysis.outside_pipeline(warehouse.create_schemas, spark, schemas)
    graph = warehouse.open_graph(spark, own_schema)
    auto_loader.install(spark)
    pipeline = Pipeline(spark)
    pipeline.install()
    analysis.install(spark, pipeline.datasets)

    dbutils = types.SimpleNamespace(secrets=types.SimpleNamespace(get=secret))
    runtime = {"spark": spark, "dbutils": dbutils}
    sys.modules["databricks.sdk.runtime"] = types.SimpleNamespace(**runtime)
    for name in setting("files"):
        path = folder / name
        exec(compile(path.read_bytes(), path, "exec"), {"__name__": name, **runtime})
    if package := sys.modules.get("custom_python_functions"):
        cloudpickle.register_pickle_by_value(package)

    # Only inside a flow does `spark.sql` leave the pipeline's views for Spark to find.
    with add_pipeline_analysis_context(spark, graph, "lhp"):
        columns = warehouse.columns_of(spark, setting("described"))
        for dataset in list(pipeline.datasets.values()):
            _ = dataset.rows
    analysis.outside_pipeline(warehouse.publish_columns, spark, columns)
    for dataset in pipeline.datasets.values():
        declare(dataset)
