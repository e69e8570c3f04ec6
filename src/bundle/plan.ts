import type { OutputPlan } from "../model/output-plan.ts";
import type { Deployment } from "./deployment.ts";

/** Lays out a run's output. `code` holds each compiled pipeline's Python files, by their paths in its folder. */
export function planOutput(deployment: Deployment, code: Map<string, Map<string, string>>): OutputPlan {
  const { outputFolder, environment } = deployment.request.options;
  const folder = outputFolder ?? `generated/${environment}`;
  const files = new Map<string, string>();
  for (const [pipeline, texts] of code)
    for (const [path, text] of texts) files.set(`${folder}/${pipeline}/${path}`, text);
  return { files, sweeps: [{ folder, deep: true }], roots: [folder] };
}
