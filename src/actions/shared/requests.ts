import { cachePer } from "../../diagnostics/cache.ts";
import { Diagnostics } from "../../diagnostics/diagnostic.ts";
import type { Request } from "../../project/files.ts";

/**
 * Work on a file that many actions may name, done once for each owner and key. Its messages begin in lower case: each
 * action that asks gets them under its own name, with a note at the field that names the file.
 */
export function sharedWork<Owner extends object, Result>() {
  const cacheOf = cachePer<Owner, Result | undefined>();
  return (owner: Owner, key: string, request: Request, work: (found: Diagnostics) => Result | undefined) => {
    const found = new Diagnostics();
    const result = cacheOf(owner).get(key, found, work);
    reportFor(request, found);
    return found.errorCount > 0 ? undefined : result;
  };
}

/** Passes on what was found, whose messages begin in lower case, under the name of whoever asked. */
export function reportFor(request: Request, found: Diagnostics): void {
  for (const diagnostic of found.all) {
    const elsewhere = diagnostic.site && request.site;
    request.diagnostics.add({
      ...diagnostic,
      message: request.subject ? `${request.subject}: ${diagnostic.message}` : capitalised(diagnostic.message),
      site: diagnostic.site ?? request.site,
      notes: [...(diagnostic.notes ?? []), ...(elsewhere ? [{ text: "It is used here", place: request.site }] : [])],
    });
  }
}

function capitalised(message: string): string {
  return message.charAt(0).toUpperCase() + message.slice(1);
}
