import { addTo } from "../data/collections.ts";
import { normalName } from "../lineage/names.ts";
import type { Verdict } from "./finding.ts";
import { inputsText } from "./flow-path.ts";
import { isStateful, queryChange } from "./query-changes.ts";
import type { Feed } from "./version.ts";

/** What becomes of the flows into a table or sink that is in both versions. */
export function flowVerdicts(before: readonly Feed[], after: readonly Feed[]): Verdict[] {
  const olds = new Map(before.map((feed) => [normalName(feed.name), feed]));
  const newNames = new Set(after.map(({ name }) => normalName(name)));
  const gone = new Map<string, Feed[]>();
  for (const [name, feed] of olds) if (!newNames.has(name)) addTo(gone, inputsText(feed.path), feed);
  const appended = new Map(before.filter(appends).map((feed) => [inputsText(feed.path), feed]));
  const verdicts = after.flatMap((feed) => {
    const old = olds.get(normalName(feed.name));
    if (old) return kept(old, feed) ?? [];
    const former = gone.get(inputsText(feed.path))?.shift();
    return former ? renamed(former, feed) : added(feed, appended.get(inputsText(feed.path)));
  });
  return [...verdicts, ...[...gone.values()].flat().map(removed)];
}

function isOnce({ definition }: Feed): boolean {
  return "once" in definition && definition.once;
}

function appends({ definition }: Feed): boolean {
  return definition.kind === "append_flow";
}

function nameSite({ definition: { action } }: Feed) {
  return action.origin.site(
    action.variant === "sink" ? ["write_target", "sink_name"] : [action.type === "write" ? "name" : "source"],
  );
}

function renamed(old: Feed, feed: Feed): Verdict {
  const code = isOnce(old) || isOnce(feed) ? "LHP-CHG-006" : appends(feed) ? "LHP-CHG-001" : "LHP-CHG-003";
  const severity = appends(feed) ? "duplicates" : "review";
  return { code, severity, flows: [old.name, feed.name], before: old.name, after: feed.name, site: nameSite(feed) };
}

/** `twin` is an old append flow with the same inputs. */
function added(feed: Feed, twin: Feed | undefined): Verdict {
  const repeats = twin !== undefined && feed.path.inputs.length > 0;
  return {
    code: "LHP-CHG-005",
    severity: repeats ? "duplicates" : "safe",
    flows: repeats ? [twin.name, feed.name] : [feed.name],
    after: inputsText(feed.path) || feed.name,
    remarks: repeats ? [`\`${twin.name}\` has already loaded that source.`] : [],
    site: nameSite(feed),
  };
}

function removed(feed: Feed): Verdict {
  const before = inputsText(feed.path) || feed.name;
  return {
    code: "LHP-CHG-004",
    severity: "review",
    flows: [feed.name],
    before,
    site: nameSite(feed),
    isSiteInBase: true,
  };
}

function kept(old: Feed, feed: Feed): Verdict | undefined {
  const flows = [feed.name];
  if (isOnce(old) !== isOnce(feed)) {
    const site = feed.definition.action.origin.site(["once"]);
    return {
      code: "LHP-CHG-006",
      severity: "review",
      flows,
      before: `once: ${isOnce(old)}`,
      after: `once: ${isOnce(feed)}`,
      site,
    };
  }
  const [before, after] = [inputsText(old.path), inputsText(feed.path)];
  if (before !== after) {
    const moved = feed.path.inputs.find(({ text }, index) => text !== old.path.inputs[index]?.text);
    const facts = { flows, before, after, site: moved?.site() ?? nameSite(feed) };
    if (isOnce(feed)) return { code: "LHP-CHG-007", severity: "review", ...facts };
    // Only a stream has a checkpoint to spoil.
    const streams =
      [...old.path.inputs, ...feed.path.inputs].some(({ streaming }) => streaming) &&
      feed.definition.kind !== "snapshot_flow";
    return streams
      ? { code: "LHP-CHG-002", severity: "full-refresh", ...facts }
      : { code: "LHP-CHG-030", severity: "safe", ...facts };
  }
  const change = queryChange(old, feed);
  if (!change) return undefined;
  const { aspect, ...facts } = change;
  if (aspect === "pace") return { code: "LHP-CHG-031", severity: "safe", flows, ...facts };
  if (isOnce(feed)) return { code: "LHP-CHG-007", severity: "review", flows, ...facts };
  const mayBreakState = aspect === "python" || (aspect === "query" && (isStateful(old.path) || isStateful(feed.path)));
  return mayBreakState
    ? { code: "LHP-CHG-008", severity: "review", flows, ...facts }
    : { code: "LHP-CHG-030", severity: "safe", flows, ...facts };
}
