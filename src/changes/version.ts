import { addTo } from "../data/collections.ts";
import type { Mapping } from "../data/value.ts";
import { Dataflow, isTable, type Reader, type Table } from "../lineage/dataflow.ts";
import { normalName } from "../lineage/names.ts";
import type { Flow, Pipeline, Quarantine, Sink } from "../model/model.ts";
import { isFlow, quarantineNames } from "../model/walk.ts";
import { asText } from "../schema/fields.ts";
import { type FlowPath, inputsText, pathOf } from "./flow-path.ts";

/** What is compared of a compiled project. */
export type Compiled = { pipelines: Pipeline[]; settings: ReadonlyMap<string, Mapping> };

/** A flow, or the query of a materialized view. A quarantine stands for its flow into the dead-letter table. */
export type Feed = { name: string; definition: Flow | Table | Quarantine; path: FlowPath; dataflow: Dataflow };

/** What flows lead into. */
export type Destination<Definition = Table | Sink | Quarantine> = {
  pipeline: string;
  name: string;
  definition: Definition;
  feeds: Feed[];
  dataflow: Dataflow;
};

export type PipelineVersion = {
  name: string;
  dataflow: Dataflow;
  /** By normal name. */
  tables: Map<string, Destination<Table>>;
  /** By where they write, since a sink's name is not what holds its rows. */
  sinks: Map<string, Destination>;
};

/** One version of a project, by the normal names of its pipelines. */
export type Version = Map<string, PipelineVersion>;

export function versionOf({ pipelines, settings }: Compiled): Version {
  return new Map(
    pipelines.map((pipeline) => [
      normalName(pipeline.name),
      pipelineVersion(new Dataflow(pipeline, settings.get(pipeline.name))),
    ]),
  );
}

/** Equal for tables that are filled from the same places. */
export function sourcesOf({ feeds }: Destination): string {
  return feeds
    .map(({ path }) => inputsText(path))
    .sort()
    .join("\n");
}

function pipelineVersion(dataflow: Dataflow): PipelineVersion {
  const { name: pipeline } = dataflow.pipeline;
  const feeds = new Map<string, Feed[]>();
  const feedOf = (name: string, definition: Feed["definition"], reader: Reader): Feed => ({
    name,
    definition,
    path: pathOf(reader, dataflow),
    dataflow,
  });
  for (const reader of dataflow.readers) {
    const { definition } = reader;
    if (definition.kind === "materialized_view")
      addTo(feeds, normalName(definition.name), feedOf(definition.name, definition, reader));
    // Databricks names a flow that has no name after its table.
    else if (isFlow(definition))
      addTo(
        feeds,
        normalName(definition.target),
        feedOf("name" in definition ? definition.name : definition.target, definition, reader),
      );
  }
  const version: PipelineVersion = { name: pipeline, dataflow, tables: new Map(), sinks: new Map() };
  const addSink = (place: string, sink: Destination) => {
    const known = version.sinks.get(place);
    version.sinks.set(place, known ? { ...known, feeds: [...known.feeds, ...sink.feeds] } : sink);
  };
  for (const reader of dataflow.readers) {
    const { definition } = reader;
    if (isTable(definition) || definition.kind === "sink") {
      const key = normalName(definition.name);
      const destination = { pipeline, name: definition.name, feeds: feeds.get(key) ?? [], dataflow };
      if (definition.kind === "sink") addSink(placeOf(definition), { ...destination, definition });
      else version.tables.set(key, { ...destination, definition });
    } else if (definition.kind === "quarantine") {
      const feed = feedOf(quarantineNames(definition.source).quarantineFlow, definition, reader);
      const name = definition.deadLetterTable;
      addSink(`dead letters ${normalName(name)}`, { pipeline, name, definition, feeds: [feed], dataflow });
    }
  }
  return version;
}

function placeOf(sink: Sink): string {
  if (sink.type === "foreachbatch") return "batch handler";
  if (sink.type === "custom") return `data sink ${sink.dataSource.name}`;
  const { tableName, path, topic, "kafka.bootstrap.servers": servers } = sink.options;
  return sink.type === "kafka"
    ? `Kafka ${asText(topic)} on ${asText(servers)}`
    : `delta ${asText(path) ?? normalName(asText(tableName) ?? "")}`;
}
