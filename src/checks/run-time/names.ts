import { namesIn } from "../../actions/action-graph.ts";
import { lazy } from "../../data/collections.ts";
import { closest } from "../../data/words.ts";
import { type Dataflow, isLocal, isTable, type Reader } from "../../lineage/dataflow.ts";
import { normalName } from "../../lineage/names.ts";
import type { Author, Pipeline } from "../../model/model.ts";
import { definitionsOf, isFlow } from "../../model/walk.ts";
import { definedNote, type Findings, nameSite, sourceSite } from "./findings.ts";

/** Views, tables and flows need names of their own within a pipeline. */
export function checkRepeatedNames({ readers, datasets }: Dataflow, findings: Findings): void {
  const flows = new Map<string, Reader>();
  for (const reader of readers) {
    const { definition } = reader;
    if (definition.kind === "sink" || definition.kind === "snapshot_flow") continue;
    const key = normalName(definition.name);
    const first = (isFlow(definition) ? flows : datasets).get(key);
    if (!first) flows.set(key, reader);
    else if (first !== reader)
      (isFlow(definition) ? reportFlow : reportDataset)(reader, first, definition.name, findings);
  }
}

function reportDataset(reader: Reader, first: Reader, name: string, findings: Findings): void {
  const firstName = "name" in first.definition ? first.definition.name : name;
  findings.add(reader, {
    code: "LHP-RUN-005",
    certain: firstName === name,
    message:
      firstName === name
        ? `\`${name}\` is defined twice in the pipeline`
        : `\`${name}\` differs from \`${firstName}\` only in case`,
    site: nameSite(reader),
    notes: [definedNote(first, firstName)],
    help: "Rename one of them. All the flowgroups of a pipeline share one set of names.",
  });
}

function reportFlow(reader: Reader, first: Reader, name: string, findings: Findings): void {
  const isSink = reader.definition.action.variant === "sink";
  const site = (flow: Reader) =>
    flow.definition.action.variant === "sink" ? nameSite(flow) : flow.definition.action.origin.site(["name"]);
  findings.add(reader, {
    code: "LHP-RUN-006",
    certain: true,
    message: `two flows of the pipeline are named \`${name}\``,
    site: site(reader),
    notes: [definedNote(first, name, site(first))],
    help: `A flow is named after its ${isSink ? "sink" : "write action"}. Rename the one that has not run yet, since a checkpoint is kept under that name.`,
  });
}

/** A one-part `source` should be something that the pipeline defines. */
export function checkSources(dataflow: Dataflow, all: readonly Pipeline[], findings: Findings): void {
  const bareTableNames = lazy(
    () =>
      new Set(
        dataflow.readers.flatMap(({ definition }) =>
          isTable(definition) ? (normalName(definition.name).split(".").at(-1) ?? []) : [],
        ),
      ),
  );
  let previous: Author | undefined;
  for (const reader of dataflow.readers) {
    const { action } = reader.definition;
    // An action's flows stand together, after the table that it creates.
    if (action === previous || reader.definition.kind === "streaming_table" || reader.definition.kind === "sink")
      continue;
    previous = action;
    for (const name of declaredSources(reader)) {
      if (name.includes(".") || dataflow.find(name) || bareTableNames().has(normalName(name))) continue;
      findings.add(reader, {
        code: "LHP-RUN-012",
        certain: false,
        message: `\`${action.name}\` reads \`${name}\`, which is no view or table of the pipeline`,
        site: sourceSite(action, name),
        help: findings.mayGuess() ? guess(name, dataflow, all) : undefined,
      });
    }
  }
}

/** The names in an action's `source`. For SQL they are what the query is said to read. */
export function declaredSources({ definition, reads, sql }: Reader): string[] {
  const { action } = definition;
  if (sql === undefined) return reads.map(({ name }) => name);
  return action.type === "load" ? [] : namesIn(action.fields.source);
}

function guess(name: string, dataflow: Dataflow, all: readonly Pipeline[]): string | undefined {
  const owner = all.find((pipeline) => definitionsOf(pipeline).some((view) => isLocal(view) && view.name === name));
  if (owner)
    return `The pipeline \`${owner.name}\` has that view, but only its own flowgroups can read it. Write it to a table there, and load the table here.`;
  const near = closest(
    name,
    dataflow.readers.flatMap(({ definition }) => (isLocal(definition) ? definition.name : [])),
  );
  return near && `Did you mean \`${near}\`?`;
}
