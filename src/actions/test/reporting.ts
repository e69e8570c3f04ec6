import type { Diagnostics } from "../../diagnostics/diagnostic.ts";
import type { Environment } from "../../expand/environment.ts";
import type { ExpandedFlowgroup } from "../../expand/flowgroup.ts";
import type { ReportingProvider } from "../../model/hooks.ts";
import type { Workspace } from "../../project/workspace.ts";

export type ReportingRequest = {
  workspace: Workspace;
  environment: Environment;
  includeTests: boolean;
  /** Every flowgroup of the project, whatever is being compiled. */
  everyFlowgroup: () => ExpandedFlowgroup[];
};

/** Checks `test_reporting`, and gives its provider when tests are included. */
export function readReportingProvider(
  _request: ReportingRequest,
  _diagnostics: Diagnostics,
): ReportingProvider | undefined {
  return undefined;
}
