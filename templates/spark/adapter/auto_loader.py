"""Auto Loader, as Spark's file stream."""

import json
import re

from pyspark.sql.connect.streaming.readwriter import DataStreamReader
from pyspark.sql.types import StringType, StructField, StructType

UNTYPED_FORMATS = ("json", "csv", "xml")
SHARED_OPTIONS = ("maxfilespertrigger", "maxfileage")


def install(spark):
    load = DataStreamReader.load

    def load_any(reader, path=None, *args, **kwargs):
        if reader._format == "cloudFiles":
            reader = file_stream(spark, path, reader._schema, reader._options)
        return load(reader, path, *args, **kwargs)

    DataStreamReader.load = load_any


def file_stream(spark, path, declared_schema, given):
    options, own = {}, {}
    for key, value in given.items():
        prefix, _, name = key.lower().partition(".")
        if prefix == "cloudfiles":
            own[name] = value
        else:
            options[key.lower()] = value
    file_format = own["format"].lower()
    options.setdefault("recursivefilelookup", not is_partitioned(spark, path))
    rescue = options.pop("rescueddatacolumn", own.get("rescueddatacolumn"))

    if declared_schema:
        schema = parsed(spark, declared_schema)
    else:
        if file_format == "csv":
            options.setdefault("header", True)
        schema = inferred(spark, path, file_format, options, own)
        rescue = rescue or "_rescued_data"
    if rescue and file_format not in ("text", "binaryfile"):
        # The nearest that Spark has: the whole record, if some of it does not fit.
        options["columnnameofcorruptrecord"] = rescue
        if rescue not in schema.names:
            schema = StructType([*schema, StructField(rescue, StringType())])

    options |= {name: own[name] for name in SHARED_OPTIONS if name in own}
    return spark.readStream.format(file_format).schema(schema).options(**options)


def is_partitioned(spark, path):
    """Spark looks either into every subfolder, or for `name=value` folders."""
    listing = spark.read.format("binaryFile").option("recursiveFileLookup", True)
    files = listing.load(path).inputFiles()
    root_depth = path.count("=")
    return any(len(re.findall(r"=[^/]*/", file)) > root_depth for file in files)


def parsed(spark, schema):
    if schema.startswith("{"):
        return StructType.fromJson(json.loads(schema))
    return spark._parse_ddl(schema)


def inferred(spark, path, file_format, options, own):
    infers_types = own.get("infercolumntypes", "false").lower() == "true"
    sampling = {"mergeschema": True, **options, "inferschema": infers_types}
    found = spark.read.format(file_format).options(**sampling).load(path).schema
    is_typed = infers_types or "singlevariantcolumn" in options
    is_text = file_format in UNTYPED_FORMATS and not is_typed
    fields = {
        field.name.lower(): StructField(field.name, StringType()) if is_text else field
        for field in found
        if field.name != "_corrupt_record"
    }
    if hints := own.get("schemahints"):
        fields |= {field.name.lower(): field for field in spark._parse_ddl(hints)}
    return StructType(list(fields.values()))
