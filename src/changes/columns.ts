import { normalName } from "../lineage/names.ts";
import type { Step } from "../model/query.ts";
import { queryOf } from "../model/walk.ts";
import { tokenizeSql } from "../sql/tokens.ts";
import type { Feed } from "./version.ts";

/** A declared column that the stored rows no longer fit. */
export type ColumnChange = { before: string; after: string | null };

const SYNONYMS: Record<string, string> = {
  integer: "int",
  long: "bigint",
  short: "smallint",
  byte: "tinyint",
  real: "float",
  dec: "decimal",
  numeric: "decimal",
  timestamp_ltz: "timestamp",
};
const AFTER_TYPE = /^(?:not|null|comment|generated|default|constraint|primary|references|mask)$/i;
const CONSTRAINT = /^(?:constraint|primary|foreign)$/i;

function typeKey(type: string): string {
  return type
    .toLowerCase()
    .replace(/\w+/g, (word) => (Object.hasOwn(SYNONYMS, word) ? (SYNONYMS[word] ?? word) : word))
    .replace(/[\s:`]/g, "");
}

/** With no `table_schema` on either side, nothing is declared that could be compared. */
export function ddlChanges(before: string | undefined, after: string | undefined): ColumnChange[] {
  if (!before || !after || before === after) return [];
  const columns = ddlColumns(after);
  return [...ddlColumns(before)].flatMap(([name, type]) => {
    const newType = columns.get(name);
    return newType !== undefined && typeKey(newType) === typeKey(type)
      ? []
      : { before: `${name} ${type}`, after: newType === undefined ? null : `${name} ${newType}` };
  });
}

function ddlColumns(ddl: string): Map<string, string> {
  const columns = new Map<string, string>();
  const closed = `${ddl}\n,`;
  const tokens = tokenizeSql(closed);
  let column: { name: string; typeStart: number; typeEnd?: number } | undefined;
  let depth = 0;
  for (const { start, end } of Array.isArray(tokens) ? tokens : []) {
    const text = closed.slice(start, end);
    if (!column) column = { name: text, typeStart: end };
    else if (depth === 0 && text === ",") {
      if (!CONSTRAINT.test(column.name))
        columns.set(normalName(column.name), ddl.slice(column.typeStart, column.typeEnd ?? start).trim());
      column = undefined;
    } else if (depth === 0 && AFTER_TYPE.test(text)) column.typeEnd ??= start;
    // After the type, `<` compares.
    else if (text === "(" || (text === "<" && column.typeEnd === undefined)) depth++;
    else if (text === ")" || (text === ">" && column.typeEnd === undefined)) depth--;
  }
  return columns;
}

type Declared = { columns: Map<string, { from?: string; type?: string }>; isStrict: boolean };

/** What the schema transforms on the way to a table no longer give as they did. */
export function transformChanges(before: Feed, after: Feed): ColumnChange[] {
  const [old, current] = [declaredBy(before), declaredBy(after)];
  const changes: ColumnChange[] = [];
  for (const [name, { from, type }] of old.columns) {
    const column = current.columns.get(name);
    const shown = (given?: string) => (given ? `${name} ${given}` : name);
    if (!column && (from || current.isStrict)) changes.push({ before: shown(type), after: null });
    else if (typeKey(column?.type ?? "") !== typeKey(type ?? ""))
      changes.push({ before: shown(type), after: shown(column?.type) });
  }
  // A permissive transform let through columns that it did not name.
  if (old.isStrict) return changes;
  const renamedBefore = new Set([...old.columns.values()].map(({ from }) => from));
  for (const [name, { from }] of current.columns) {
    if (from && from !== name && !old.columns.has(name) && !renamedBefore.has(from))
      changes.push({ before: from, after: name });
  }
  if (current.isStrict) changes.push({ before: "every column of the source", after: "only the listed columns" });
  return changes;
}

function declaredBy({ path }: Feed): Declared {
  const declared: Declared = { columns: new Map(), isStrict: false };
  const transforms = path.readers.filter(({ definition }) => definition.action.variant === "schema").reverse();
  for (const step of transforms.flatMap(({ definition }) => queryOf(definition)?.steps ?? [])) apply(step, declared);
  return declared;
}

function apply(step: Step, declared: Declared): void {
  const { columns } = declared;
  if (step.kind === "rename") {
    const from = normalName(step.from);
    const column = columns.get(from);
    columns.delete(from);
    columns.set(normalName(step.to), { from: column?.from ?? from, type: column?.type });
  } else if (step.kind === "cast") {
    columns.set(normalName(step.column), { ...columns.get(normalName(step.column)), type: step.type });
  } else if (step.kind === "select") {
    declared.columns = new Map(step.columns.map(normalName).map((name) => [name, columns.get(name) ?? {}]));
    declared.isStrict = true;
  }
}
