import { addTo } from "../data/collections.ts";
import { byCodePoint } from "../data/words.ts";
import type { Table } from "../lineage/dataflow.ts";
import { normalName } from "../lineage/names.ts";
import { withConsequences } from "./consequences.ts";
import { type Change, changeOf, SEVERITIES, type Verdict } from "./finding.ts";
import { flowVerdicts } from "./flows.ts";
import { removedPipeline, settingsVerdicts } from "./pipelines.ts";
import { tableVerdicts } from "./tables.ts";
import {
  type Compiled,
  type Destination,
  type PipelineVersion,
  sourcesOf,
  type Version,
  versionOf,
} from "./version.ts";

type TableVersion = Destination<Table>;

/** What deploying `next` over `deployed` would do to the data, worst first. It compares models, never printed code. */
export function compareVersions(deployed: Compiled, next: Compiled): Change[] {
  const [before, after] = [versionOf(deployed), versionOf(next)];
  const newcomers = new Newcomers(before, after);
  const changes: Change[][] = [];
  const lost: TableVersion[] = [];
  const successors = new Set<PipelineVersion | undefined>();
  for (const [key, old] of before) {
    const current = after.get(key);
    // A resource's key keeps the case of the pipeline's name, so to Databricks another case is another pipeline.
    if (current?.name !== old.name) {
      const successor = current ?? newcomers.successorOf(old);
      successors.add(successor);
      changes.push([aboutPipeline(old, removedPipeline(old, successor))]);
      continue;
    }
    const settings = settingsVerdicts(old, current);
    changes.push(settings.map((verdict) => aboutPipeline(current, verdict)));
    if (settings.some(({ code }) => code === "LHP-CHG-021")) {
      successors.add(current);
      continue;
    }
    for (const [name, table] of old.tables) {
      const kept = current.tables.get(name);
      if (kept) changes.push(tableVerdicts(table, kept).map((verdict) => about(kept, verdict)));
      else lost.push(table);
    }
    changes.push(sinkChanges(old, current));
  }
  changes.push(lost.map((table) => lostTable(table, newcomers, after)));
  for (const [key, pipeline] of after) {
    if (successors.has(pipeline)) continue;
    if (!before.has(key)) changes.push([aboutPipeline(pipeline, { ...NEW, after: "a new pipeline" })]);
    else
      changes.push(
        [...pipeline.tables.values()]
          .filter((table) => newcomers.has(table))
          .map((table) => about(table, { ...NEW, after: "a new table" })),
      );
  }
  return withConsequences(changes.flat(), before, after).sort(worstFirst);
}

const NEW = { code: "LHP-CHG-031", severity: "safe" } as const;

function about({ pipeline, name, definition: { action } }: Destination, verdict: Verdict): Change {
  const site = verdict.site ?? action.origin.site(["write_target", action.variant === "sink" ? "sink_name" : "table"]);
  return changeOf({ pipeline, name, site }, verdict);
}

function aboutPipeline({ name, dataflow }: PipelineVersion, verdict: Verdict): Change {
  return changeOf({ pipeline: name, name, site: dataflow.pipeline.flowgroups[0]?.origin.site(["pipeline"]) }, verdict);
}

/** The tables that only the new version has, each of which may be an old one under another name. */
class Newcomers {
  private readonly unclaimed = new Set<TableVersion>();
  private readonly byLikeness = new Map<string, TableVersion[]>();
  private readonly byName = new Map<string, TableVersion>();

  constructor(
    private readonly before: Version,
    private readonly after: Version,
  ) {
    const oldNames = new Set([...before.values()].flatMap(({ tables }) => [...tables.keys()]));
    for (const [name, table] of [...after.values()].flatMap(({ tables }) => [...tables])) {
      this.byName.set(name, table);
      if (oldNames.has(name)) continue;
      this.unclaimed.add(table);
      for (const likeness of likenesses(table)) addTo(this.byLikeness, likeness, table);
    }
  }

