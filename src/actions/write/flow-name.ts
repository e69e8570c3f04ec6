/** Databricks keys a flow's checkpoint by this name, so the rule must never change. */
export function flowName(actionName: string): string {
  const stem = actionName.replace(/[- ]/g, "_").replace(/^write_/, "");
  return stem.startsWith("f_") ? stem : `f_${stem}`;
}
