"""The one library of every spark-pipeline.yml. It loads the pipeline's own files."""

import sys
from pathlib import Path

from pyspark.sql import SparkSession

# Spark runs this in the folder of the spec, whose parent holds the adapter.
sys.dont_write_bytecode = True
sys.path[:0] = [str(Path.cwd()), str(Path.cwd().parent)]

from _lhp_spark.pipeline import load_pipeline  # noqa: E402

load_pipeline(SparkSession.active(), Path.cwd())

# What fails from here on fails inside Spark, and Python's stack says nothing about it.
sys.excepthook = lambda kind, error, stack: print(error, file=sys.stderr)
