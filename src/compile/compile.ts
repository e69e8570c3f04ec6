import type { Deployment } from "../bundle/deployment.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Environment } from "../expand/environment.ts";
import type { ExpandedFlowgroup } from "../expand/flowgroup.ts";
import type { Pipeline } from "../model/model.ts";
import type { CompileOptions } from "../model/options.ts";
import type { OutputPlan } from "../model/output-plan.ts";
import type { Host } from "../project/host.ts";
import type { Workspace } from "../project/workspace.ts";

export type CompiledProject = {
  workspace: Workspace;
  environment: Environment;
  flowgroups: ExpandedFlowgroup[];
  /** The monitoring pipeline included. */
  pipelines: Pipeline[];
  deployment: Deployment;
  /** Prints the files. That finds no fault, so `validate` does without. */
  plan(): OutputPlan;
};

export type Compilation = {
  diagnostics: Diagnostic[];
  flowgroupCount: number;
  /** Absent after any error but those of the run-time checks. */
  project?: CompiledProject;
};

/** Hears of each stage as it starts, and of each flowgroup within it. */
export type Progress = (stage: string, done?: number, total?: number) => void;

export function compile(_host: Host, _options: CompileOptions, _progress?: Progress): Compilation {
  return { diagnostics: [], flowgroupCount: 0 };
}
