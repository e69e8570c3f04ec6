import { sameValue } from "../data/value.ts";
import { listed } from "../data/words.ts";
import { normalName } from "../lineage/names.ts";
import { asFlag, asText } from "../schema/fields.ts";
import type { Verdict } from "./finding.ts";
import { json } from "./query-changes.ts";
import type { PipelineVersion } from "./version.ts";

function hasStreamingTable({ tables }: PipelineVersion): boolean {
  return [...tables.values()].some(({ definition }) => definition.kind === "streaming_table");
}

function atStake({ tables }: PipelineVersion): string[] {
  return tables.size > 0 ? [`The tables at stake are ${listed([...tables.values()].map(({ name }) => name))}.`] : [];
}

/** `successor` is a new pipeline that has some of its tables. */
export function removedPipeline(old: PipelineVersion, successor: PipelineVersion | undefined): Verdict {
  const keepsTables = asFlag(old.dataflow.settings.cascade_on_destroy) === false;
  const { origin } = (successor ?? old).dataflow.pipeline.flowgroups[0] ?? {};
  return {
    code: "LHP-CHG-020",
    severity: hasStreamingTable(old) && !keepsTables ? "data-loss" : "review",
    before: old.name,
    after: successor?.name ?? null,
    remarks: atStake(old),
    site: origin?.site(["pipeline"]),
    isSiteInBase: !successor,
  };
}

/** A version without a pipeline config says nothing about settings, so it cannot differ in them. */
export function settingsVerdicts(old: PipelineVersion, current: PipelineVersion): Verdict[] {
  const [was, is] = [old.dataflow.settings, current.dataflow.settings];
  if (Object.keys(was).length === 0 || Object.keys(is).length === 0) return [];
  const placeOf = (key: string, value: string | undefined) => (key === "storage" ? value : value && normalName(value));
  const moved = (key: string) => placeOf(key, asText(was[key])) !== placeOf(key, asText(is[key]));
  const shown = (keys: string[]) => {
    const describe = (settings: typeof was) =>
      keys.flatMap((key) =>
        settings[key] === undefined ? [] : `${key}: ${asText(settings[key]) ?? json(settings[key])}`,
      );
    return { before: describe(was).join("; ") || null, after: describe(is).join("; ") || null };
  };
  const recreating = ["catalog", "storage"].filter(moved);
  if (recreating.length > 0) {
    const severity = hasStreamingTable(old) ? "data-loss" : "review";
    return [{ code: "LHP-CHG-021", severity, ...shown(recreating), remarks: atStake(old) }];
  }
  const others = Object.keys({ ...was, ...is }).filter((key) => key !== "schema" && !sameValue(was[key], is[key]));
  return [
    ...(moved("schema") ? [{ code: "LHP-CHG-022", severity: "review", ...shown(["schema"]) } as const] : []),
    ...(others.length > 0 ? [{ code: "LHP-CHG-031", severity: "safe", ...shown(others) } as const] : []),
  ];
}
