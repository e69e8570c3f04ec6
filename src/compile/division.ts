import { monitoringPipelineName } from "../bundle/request.ts";
import { foldedName } from "../checks/file-names.ts";
import { Diagnostics } from "../diagnostics/diagnostic.ts";
import { readDeclarations } from "../expand/declarations.ts";
import type { NamedFlowgroup } from "../expand/naming.ts";
import { byPath } from "../project/paths.ts";
import type { Run } from "./run.ts";

/** The first half reads the flowgroup files before `pivot`, and the second half the others. */
export type Half = { pivot: string; isFirst: boolean };

/** What one half tells the other: for each flowgroup that it has read, the file that makes it, and about how much work it is. */
export type Roster = { pipeline: string; file: string; isInstance: boolean; weight: number }[];

/** About how many actions a template has. */
const TEMPLATE_WEIGHT = 3;

export function isReadBy({ pivot, isFirst }: Half, file: string): boolean {
  return isFirst ? byPath(file, pivot) < 0 : byPath(file, pivot) >= 0;
}

export function rosterOf({ flowgroups }: Run): Roster {
  return flowgroups.map(({ pipeline, declaration: { fields, file, instantiation } }) => ({
    pipeline,
    file: instantiation?.instanceFile ?? file,
    isInstance: instantiation !== undefined,
    weight:
      1 + (Array.isArray(fields.actions) ? fields.actions.length : 0) + (fields.use_template ? TEMPLATE_WEIGHT : 0),
  }));
}

/**
 * Cuts the project's pipelines in two, and gives the run of one part, with the files that it lacked read. Gives nothing
 * where the parts could not be judged apart.
 */
export function takeShare(run: Run, half: Half, own: Roster, other: Roster): Run | undefined {
  const roster = inReadingOrder(own, other, half, ({ isInstance }) => isInstance);
  const pipelines = Map.groupBy(roster, ({ pipeline }) => pipeline);
  const pipelineNames = [...pipelines.keys()];
  if (sharesFolder(pipelineNames, run)) return undefined;
  const share = shareOf(pipelines, weightOf(roster), half);
  const lacking = new Set(other.filter(({ pipeline }) => share.has(pipeline)).map(({ file }) => file));
  const flowgroups = withFiles(run, share, lacking, half);
  const named = Map.groupBy(flowgroups, ({ pipeline }) => pipeline);
  // A file may have changed since the other half read it.
  const isComplete = [...share].every((name) => named.get(name)?.length === pipelines.get(name)?.length);
  return isComplete && !named.values().some(hasRepeatedName) ? { ...run, flowgroups, named, pipelineNames } : undefined;
}

/** As `readDeclarations` gives them: by path, and those that blueprints make last. */
function inReadingOrder<Item>(own: Item[], other: Item[], { isFirst }: Half, isMade: (item: Item) => boolean): Item[] {
  const all = isFirst ? [...own, ...other] : [...other, ...own];
  return [...all.filter((item) => !isMade(item)), ...all.filter(isMade)];
}

/** Names that differ only in case, and a pipeline that monitoring joins, need one half to see both. */
function sharesFolder(pipelineNames: string[], { workspace, environment }: Run): boolean {
  const names = pipelineNames.concat(monitoringPipelineName(workspace, environment) ?? []);
  return new Set(names.map(foldedName)).size < names.length;
}

/** A pipeline goes to the half in which its middle lies. */
function shareOf(pipelines: Map<string, Roster>, total: number, { isFirst }: Half): Set<string> {
  const share = new Set<string>();
  let before = 0;
  for (const [name, roster] of pipelines) {
    const weight = weightOf(roster);
    const isInFirst = before + weight / 2 <= total / 2;
    if (isInFirst === isFirst) share.add(name);
    before += weight;
  }
  return share;
}

function weightOf(roster: Roster): number {
  return roster.reduce((sum, { weight }) => sum + weight, 0);
}

/** The other half has reported on these files. */
function withFiles(run: Run, share: Set<string>, files: Set<string>, half: Half): NamedFlowgroup[] {
  const isShared = ({ pipeline }: NamedFlowgroup) => share.has(pipeline);
  const kept = run.flowgroups.filter(isShared);
  if (files.size === 0) return kept;
  const repeats = new Diagnostics();
  const declarations = readDeclarations(run.workspace, repeats, (file) => files.has(file)).flowgroups;
  const added = run.expander.nameAll(declarations, repeats).filter(isShared);
  return inReadingOrder(kept, added, half, ({ declaration }) => declaration.instantiation !== undefined);
}

function hasRepeatedName(flowgroups: NamedFlowgroup[]): boolean {
  return new Set(flowgroups.map(({ name }) => name)).size < flowgroups.length;
}
