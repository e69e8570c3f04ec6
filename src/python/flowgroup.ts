import type { Definition, Flowgroup } from "../model/model.ts";
import { printMaterializedView, printSink, printStreamingTable, printTemporaryTable, printView } from "./datasets.ts";
import { printCdcFlow, printQueryFlow, printSnapshotFlow } from "./flows.ts";
import { header } from "./header.ts";
import { printImports } from "./imports.ts";
import { assignment } from "./layout.ts";
import { verbatim } from "./literal.ts";
import { printQuarantine, printQuarantineRuntime } from "./quarantine.ts";
import { Scope } from "./scope.ts";

const SECTIONS = ["Loads", "Transforms", "Data quality", "Writes", "Tests"] as const;
const SECTION_OF_ACTION = { load: "Loads", transform: "Transforms", write: "Writes", test: "Tests" } as const;

/** A flowgroup's file. */
export function printFlowgroup({ pipeline, name, definitions }: Flowgroup): string {
  const scope = new Scope(definitions);
  let body = "";
  if (definitions.some(({ kind }) => kind === "quarantine")) {
    body += `${heading("Quarantine support")}\n\n${printQuarantineRuntime(scope)}`;
  }
  for (const section of SECTIONS) {
    const members = definitions.filter((definition) => sectionOf(definition) === section);
    if (members.length > 0) body += heading(section);
    for (const definition of members) body += `\n\n${printDefinition(definition, scope)}`;
  }
  const constants = `${assignment("PIPELINE_ID", verbatim(pipeline))}\n${assignment("FLOWGROUP_ID", verbatim(name))}\n`;
  const setup = scope.setup.size > 0 ? `\n${[...scope.setup].join("\n")}\n` : "";
  return `${header({ Pipeline: pipeline, FlowGroup: name })}\n${printImports(scope.imports)}\n${constants}${setup}${body}`;
}

function sectionOf({ action }: Definition): (typeof SECTIONS)[number] {
  return action.variant === "data_quality" ? "Data quality" : SECTION_OF_ACTION[action.type];
}

function heading(title: string): string {
  return `\n\n# --- ${title} ---\n`;
}

function printDefinition(definition: Definition, scope: Scope): string {
  switch (definition.kind) {
    case "view":
      return printView(definition, scope);
    case "quarantine":
      return printQuarantine(definition, scope);
    case "temporary_table":
      return printTemporaryTable(definition, scope);
    case "streaming_table":
      return printStreamingTable(definition);
    case "materialized_view":
      return printMaterializedView(definition, scope);
    case "sink":
      return printSink(definition, scope);
    case "append_flow":
    case "replace_flow":
      return printQueryFlow(definition, scope);
    case "cdc_flow":
      return printCdcFlow(definition, scope);
    case "snapshot_flow":
      return printSnapshotFlow(definition, scope);
  }
}