  has(table: TableVersion): boolean {
    return this.unclaimed.has(table);
  }

  /** The table of that name in the new version, in whichever pipeline. */
  namesake(old: TableVersion): TableVersion | undefined {
    return this.byName.get(normalName(old.name));
  }

  claim(old: TableVersion): TableVersion | undefined {
    for (const likeness of likenesses(old)) {
      const candidates = this.byLikeness.get(likeness) ?? [];
      for (let table = candidates.shift(); table; table = candidates.shift())
        if (this.unclaimed.delete(table)) return table;
    }
    return undefined;
  }

  successorOf({ tables }: PipelineVersion): PipelineVersion | undefined {
    const heirs = [...tables.values()].map((table) => normalName(this.namesake(table)?.pipeline ?? ""));
    return this.after.get(heirs.find((name) => this.after.has(name) && !this.before.has(name)) ?? "");
  }
}

/** What a renamed table still has in common with its former self, the surest sign first. */
function likenesses(table: TableVersion): string[] {
  const { kind } = table.definition;
  const [bareName, sources] = [normalName(table.name).split(".").at(-1), sourcesOf(table)];
  const signs = [
    ["name and sources", bareName, sources],
    ["pipeline and name", table.pipeline, bareName],
    ["pipeline and sources", table.pipeline, sources],
  ];
  return [...signs, ...(sources ? [["sources", sources]] : [])].map((sign) => JSON.stringify([kind, ...sign]));
}

function lostTable(old: TableVersion, newcomers: Newcomers, after: Version): Change {
  const moved = newcomers.namesake(old);
  if (moved)
    return about(moved, { code: "LHP-CHG-012", severity: "review", before: old.pipeline, after: moved.pipeline });
  const isStreaming = old.definition.kind === "streaming_table";
  const renamed = newcomers.claim(old);
  if (renamed) {
    return about(renamed, {
      code: "LHP-CHG-011",
      severity: isStreaming ? "data-loss" : "review",
      target: old.name,
      before: old.name,
      after: renamed.name,
    });
  }
  const drops = after.get(normalName(old.pipeline))?.dataflow.configuration("pipelines.dropInactiveTables") === "true";
  return about(old, {
    code: "LHP-CHG-010",
    severity: drops && isStreaming ? "data-loss" : "review",
    before: old.name,
    remarks: drops ? ["The pipeline sets `pipelines.dropInactiveTables`, so the table is dropped."] : [],
    isSiteInBase: true,
  });
}

function sinkChanges(old: PipelineVersion, current: PipelineVersion): Change[] {
  // A sink that keeps its name but writes elsewhere keeps its flows, and so its checkpoints.
  const byName = new Map(
    [...old.sinks].filter(([place]) => !current.sinks.has(place)).map(([, sink]) => [normalName(sink.name), sink]),
  );
  const changes = [...current.sinks].flatMap(([place, sink]) => {
    const former = old.sinks.get(place) ?? byName.get(normalName(sink.name));
    if (!old.sinks.has(place)) byName.delete(normalName(sink.name));
    if (!former) return about(sink, { ...NEW, after: "a new sink" });
    const verdicts = flowVerdicts(former.feeds, sink.feeds);
    if (!old.sinks.has(place)) verdicts.push({ code: "LHP-CHG-030", severity: "safe", after: place });
    return verdicts.map((verdict) => about(sink, verdict));
  });
  return [
    ...changes,
    ...[...byName.values()].flatMap((sink) => flowVerdicts(sink.feeds, []).map((verdict) => about(sink, verdict))),
  ];
}

function worstFirst(left: Change, right: Change): number {
  return (
    SEVERITIES.indexOf(right.severity) - SEVERITIES.indexOf(left.severity) ||
    byCodePoint(left.pipeline, right.pipeline) ||
    byCodePoint(left.target, right.target) ||
    byCodePoint(left.code, right.code)
  );
}
