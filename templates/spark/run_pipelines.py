"""Runs this folder's pipelines on Apache Spark, each after those that it reads from.

Start it from the project's root: relative paths and the local warehouse lie there.
"""

import argparse
import contextlib
import graphlib
import json
import os
import secrets
import socket
import subprocess
import sys
from pathlib import Path

try:
    import yaml
    from pyspark.sql import SparkSession
except ImportError as error:
    sys.exit(f"{error}. Run: pip install 'pyspark[pipelines]==4.3.0' 'pandas<3'")

LOCAL_SETTINGS = {
    "spark.master": "local[*]",
    "spark.plugins": "org.apache.spark.sql.connect.SparkConnectPlugin",
    "spark.connect.grpc.binding.address": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.host": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "FATAL",
    # The default catalog forgets its tables when Spark stops.
    "spark.sql.catalogImplementation": "hive",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.pipelines.maxFlowRetryAttempts": "0",
    # For small data: few tasks, and a JVM that starts quickly.
    "spark.sql.shuffle.partitions": "2",
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
}


def ordered_specs(folder):
    """Each pipeline's spec file by its name, producers first."""
    specs, reads, writers = {}, {}, {}
    for path in sorted(folder.glob("*/spark-pipeline.yml")):
        spec = yaml.safe_load(path.read_text(encoding="utf-8"))
        name, settings = spec["name"], spec["configuration"]
        specs[name], reads[name] = path, json.loads(settings["lhp.reads"])
        for table in json.loads(settings["lhp.writes"]):
            writers.setdefault(table, []).append(name)
    producers = {
        name: [writer for table in tables for writer in writers.get(table, [])]
        for name, tables in reads.items()
    }
    try:
        order = graphlib.TopologicalSorter(producers).static_order()
        return {name: specs[name] for name in order}
    except graphlib.CycleError as error:
        sys.exit(f"Pipelines read from one another: {' -> '.join(error.args[1])}")


@contextlib.contextmanager
def local_spark(settings):
    """Starts a Spark Connect server that only this machine can reach, and gives its URL."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    os.environ["SPARK_CONNECT_AUTHENTICATE_TOKEN"] = secrets.token_hex()
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    settings = {**LOCAL_SETTINGS, "spark.connect.grpc.binding.port": port, **settings}
    server = SparkSession.builder.config(map=settings).getOrCreate()
    try:
        yield f"sc://localhost:{port}"
    finally:
        server.stop()


def run_pipeline(spec, url, full_refresh):
    """Does what `spark-pipelines run` does, but on a Spark that is running already."""
    command = [sys.executable, "-m", "pyspark.pipelines.cli", "run", "--spec", spec]
    flags = ["--full-refresh-all"] if full_refresh else []
    environment = {**os.environ, "SPARK_REMOTE": url}
    return subprocess.run(command + flags, env=environment).returncode == 0


def show(tables, url):
    from pyspark.errors import AnalysisException
    from pyspark.sql.connect.session import SparkSession as Client

    spark = Client.builder.remote(url).create()
    try:
        for table in tables:
            print(table)
            spark.table(table).show(truncate=False)
    except AnalysisException as error:
        sys.exit(error.getMessage())
    finally:
        spark.stop()


def parse_arguments(pipelines):
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("pipelines", nargs="*", metavar="PIPELINE", help="run only these")
    add("--full-refresh", action="store_true", help="empty the tables, and start again")
    add("--show", action="append", metavar="TABLE", help="print its rows afterwards")
    add("--remote", metavar="URL", help="a Spark Connect server: sc://host:15002")
    add("--conf", action="append", metavar="KEY=VALUE", help="for the local Spark")
    parser.set_defaults(conf=[], remote=os.environ.get("SPARK_REMOTE"))
    arguments = parser.parse_args()
    for name in arguments.pipelines:
        if name not in pipelines:
            parser.error(f"no pipeline {name}; there are {', '.join(pipelines)}")
    if not all("=" in setting for setting in arguments.conf):
        parser.error("--conf takes KEY=VALUE")
    if arguments.conf and arguments.remote:
        parser.error("--conf sets up the local Spark, and cannot change a remote one")
    return arguments


def main():
    specs = ordered_specs(Path(__file__).parent)
    arguments = parse_arguments(specs)
    settings = dict(setting.split("=", 1) for setting in arguments.conf)
    with contextlib.ExitStack() as stack:
        url = arguments.remote or stack.enter_context(local_spark(settings))
        for name, spec in specs.items():
            if name in (arguments.pipelines or specs):
                print(f"==> {name}", flush=True)
                if not run_pipeline(spec, url, arguments.full_refresh):
                    sys.exit(f"The pipeline {name} failed.")
        if arguments.show:
            show(arguments.show, url)


if __name__ == "__main__":
    main()
