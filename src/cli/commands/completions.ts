import type { Arguments } from "../command-table.ts";
import { COMPLETION_SCRIPTS } from "../completion-scripts.ts";
import type { Outcome } from "../context.ts";

export function run({ operands: [shell] }: Arguments<"completions">): Outcome {
  return { output: COMPLETION_SCRIPTS[shell]() };
}
