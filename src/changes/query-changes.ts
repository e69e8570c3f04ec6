import type { Site } from "../diagnostics/place.ts";
import { isLocal, type Reader } from "../lineage/dataflow.ts";
import type { Definition } from "../model/model.ts";
import { queryOf, symbolOf } from "../model/walk.ts";
import { tokenizeSql } from "../sql/tokens.ts";
import type { FlowPath } from "./flow-path.ts";

/** What can differ between two versions of a flow, the most telling first. Names of views and actions are no part of it. */
const ASPECTS = ["python", "query", "rules", "pace"] as const;
type Aspect = (typeof ASPECTS)[number];

export type QueryChange = { aspect: Aspect; before: string | null; after: string | null; site: Site };

type Side = { path: FlowPath };
type Part = { key: string; shown: string; reader: Reader };

const RATE_LIMIT = /^(?:cloudFiles\.)?(?:max\w+PerTrigger|minOffsetsPerTrigger|maxTriggerDelay|minPartitions)$/i;
const STATEFUL = /\b(?:GROUP BY|DISTINCT|JOIN|OVER|WATERMARK)\b/i;
const LONGEST_SHOWN = 300;

/** The most telling difference between two versions of a flow, if there is any. */
export function queryChange(before: Side, after: Side): QueryChange | undefined {
  const [oldParts, newParts] = [partsOf(before), partsOf(after)];
  for (const aspect of ASPECTS) {
    const [olds, news] = [oldParts[aspect], newParts[aspect]];
    const length = Math.max(olds.length, news.length);
    // From the load downwards, so that a step added near the end does not make every step look changed.
    for (let back = 1; back <= length; back++) {
      const [old, current] = [olds[olds.length - back], news[news.length - back]];
      if (old?.key === current?.key) continue;
      const { origin } = (current?.reader ?? (after.path.readers[0] as Reader)).definition.action;
      return { aspect, before: shortened(old?.shown), after: shortened(current?.shown), site: origin.site(["name"]) };
    }
  }
  return undefined;
}

/** Whether any SQL on the way keeps state from one batch to the next. */
export function isStateful({ readers }: FlowPath): boolean {
  return readers.some(({ definition }) => {
    const read = queryOf(definition)?.read;
    return read?.kind === "sql" && STATEFUL.test(sqlWords(read.sql, false));
  });
}

function partsOf({ path }: Side): Record<Aspect, Part[]> {
  const parts: Record<Aspect, Part[]> = { python: [], query: [], rules: [], pace: [] };
  for (const reader of path.readers) {
    const { definition } = reader;
    const add = (aspect: Aspect, shown: string, key = shown) => parts[aspect].push({ key, shown, reader });
    const query = queryOf(definition);
    const read = query?.read;
    const symbol = symbolOf(definition);
    if (symbol) {
      const parameters =
        read?.kind === "function"
          ? read.parameters
          : definition.kind === "snapshot_flow" && typeof definition.source !== "string"
            ? definition.source.parameters
            : {};
      const texts = symbol.module.copies.map(({ text }) => text);
      add("python", `${symbol.name} in ${symbol.module.copies[0]?.source}`, json([symbol.name, texts, parameters]));
    }
    if (read?.kind === "sql")
      add("query", sqlWords(read.sql, true), sqlWords(withoutViewNames(read.sql, reader, path), true));
    for (const step of definition.kind === "quarantine" ? definition.steps : (query?.steps ?? [])) {
      if (step.kind === "metadata")
        add("rules", step.columns.map(({ name, expression }) => `${name} = ${expression}`).join(", "));
      else if (step.kind !== "require_column") add("query", json(step));
    }
    for (const [key, value] of read && "options" in read ? [...(read.options ?? [])].sort() : []) {
      add(RATE_LIMIT.test(key) ? "pace" : "rules", `${key} = ${json(value)}`);
    }
    for (const rule of rulesOf(definition)) add("rules", rule);
  }
  return parts;
}

function rulesOf(definition: Definition): string[] {
  if (definition.kind === "cdc_flow") {
    const { columns, exceptColumns, ignoreNullUpdates, applyAsDeletes, applyAsTruncates } = definition;
    return [json({ columns, exceptColumns, ignoreNullUpdates, applyAsDeletes, applyAsTruncates })];
  }
  const read = queryOf(definition)?.read;
  const expectations =
    definition.kind === "quarantine" ? definition.rules : "expectations" in definition ? definition.expectations : [];
  const rules = expectations.map(({ action, condition }) => `expect ${condition}, or ${action}`);
  return read?.kind === "format" && read.schema ? [...rules, `schema ${json(read.schema)}`] : rules;
}

/** Each view is called by its place on the path, so that renaming one changes nothing. */
function withoutViewNames(sql: string, reader: Reader, path: FlowPath): string {
  let result = "";
  let position = 0;
  for (const { dataset: view, inSql } of reader.reads) {
    if (!inSql || inSql.start < position || !view || !isLocal(view.definition)) continue;
    result += `${sql.slice(position, inSql.start)}view_${path.readers.indexOf(view) - path.readers.indexOf(reader)}`;
    position = inSql.end;
  }
  return result + sql.slice(position);
}

/** SQL on one line, without its comments. */
function sqlWords(sql: string, withLiterals: boolean): string {
  const tokens = tokenizeSql(sql);
  if (!Array.isArray(tokens)) return sql;
  const kept = withLiterals ? tokens : tokens.filter(({ kind }) => kind === "word");
  const needsSpace = (index: number) =>
    index > 0 &&
    !/[(.]/.test(sql[kept[index - 1]?.start ?? 0] ?? "") &&
    !/[(),.]/.test(sql[kept[index]?.start ?? 0] ?? "");
  return kept.map(({ start, end }, index) => (needsSpace(index) ? " " : "") + sql.slice(start, end)).join("");
}

export function json(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) =>
    typeof part === "bigint" ? String(part) : part instanceof Map ? [...part] : part,
  );
}

function shortened(text: string | undefined): string | null {
  return text === undefined ? null : text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}
