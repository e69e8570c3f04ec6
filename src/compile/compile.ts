import { lowerFlowgroup } from "../actions/lower.ts";
import { vocabulary } from "../actions/registry.ts";
import { readReportingProvider } from "../actions/test/reporting.ts";
import type { Deployment } from "../bundle/deployment.ts";
import { monitoringPipelineName, resolveDeployment } from "../bundle/deployment.ts";
import { codeFolder } from "../bundle/layout.ts";
import { planOutput } from "../bundle/plan.ts";
import { checkFileNames } from "../checks/file-names.ts";
import { checkPythonModules } from "../checks/python-modules.ts";
import { checkQuarantines } from "../checks/quarantines.ts";
import { checkReportedTests } from "../checks/reported-tests.ts";
import { checkRunTime } from "../checks/run-time/check.ts";
import { checkWriters } from "../checks/writers.ts";
import { addTo, lazy } from "../data/collections.ts";
import { listed, suggestion } from "../data/words.ts";
import { type Diagnostic, Diagnostics } from "../diagnostics/diagnostic.ts";
import { readDeclarations } from "../expand/declarations.ts";
import type { Environment } from "../expand/environment.ts";
import { readEnvironment } from "../expand/environment.ts";
import { Expander, type NamedFlowgroup } from "../expand/expander.ts";
import type { ExpandedFlowgroup } from "../expand/flowgroup.ts";
import { YAML_RULES } from "../expand/substitute.ts";
import type { Pipeline } from "../model/model.ts";
import type { CompileOptions } from "../model/options.ts";
import type { OutputPlan } from "../model/output-plan.ts";
import type { Host } from "../project/host.ts";
import { checkRequiredVersion } from "../project/required-version.ts";
import { openWorkspace, type Workspace } from "../project/workspace.ts";
import { printPipeline } from "../python/pipeline.ts";
import type { Sandbox } from "../sandbox/sandbox.ts";
import type { Scope } from "../sandbox/scope.ts";

const sandboxScopes = lazy(() => require("../sandbox/scope.ts") as typeof import("../sandbox/scope.ts"));
const sandboxes = lazy(() => require("../sandbox/sandbox.ts") as typeof import("../sandbox/sandbox.ts"));
const sparkChecks = lazy(() => require("../spark/check.ts") as typeof import("../spark/check.ts"));
const migration = lazy(() => require("../migration/check.ts") as typeof import("../migration/check.ts"));
const sparkPlan = lazy(() => require("../spark/plan.ts") as typeof import("../spark/plan.ts"));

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

/** A project that has been read, and whose flowgroups have their names. */
type Run = {
  workspace: Workspace;
  environment: Environment;
  options: CompileOptions;
  expander: Expander;
  /** Every pipeline's flowgroups, whatever is being compiled. */
  named: Map<string, NamedFlowgroup[]>;
  diagnostics: Diagnostics;
  /** The pipelines that have an error. */
  failed: Set<string>;
  progress?: Progress;
};

/** The flowgroups to compile, and with `--sandbox` the scope that they make up. */
type Selection = { flowgroups: NamedFlowgroup[]; scope?: Scope };

/** Serves `validate`, `generate` and `diff` alike, so that they cannot disagree about a project. */
export function compile(host: Host, options: CompileOptions, progress?: Progress): Compilation {
  const diagnostics = new Diagnostics();
  const run = read(host, options, diagnostics, progress);
  const selected = run && (options.sandbox ? selectScope(run) : select(run));
  if (!run || !selected) return { diagnostics: diagnostics.all, flowgroupCount: 0 };
  const project = build(run, selected);
  if (options.purpose === "generate" && run.failed.size > 1) {
    diagnostics.error("LHP-VAL-902", `${run.failed.size} pipelines failed: ${listed(run.failed, "and", 10)}`);
  }
  return { diagnostics: diagnostics.all, flowgroupCount: selected.flowgroups.length, project };
}

function read(host: Host, options: CompileOptions, diagnostics: Diagnostics, progress?: Progress): Run | undefined {
  progress?.("read");
  const workspace = openWorkspace(host, diagnostics);
  if (workspace) checkRequiredVersion(workspace, diagnostics);
  if (!workspace || diagnostics.errorCount > 0) return undefined;
  const environment = readEnvironment(workspace, options.environment, diagnostics);
  const declarations = readDeclarations(workspace, diagnostics);
  if (!environment) return undefined;
  const settings = { vocabulary, includeTests: options.includeTests ?? false, tokenRules: YAML_RULES };
  const expander = new Expander(workspace, environment, settings, diagnostics);
  const named = new Map<string, NamedFlowgroup[]>();
  for (const flowgroup of expander.nameAll(declarations.flowgroups, diagnostics))
    addTo(named, flowgroup.pipeline, flowgroup);
  return { workspace, environment, options, expander, named, diagnostics, failed: new Set(), progress };
}

function select({ workspace, environment, options, named, diagnostics }: Run): Selection | undefined {
  const { pipeline, purpose } = options;
  // What seems to be missing may stand in a file that could not be read.
  const isComplete = diagnostics.errorCount === 0;
  if (named.size === 0 && purpose === "generate" && isComplete) {
    return diagnostics.error("LHP-CFG-014", "There are no flowgroups to generate", undefined, {
      help: "Put a flowgroup file in `pipelines/`, and see that `include` in lhp.yaml takes it.",
    });
  }
  if (pipeline === undefined) return { flowgroups: [...named.values()].flat() };
  const flowgroups = named.get(pipeline);
  if (flowgroups || !isComplete || pipeline === monitoringPipelineName(workspace, environment))
    return { flowgroups: flowgroups ?? [] };
  return diagnostics.error("LHP-VAL-901", `There is no pipeline \`${pipeline}\``, undefined, {
    help: suggestion(pipeline, named.keys(), "pipelines"),
  });
}

