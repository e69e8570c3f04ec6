import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** "usual" spreads flowgroups over pipelines and files. The others are the extremes that must scale as well. */
export const SHAPES = ["usual", "one-pipeline", "one-file", "one-template", "all-errors"] as const;
export type Shape = (typeof SHAPES)[number];

const LAYERS = ["raw", "bronze", "silver", "gold"] as const;
const ENTITIES_PER_DOMAIN = 40;

const SHARED_FILES = {
  "lhp.yaml": `name: bench
version: "1.0"
operational_metadata:
  columns:
    _loaded_at: {expression: F.current_timestamp(), applies_to: [view]}
`,
  "databricks.yml": "bundle:\n  name: bench\n",
  "config/pipeline_config.yaml": "project_defaults:\n  catalog: ${catalog}\n  schema: ${raw}\n",
  "substitutions/dev.yaml": `dev:\n  catalog: bench_dev\n  landing: /Volumes/\${catalog}/landing\n${LAYERS.map((layer) => `  ${layer}: ${layer}\n`).join("")}`,
  "expectations/keys.yaml": "id IS NOT NULL:\n  name: has_id\n  action: drop\n",
  "presets/tracked.yaml": `name: tracked
defaults:
  write_actions:
    streaming_table:
      table_properties:
        delta.enableRowTracking: "true"
`,
  "templates/landing.yaml": `name: landing
parameters:
  - {name: entity, required: true}
actions:
  - name: load_{{ entity }}
    type: load
    operational_metadata: [_loaded_at]
    source:
      type: cloudfiles
      path: "\${landing}/{{ entity }}"
      format: json
      options:
        cloudFiles.maxFilesPerTrigger: 100
    target: v_{{ entity }}_files
${write("{{ entity }}", "raw", "v_{{ entity }}_files", "streaming_table")}`,
};

function write(entity: string, layer: string, source: string, type: string, more = ""): string {
  return `  - name: write_${entity}_${layer}
    type: write
    source: ${source}
    write_target:
      type: ${type}
      catalog: "\${catalog}"
      schema: "\${${layer}}"
      table: "${entity}"
${more}`;
}

function streamFrom(entity: string, layer: string): string {
  return `  - name: load_${entity}_${layer}
    type: load
    readMode: stream
    source:
      type: delta
      catalog: "\${catalog}"
      schema: "\${${layer}}"
      table: ${entity}
    target: v_${entity}_${layer}
    description: "New rows of ${entity}"
`;
}

const BODIES: Record<(typeof LAYERS)[number], (entity: string) => string> = {
  raw: (entity) => `use_template: landing\ntemplate_parameters:\n  entity: ${entity}\n`,
  bronze: (entity) => `actions:
${streamFrom(entity, "raw")}  - name: clean_${entity}
    type: transform
    transform_type: sql
    source: v_${entity}_raw
    target: v_${entity}_clean
    sql: |
      SELECT CAST(id AS BIGINT) AS id, trim(name) AS name, amount, _loaded_at
      FROM STREAM(v_${entity}_raw)
      WHERE name <> ''
  - name: check_${entity}
    type: transform
    transform_type: data_quality
    source: v_${entity}_clean
    target: v_${entity}_checked
    expectations_file: expectations/keys.yaml
${write(entity, "bronze", `v_${entity}_checked`, "streaming_table")}`,
  silver: (entity) => `actions:
${streamFrom(entity, "bronze")}${write(entity, "silver", `v_${entity}_bronze`, "streaming_table", "      mode: cdc\n      cdc_config:\n        keys: [id]\n        sequence_by: _loaded_at\n        scd_type: 2\n")}  - name: ${entity}_is_unique
    type: test
    test_type: uniqueness
    source: "\${catalog}.\${silver}.${entity}"
    columns: [id, __START_AT]
    on_violation: warn
`,
  gold: (entity) => `actions:
  - name: total_${entity}
    type: load
    source:
      type: sql
      sql: |
        SELECT name, sum(amount) AS amount
        FROM \${catalog}.\${silver}.${entity}
        GROUP BY name
    target: v_${entity}_totals
${write(entity, "gold", `v_${entity}_totals`, "materialized_view")}`,
};

/** Writes a medallion project: each entity goes from raw through bronze and silver to gold. */
export function writeSampleProject(folder: string, flowgroups: number, shape: Shape = "usual"): void {
  const files = new Map(Object.entries(SHARED_FILES).map(([path, text]) => [path, [text]]));
  for (let index = 0; index < flowgroups; index++) {
    const number = shape === "one-template" ? index : Math.floor(index / LAYERS.length);
    const layer = shape === "one-template" ? "raw" : (LAYERS[index % LAYERS.length] ?? "raw");
    const domain = `domain_${Math.floor(number / ENTITIES_PER_DOMAIN)}`;
    const [entity, pipeline] = [`entity_${number}`, shape === "one-pipeline" ? "everything" : `${domain}_${layer}`];
    const body =
      shape === "all-errors" ? BODIES[layer](entity).replace(/catalog}|entity:/, "x$&") : BODIES[layer](entity);
    const path = shape === "one-file" ? "pipelines/all.yaml" : `pipelines/${layer}/${domain}/${entity}.yaml`;
    const documents = files.get(path) ?? [];
    documents.push(`pipeline: ${pipeline}\nflowgroup: ${entity}_${layer}\npresets: [tracked]\n${body}`);
    files.set(path, documents);
  }
  for (const [path, documents] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), documents.join("---\n"));
  }
}
