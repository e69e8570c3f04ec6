import type { ReportingProvider } from "../model/hooks.ts";
import type { Pipeline } from "../model/model.ts";
import type { TaggingConfig } from "../project/config/hooks.ts";

export type HookSettings = { tagging: TaggingConfig; reporting?: ReportingProvider };

/** Every Python file of a pipeline, by its path in the pipeline's folder. */
export function printPipeline(_pipeline: Pipeline, _hooks: HookSettings): Map<string, string> {
  return new Map();
}
