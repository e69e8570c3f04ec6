import { sorted } from "../data/words.ts";
import type { FolderEntry, Host, ReadFailure } from "./host.ts";

/** Remembers what a run asked of another host, and so knows exactly what that run depended on. */
export class RecordingHost implements Host {
  readonly files = new Map<string, string>();
  readonly folders = new Map<string, string>();
  readonly probes = new Map<string, string | undefined>();

  constructor(private readonly host: Host) {}

  read(path: string) {
    const bytes = this.host.read(path);
    if (!this.files.has(path)) this.files.set(path, fileDigest(bytes));
    return bytes;
  }

  list(folder: string) {
    const entries = this.host.list(folder);
    if (!this.folders.has(folder)) this.folders.set(folder, folderDigest(entries));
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

  /** A path for which the answer is no longer the same, if there is one. */
  firstChange(): string | undefined {
    for (const [path, digest] of this.files) if (fileDigest(this.host.read(path)) !== digest) return path;
    for (const [path, kind] of this.probes) if (this.host.kind(path) !== kind) return path;
    for (const [path, digest] of this.folders) if (folderDigest(this.host.list(path)) !== digest) return path;
    return undefined;
  }
}

function fileDigest(bytes: Uint8Array | ReadFailure): string {
  return typeof bytes === "string" ? bytes : `${bytes.length} ${Bun.hash(bytes)}`;
}

function folderDigest(entries: FolderEntry[] | ReadFailure): string {
  return typeof entries === "string"
    ? entries
    : `/${sorted(entries.map(({ kind, name }) => `${kind} ${name}`)).join("/")}`;
}
