import type { Check } from "./common.ts";

type Match = {
  source: string;
  other: string;
  /** Each column of the source, with the column of the other table that must equal it. */
  pairs: [string, string][];
  /** Columns of the other table that may not be NULL. */
  filled?: string[];
};

/** Marks each source row with whether the other table has a match. A join would repeat the row for every match. */
export function matchCheck(name: string, { source, other, pairs, filled = [] }: Match): Check {
  const conditions = [
    ...pairs.map(([own, theirs]) => `_lhp_other.${theirs} = _lhp_source.${own}`),
    ...filled.map((column) => `_lhp_other.${column} IS NOT NULL`),
  ];
  const query = [
    "SELECT",
    "  _lhp_source.*,",
    "  EXISTS (",
    `    SELECT 1 FROM ${other} AS _lhp_other`,
    `    WHERE ${conditions.join("\n      AND ")}`,
    "  ) AS _lhp_matched",
    `FROM ${source} AS _lhp_source`,
  ];
  return { name, query, condition: "_lhp_matched" };
}
