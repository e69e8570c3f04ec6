import type { KeyPath } from "../data/value.ts";
import type { Table } from "../lineage/dataflow.ts";
import { normalName } from "../lineage/names.ts";
import { type ColumnChange, ddlChanges, transformChanges } from "./columns.ts";
import type { Verdict } from "./finding.ts";
import { inputsText } from "./flow-path.ts";
import { flowVerdicts } from "./flows.ts";
import { json, queryChange } from "./query-changes.ts";
import type { Destination, Feed } from "./version.ts";

type TableVersion = Destination<Table>;

const TYPE_NAMES = { streaming_table: "streaming table", materialized_view: "materialized view" };

/** What becomes of a table that one pipeline has in both versions, and of its flows. */
export function tableVerdicts(before: TableVersion, after: TableVersion): Verdict[] {
  const [old, table] = [before.definition, after.definition];
  const at = (...path: KeyPath) => table.action.origin.site(["write_target", ...path]);
  if (old.kind !== table.kind) {
    const severity = old.kind === "streaming_table" ? "data-loss" : "full-refresh";
    return [
      { code: "LHP-CHG-013", severity, before: TYPE_NAMES[old.kind], after: TYPE_NAMES[table.kind], site: at("type") },
    ];
  }
  if (old.kind === "streaming_table" && table.kind === "streaming_table" && old.mode !== table.mode) {
    return [{ code: "LHP-CHG-014", severity: "full-refresh", before: old.mode, after: table.mode, site: at("mode") }];
  }
  const verdicts: Verdict[] = [];
  const compare = (describe: (version: TableVersion) => string, verdict: () => Verdict) => {
    const [was, is] = [describe(before), describe(after)];
    if (was !== is) verdicts.push({ before: was || null, after: is || null, ...verdict() });
  };
  compare(partitioning, () => ({ code: "LHP-CHG-017", severity: "full-refresh", site: at("partition_columns") }));
  if (table.kind === "materialized_view")
    return [...verdicts, ...viewVerdicts(before, after), ...settingVerdicts(old, table)];
  const inMode = () => ({ flows: after.feeds.map(({ name }) => name), site: at(`${table.mode}_config`) });
  compare(matching, () => ({ code: "LHP-CHG-015", severity: "full-refresh", ...inMode() }));
  compare(sequencing, () => ({ code: "LHP-CHG-016", severity: "review", ...inMode() }));
  const columns = columnVerdicts(before, after);
  // A column finding already says what the changed query does.
  const explained = new Set(columns.flatMap(({ flows = [] }) => flows));
  const flows = flowVerdicts(before.feeds, after.feeds).filter(
    ({ code, flows = [] }) => code !== "LHP-CHG-030" || !explained.has(flows[0] ?? ""),
  );
  if (columns.length === 0)
    compare(
      ({ definition }) => definition.settings.schema ?? "",
      () => ({ code: "LHP-CHG-030", severity: "safe", site: at("table_schema") }),
    );
  return [...verdicts, ...columns, ...flows, ...settingVerdicts(old, table)];
}

function names(columns: readonly string[] = []): string {
  return columns.map(normalName).join(", ");
}

function partitioning({ definition }: TableVersion): string {
  return names(definition.settings.partitionColumns);
}

/** How rows are matched. The flows of a table agree on that, so the first speaks for all. */
function matching({ feeds }: TableVersion): string {
  const flow = feeds[0]?.definition;
  if (flow?.kind === "replace_flow") return `keys ${names(flow.replaceUsing.toSorted())}`;
  if (flow?.kind !== "cdc_flow" && flow?.kind !== "snapshot_flow") return "";
  const lists = { keys: flow.keys, "history of": flow.trackHistory, "history except": flow.trackHistoryExcept };
  const given = Object.entries(lists).filter(([, columns]) => columns?.length);
  return [
    `SCD type ${flow.scdType}`,
    ...given.map(([label, columns]) => `${label} ${names(columns?.map(normalName).sort())}`),
  ].join("; ");
}

function sequencing({ feeds }: TableVersion): string {
  const flow = feeds[0]?.definition;
  if (flow?.kind !== "cdc_flow" && flow?.kind !== "replace_flow") return "";
  return Array.isArray(flow.sequenceBy) ? `struct(${names(flow.sequenceBy)})` : normalName(flow.sequenceBy);
}

function columnVerdicts(before: TableVersion, after: TableVersion): Verdict[] {
  const verdict = (changes: ColumnChange[], rest: Partial<Verdict>): Verdict[] => {
    if (changes.length === 0) return [];
    const [was, is] = [
      changes.map((change) => change.before),
      changes.map((change) => change.after ?? `no ${change.before.split(" ")[0]}`),
    ];
    return [{ code: "LHP-CHG-018", severity: "full-refresh", before: was.join(", "), after: is.join(", "), ...rest }];
  };
  const table = after.definition;
  const declared = ddlChanges(before.definition.settings.schema, table.settings.schema);
  if (declared.length > 0)
    return verdict(declared, { site: table.action.origin.site(["write_target", "table_schema"]) });
  const olds = new Map(before.feeds.map((feed) => [normalName(feed.name), feed]));
  return after.feeds.flatMap((feed) => {
    const old =
      olds.get(normalName(feed.name)) ??
      (before.feeds.length === 1 && after.feeds.length === 1 ? before.feeds[0] : undefined);
    const changes = old ? transformChanges(old, feed) : [];
    return changes.length > 0 ? verdict(changes, { flows: [feed.name], site: transformSite(feed) }) : [];
  });
}

function transformSite({ path, definition }: Feed) {
  const transform =
    path.readers.find((reader) => reader.definition.action.variant === "schema")?.definition ?? definition;
  return transform.action.origin.site(["name"]);
}

function viewVerdicts({ feeds: [old] }: TableVersion, { feeds: [feed] }: TableVersion): Verdict[] {
  if (!old || !feed) return [];
  const [before, after] = [inputsText(old.path), inputsText(feed.path)];
  const { aspect: _, ...facts } = queryChange(old, feed) ?? { aspect: undefined, before, after };
  return facts.before === facts.after && !("site" in facts)
    ? []
    : [{ code: "LHP-CHG-031", severity: "safe", ...facts }];
}

function settingVerdicts(old: Table, table: Table): Verdict[] {
  const harmless = ({ settings: { schema, partitionColumns: _, ...settings }, tags, kind }: Table) =>
    new Map(
      Object.entries({ ...settings, tags, schema: kind === "materialized_view" ? schema : undefined }).map(
        ([key, value]) => [key, json(value)],
      ),
    );
  const [was, is] = [harmless(old), harmless(table)];
  const changed = [...new Set([...was.keys(), ...is.keys()])].filter((key) => was.get(key) !== is.get(key));
  const shown = (values: typeof was) =>
    changed.flatMap((key) => (values.get(key) ? `${key} ${values.get(key)}` : [])).join("; ") || null;
  return changed.length > 0 ? [{ code: "LHP-CHG-031", severity: "safe", before: shown(was), after: shown(is) }] : [];
}
