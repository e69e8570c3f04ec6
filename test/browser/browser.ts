import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { lhp, projectOnDisk } from "../support/executable.ts";

export async function launchBrowser() {
  const { chromium } = await import("playwright-core");
  const executablePath = Bun.which("chromium") ?? Bun.which("chromium-browser") ?? Bun.which("google-chrome");
  if (!executablePath) throw new Error("LHP_BROWSER=1 needs `chromium` on the PATH");
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  return chromium.launch({ executablePath, args });
}

/** Runs `lhp deps -f html` on a project, and gives the page's address. */
export function pageOf(files) {
  const folder = projectOnDisk(files);
  const { status, output } = lhp(folder, "deps -f html");
  if (status !== 0) throw new Error(output);
  return pathToFileURL(join(folder, ".lhp/dependencies/pipeline_dependencies.html")).href;
}
