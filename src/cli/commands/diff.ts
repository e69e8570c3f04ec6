import type { Arguments } from "../command-table.ts";
import type { Context, Outcome } from "../context.ts";

export async function run({ flags }: Arguments<"diff">, context: Context): Promise<Outcome | undefined> {
  const project = context.findProject();
  if (!project) return undefined;
  if (flags.base !== undefined)
    return (await import("../diff-versions.ts")).diffVersions(project, flags.base, flags, context);
  return (await import("../diff-files.ts")).diffFiles(project, flags, context);
}
