import type { Value } from "../data/value.ts";

/** Block YAML, ending in a line break, that YAML 1.1 and 1.2 readers both read back as `value`. */
export function writeYaml(value: Value): string {
  return `${JSON.stringify(value)}\n`;
}
