import type { Mapping } from "../data/value.ts";
import type { Diagnostics } from "../diagnostics/diagnostic.ts";
import type { Environment } from "../expand/environment.ts";
import type { Pipeline } from "../model/model.ts";
import type { CompileOptions } from "../model/options.ts";
import type { Workspace } from "../project/workspace.ts";

export type DeploymentRequest = {
  workspace: Workspace;
  environment: Environment;
  options: CompileOptions;
  /** Every pipeline of the project's flowgroups, in order of its first flowgroup. */
  pipelineNames: string[];
  /** The pipelines being compiled. The monitoring pipeline is not among them, even when `-p` names it. */
  pipelines: Pipeline[];
  /** In a sandbox: puts the name of a project event log through the table pattern. */
  renameEventLog?: (name: string) => string;
};

export type Deployment = {
  request: DeploymentRequest;
  /** Each pipeline's resolved settings. Empty when there is no pipeline config. */
  settings: Map<string, Mapping>;
  /** The monitoring pipeline, when this run compiles it. */
  monitoringPipeline?: Pipeline;
};

/** The name of the monitoring pipeline, when monitoring is enabled. */
export function monitoringPipelineName(_workspace: Workspace, _environment: Environment): string | undefined {
  return undefined;
}

/** Reads the pipeline config and the monitoring settings, and makes the checks that come before any output. */
export function resolveDeployment(request: DeploymentRequest, _diagnostics: Diagnostics): Deployment {
  return { request, settings: new Map() };
}
