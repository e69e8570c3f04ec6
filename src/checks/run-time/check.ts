import type { Mapping } from "../../data/value.ts";
import type { Diagnostics } from "../../diagnostics/diagnostic.ts";
import type { Environment } from "../../expand/environment.ts";
import { Dataflow } from "../../lineage/dataflow.ts";
import type { Pipeline } from "../../model/model.ts";
import { checkCircles } from "./circles.ts";
import { checkFileMetadata } from "./file-metadata.ts";
import { Findings } from "./findings.ts";
import { checkLookups } from "./lookups.ts";
import { checkReadModes } from "./read-modes.ts";
import { checkRepeatedNames } from "./repeated-names.ts";
import { checkSize } from "./size.ts";
import { checkSources } from "./sources.ts";
import { TableChecks } from "./tables.ts";

type RunTimeRequest = {
  pipelines: Pipeline[];
  /** Each pipeline's settings from the pipeline config. */
  settings: ReadonlyMap<string, Mapping>;
  environment: Environment;
  ignoredCodes: readonly string[];
  /** False makes every finding a warning, so that no project which generates today is refused. */
  mayFail: boolean;
};

/** Finds the faults that Databricks reports only once a pipeline starts. */
export function checkRunTime(request: RunTimeRequest, diagnostics: Diagnostics): void {
  const findings = new Findings(diagnostics, request.mayFail, new Set(request.ignoredCodes));
  const tables = new TableChecks(findings);
  for (const pipeline of request.pipelines) {
    const dataflow = new Dataflow(pipeline, request.settings.get(pipeline.name));
    checkReadModes(dataflow, findings);
    checkRepeatedNames(dataflow, findings);
    checkSources(dataflow, request.pipelines, findings);
    checkCircles(dataflow, findings);
    checkFileMetadata(dataflow, findings);
    checkSize(dataflow, findings);
    checkLookups(dataflow, request.environment, findings);
    tables.add(dataflow);
  }
  tables.checkStreams();
}
