import type { ReportingProvider } from "../model/hooks.ts";
import type { Pipeline } from "../model/model.ts";
import { definitionsOf, symbolOf } from "../model/walk.ts";
import type { TaggingConfig } from "../project/config/hooks.ts";
import { printCopies } from "./copies.ts";
import { printFlowgroup } from "./flowgroup.ts";
import { printReportingHook } from "./hooks/reporting.ts";
import { printTaggingHook } from "./hooks/tagging.ts";

export type HookSettings = { tagging: TaggingConfig; reporting?: ReportingProvider };

/** Every Python file of a pipeline, by its path in the pipeline's folder. */
export function printPipeline(pipeline: Pipeline, { tagging, reporting }: HookSettings): Map<string, string> {
  const files = new Map<string, string>();
  for (const flowgroup of pipeline.flowgroups) {
    if (flowgroup.definitions.length > 0) files.set(`${flowgroup.name}.py`, printFlowgroup(flowgroup));
  }
  const modules = definitionsOf(pipeline).flatMap((definition) => symbolOf(definition)?.module ?? []);
  return new Map([
    ...files,
    ...printCopies(modules),
    ...printTaggingHook(pipeline, tagging),
    ...(reporting ? printReportingHook(pipeline, reporting) : []),
  ]);
}
