import { type Dataflow, isTable } from "../../lineage/dataflow.ts";
import type { Findings } from "./findings.ts";

/** Databricks' limit on a pipeline's datasets, and on its source files. */
const MOST = 1000;

/** A pipeline needs something to update, and not too much of it. */
export function checkSize({ pipeline, readers, datasets, settings }: Dataflow, findings: Findings): void {
  const [first] = readers;
  if (!first) return;
  const site = () => first.flowgroup.origin.site(["pipeline"]);
  if (!readers.some(({ definition }) => isTable(definition) || definition.kind === "sink")) {
    findings.add(first, {
      code: "LHP-RUN-014",
      certain: false,
      message: "the pipeline has no table or sink to update",
      site: site(),
    });
  }
  const files =
    settings.packaging === "wheel" ? 1 : pipeline.flowgroups.filter(({ definitions }) => definitions.length > 0).length;
  if (datasets.size <= MOST && files <= MOST) return;
  const size = datasets.size > MOST ? `${datasets.size} datasets` : `${files} source files`;
  findings.add(first, {
    code: "LHP-RUN-015",
    certain: false,
    message: `the pipeline has ${size}, and Databricks allows ${MOST}`,
    site: site(),
  });
}

/** Only a source that reads files has the column `_metadata`. */
export function checkFileMetadata({ readers }: Dataflow, findings: Findings): void {
  for (const reader of readers) {
    const { definition } = reader;
    if (
      definition.kind !== "view" ||
      definition.query.read.kind !== "format" ||
      definition.query.read.source === "cloudFiles"
    )
      continue;
    const { action, name: view, query } = definition;
    for (const { name, expression } of query.steps.flatMap((step) => (step.kind === "metadata" ? step.columns : []))) {
      if (!/(?<![\w.])_metadata\b|\bdf\._metadata\b/.test(expression)) continue;
      findings.add(reader, {
        code: "LHP-RUN-011",
        certain: action.variant === "kafka",
        message: `the column \`${name}\` of \`${view}\` uses \`_metadata\`, but a ${action.variant} load reads no files`,
        site: {
          ...action.origin.site([action.fields.operational_metadata ? "operational_metadata" : "name"]),
          excerpt: name,
        },
        help: `Select \`${name}\` only on loads that read files. \`operational_metadata: false\` on this action keeps the flowgroup's columns off it.`,
      });
    }
  }
}
