import type { Code } from "../diagnostics/catalogue.ts";
import type { Site } from "../diagnostics/place.ts";

/** Rising. */
export const SEVERITIES = ["safe", "review", "full-refresh", "duplicates", "data-loss"] as const;
export type ChangeSeverity = (typeof SEVERITIES)[number];

export function isAtLeast(severity: ChangeSeverity, least: ChangeSeverity): boolean {
  return SEVERITIES.indexOf(severity) >= SEVERITIES.indexOf(least);
}

/** One thing that a deploy would do to what is already there. */
export type Change = {
  code: Extract<Code, `LHP-CHG-${string}`>;
  severity: ChangeSeverity;
  pipeline: string;
  /** A table, a sink or a pipeline. */
  target: string;
  flows: string[];
  before: string | null;
  after: string | null;
  /** What the catalogue's remedy for the code does not say. */
  remarks: string[];
  /** The line to look at. For what is gone it lies in the deployed version. */
  site?: Site;
  isSiteInBase?: boolean;
};

/** What a rule knows of a change. The table or pipeline that it concerns supplies the rest. */
export type Verdict = Pick<Change, "code" | "severity"> & Partial<Omit<Change, "code" | "severity" | "pipeline">>;

export function changeOf(subject: { pipeline: string; name: string; site?: Site }, verdict: Verdict): Change {
  const { pipeline, name: target, site } = subject;
  return { pipeline, target, flows: [], before: null, after: null, remarks: [], site, ...verdict };
}
