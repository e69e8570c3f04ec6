import { relative, sep } from "node:path";

/** A project's folder as diagnostics show it: from the working directory. */
export function shownFolder(root: string): string {
  try {
    return relative(process.cwd(), root).replaceAll(sep, "/");
  } catch {
    // With `-C`, the working directory may have been removed. Paths are then shown from the root.
    return "";
  }
}
