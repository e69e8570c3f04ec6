import { isMapping } from "../../data/value.ts";
import type { Site } from "../../diagnostics/place.ts";
import type { Environment } from "../../expand/environment.ts";
import { mapMapping } from "../../expand/walk.ts";
import type { Dataflow, Reader } from "../../lineage/dataflow.ts";
import type { Author } from "../../model/model.ts";
import { queryOf } from "../../model/walk.ts";
import { type Findings, querySite } from "./findings.ts";

const LOOKUP = /\$?\{([\p{L}\p{N}_]+)\[[^\]{}]*\][^{}]*\}|\$\{([\p{L}\p{N}_]+)\.[^{}]+\}/gu;

/** `${name[key]}` looks like a way into a mapping of the substitutions, but reaches Spark as it is. */
export function checkLookups({ readers }: Dataflow, { collections, file }: Environment, findings: Findings): void {
  if (collections.size === 0) return;
  const search = (text: string, reader: Reader, site: (excerpt: string) => Site) => {
    for (const [written, indexed, dotted] of text.matchAll(LOOKUP)) {
      const name = indexed ?? dotted ?? "";
      if (!isMapping(collections.get(name))) continue;
      findings.add(reader, {
        code: "LHP-RUN-016",
        certain: true,
        message: `\`${written}\` in \`${reader.definition.action.name}\` stays as text, since a token cannot look into a mapping`,
        site: site(written),
        help: `Give the value a token of its own in ${file}, beside \`${name}\`, and use that.`,
      });
    }
    return text;
  };
  let previous: Author | undefined;
  for (const reader of readers) {
    const { action } = reader.definition;
    const read = queryOf(reader.definition)?.read;
    if (read?.kind === "sql" && read.file !== undefined)
      search(read.sql, reader, (excerpt) => querySite(reader, excerpt));
    if (action === previous) continue;
    previous = action;
    // In a description it does no harm, and in a batch handler it may be Python's own.
    const isExempt = (path: readonly unknown[]) => path[0] === "description" || path[1] === "batch_handler";
    mapMapping(
      action.fields,
      {
        text: (text, path) =>
          isExempt(path) ? text : search(text, reader, (excerpt) => ({ ...action.origin.site([...path]), excerpt })),
      },
      [],
    );
  }
}
