import { readFileSync } from "node:fs";
import { join } from "node:path";

/** A declaration, then its name, target or function: `dp.append_flow(target="a", name="f_a")`, `def v_a`. */
const DECLARATION =
  /\bdp\.(temporary_view|table|materialized_view|append_flow|create_\w+)\((?:(?!\bdp\.)[\s\S])*?(?:\bname="([^"]*)"|\bdef (\w+)|$)/g;

/** The generated files of a project, and the datasets and flows that each declares. */
export function declaredIn(folder: string): Set<string> {
  const found = new Set<string>();
  for (const path of new Bun.Glob("{generated,resources}/**/*").scanSync(folder)) {
    found.add(path);
    const text = path.endsWith(".py") ? readFileSync(join(folder, path), "utf8") : "";
    for (const [, kind, name, functionName] of text.matchAll(DECLARATION))
      found.add(`${path}: ${kind} ${name ?? functionName ?? ""}`);
  }
  return found;
}
