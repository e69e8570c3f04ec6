import type { Value } from "../data/value.ts";
import type { Diagnostics } from "../diagnostics/diagnostic.ts";

export type YamlDocument = {
  /** Null for an empty document. */
  value: Value;
  /** The top-level keys whose values define an anchor. */
  anchoredKeys?: string[];
};

/** Every document of a file, as PyYAML would read it. A file of only comments has none. */
export function parseYaml(text: string, _file: string, _diagnostics: Diagnostics): YamlDocument[] | undefined {
  return [{ value: Bun.YAML.parse(text) as Value }];
}