function selectScope({ workspace, environment, named, diagnostics }: Run): Selection | undefined {
  const monitoringPipeline = monitoringPipelineName(workspace, environment);
  const request = { workspace, environment: environment.name, pipelineNames: [...named.keys()], monitoringPipeline };
  const scope = sandboxScopes().readScope(request, diagnostics);
  return (
    scope && { scope, flowgroups: [...named.values()].flat().filter(({ pipeline }) => scope.pipelines.has(pipeline)) }
  );
}

function openSandbox(run: Run, scope: Scope, flowgroups: ExpandedFlowgroup[]): Sandbox {
  const { workspace, options, diagnostics } = run;
  const others = expandSilently(run, (pipeline) => !scope.pipelines.has(pipeline));
  return sandboxes().openSandbox({ scope, flowgroups, others, files: workspace.files, options }, diagnostics);
}

/** For what must be known about pipelines that are not being compiled. Their faulty flowgroups are left out. */
function expandSilently({ named, expander }: Run, isWanted: (pipeline: string) => boolean): ExpandedFlowgroup[] {
  return [...named]
    .flatMap(([pipeline, flowgroups]) => (isWanted(pipeline) ? flowgroups : []))
    .flatMap((flowgroup) => expander.expand(flowgroup, new Diagnostics()) ?? []);
}

function build(run: Run, { flowgroups: selected, scope }: Selection): CompiledProject | undefined {
  const { workspace, environment, options, diagnostics, expander, progress } = run;
  const wasReadWhole = diagnostics.errorCount === 0;
  const expanded = eachFlowgroup(run, "expand", selected, (flowgroup) => expander.expand(flowgroup, diagnostics));
  const sandbox = scope && openSandbox(run, scope, expanded);
  const flowgroups = sandbox?.flowgroups ?? expanded;
  const lowered = eachFlowgroup(run, "lower", flowgroups, (flowgroup) =>
    lowerFlowgroup(flowgroup, workspace, environment, diagnostics),
  );
  progress?.("check");
  const byName = new Map(
    selected.map(({ pipeline }): [string, Pipeline] => [pipeline, { name: pipeline, flowgroups: [] }]),
  );
  for (const flowgroup of lowered)
    byName.get(flowgroup.pipeline)?.flowgroups.push(sandbox?.isolate(flowgroup) ?? flowgroup);
  const pipelines = [...byName.values()];
  const everyFlowgroup = () => expandSilently(run, () => true);
  const includeTests = options.includeTests ?? false;
  const provider = readReportingProvider({ workspace, environment, includeTests, everyFlowgroup }, diagnostics);
  const reporting = provider && sandbox ? sandbox.isolateProvider(provider) : provider;
  // With a flowgroup missing, a table would seem to lack its creator.
  for (const pipeline of wasReadWhole ? pipelines.filter(({ name }) => !run.failed.has(name)) : []) {
    const errorsBefore = diagnostics.errorCount;
    checkWriters(pipeline, diagnostics);
    checkQuarantines(pipeline, diagnostics);
    checkPythonModules(pipeline, diagnostics);
    if (reporting) checkReportedTests(pipeline, diagnostics);
    if (diagnostics.errorCount > errorsBefore) run.failed.add(pipeline.name);
  }
  const deployment = resolveDeployment(
    {
      workspace,
      environment,
      options,
      pipelineNames: [...run.named.keys()],
      pipelines,
      renameEventLog: sandbox?.renameEventLog,
    },
    diagnostics,
  );
  const isSpark = options.engine === "spark";
  if (isSpark) sparkChecks().checkForSpark(pipelines, diagnostics, deployment.monitoringPipeline);
  if (diagnostics.errorCount > 0) return undefined;
  const compiled = deployment.monitoringPipeline ? [...pipelines, deployment.monitoringPipeline] : pipelines;
  checkFileNames(compiled, diagnostics);
  if (!options.skipRunTimeChecks) {
    const { settings } = deployment;
    const [ignoredCodes, mayFail] = [workspace.config.ignoredChecks, options.purpose === "validate"];
    checkRunTime({ pipelines: compiled, settings, environment, ignoredCodes, mayFail }, diagnostics);
  }
  if (options.fromReference) migration().checkMigration([...run.named.values()].flat(), deployment, diagnostics);
  const plan = () => {
    progress?.("print");
    const hooks = { tagging: workspace.config.tagging, reporting };
    const code = new Map(compiled.map((pipeline) => [pipeline.name, printPipeline(pipeline, hooks)]));
    const output = planOutput(deployment, code);
    const forSpark = isSpark ? sparkPlan().sparkFiles(pipelines, codeFolder(options), deployment.settings) : [];
    for (const [path, text] of forSpark) output.files.set(path, text);
    return output;
  };
  return { workspace, environment, flowgroups, pipelines: compiled, deployment, plan };
}

/** Runs one stage over flowgroups, and notes the pipelines of those that fail it. */
function eachFlowgroup<Input extends { pipeline: string }, Output>(
  { failed, progress }: Run,
  stage: string,
  inputs: readonly Input[],
  work: (input: Input) => Output | undefined,
): Output[] {
  const outputs: Output[] = [];
  for (const [done, input] of inputs.entries()) {
    progress?.(stage, done, inputs.length);
    const output = work(input);
    if (output) outputs.push(output);
    else failed.add(input.pipeline);
  }
  return outputs;
}
