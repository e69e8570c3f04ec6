import type { FolderEntry, Host, ReadFailure } from "./host.ts";
import { joinPath } from "./paths.ts";

/** Listings are searched for these. Any other file is asked for by its name, so a swap file or a note changes nothing. */
const SOUGHT_FILE = /\.(?:ya?ml|py|whl)$/i;

/** Remembers what a run asked of another host, and so knows exactly what that run depended on. */
export class RecordingHost implements Host {
  readonly files = new Map<string, string>();
  readonly folders = new Map<string, Set<string>>();
  readonly probes = new Map<string, string | undefined>();

  constructor(private readonly host: Host) {}

  read(path: string) {
    const bytes = this.host.read(path);
    if (!this.files.has(path)) this.files.set(path, fileDigest(bytes));
    return bytes;
  }

  list(folder: string) {
    const entries = this.host.list(folder);
    if (!this.folders.has(folder)) this.folders.set(folder, soughtPaths(folder, entries));
    return entries;
  }

  kind(path: string) {
    const kind = this.host.kind(path);
    if (!this.probes.has(path)) this.probes.set(path, kind);
    return kind;
  }

  identity(path: string) {
    return this.host.identity(path);
  }

  variable(name: string) {
    return this.host.variable(name);
  }

  /** A path that has changed, come or gone since, if there is one. That `expected` paths came or went does not count. */
  firstChange(expected: ReadonlySet<string>): string | undefined {
    for (const [path, digest] of this.files) if (fileDigest(this.host.read(path)) !== digest) return path;
    for (const [path, kind] of this.probes) if (!expected.has(path) && this.host.kind(path) !== kind) return path;
    for (const [folder, before] of this.folders) {
      const changed = soughtPaths(folder, this.host.list(folder)).symmetricDifference(before);
      for (const path of changed) if (!expected.has(path)) return path;
    }
    return undefined;
  }
}

function fileDigest(bytes: Uint8Array | ReadFailure): string {
  return typeof bytes === "string" ? bytes : `${bytes.length} ${Bun.hash(bytes)}`;
}

/** A folder that cannot be listed stands for itself. */
function soughtPaths(folder: string, entries: FolderEntry[] | ReadFailure): Set<string> {
  if (typeof entries === "string") return new Set([folder]);
  const sought = entries.filter(({ name, kind }) => kind === "folder" || SOUGHT_FILE.test(name));
  return new Set(sought.map(({ name }) => joinPath(folder, name)));
}
