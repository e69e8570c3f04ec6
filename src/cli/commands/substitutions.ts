import type { Arguments } from "../command-table.ts";
import type { Context, Outcome } from "../context.ts";

// The pattern (see generate.ts): `flags` and `operands` are typed and checked by command-table.ts. Add faults to
// `context.diagnostics`, and return the text to print; present.ts prints both and sets the exit status. Throw a
// `UsageError` for exit 2. `pathInProject` converts a path from the command line; `stdout.style` (terminal.ts) has
// colours, and `printable` (report/style.ts) makes users' text safe for a terminal.
export function run({ flags: _flags }: Arguments<"substitutions">, context: Context): Outcome | undefined {
  const project = context.findProject();
  if (!project) return undefined;
  throw new Error("`lhp substitutions` is not built yet");
}
