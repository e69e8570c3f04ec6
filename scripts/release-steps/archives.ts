import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Zippable, zipSync } from "fflate";
import { run } from "../lib/run.ts";
import { withScratchFolder } from "../lib/scratch.ts";

export type Member = { readonly path: string; readonly bytes: Uint8Array; readonly isProgram?: boolean };

const UNIX = 3;
const REGULAR_FILE = 0o100000;

// A zip file holds the time on the wall, so a local date gives the same bytes in every time zone.
const ZIP_TIME = new Date(2000, 0, 1);
const TAR_FLAGS = ["--format=ustar", "--mtime=2000-01-01 00:00Z", "--owner=0", "--group=0", "--numeric-owner"];

function modeOf({ isProgram }: Member): number {
  return isProgram ? 0o755 : 0o644;
}

export function textMember(path: string, text: string): Member {
  return { path, bytes: Buffer.from(text) };
}

export function inFolder(folder: string, members: readonly Member[]): Member[] {
  return members.map((member) => ({ ...member, path: `${folder}/${member.path}` }));
}

export function writeMembers(folder: string, members: readonly Member[]): void {
  for (const member of members) {
    const file = join(folder, member.path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, member.bytes);
    chmodSync(file, modeOf(member));
  }
}

export function zip(members: readonly Member[]): Uint8Array {
  const files: Zippable = {};
  for (const member of members) {
    files[member.path] = [member.bytes, { os: UNIX, attrs: (REGULAR_FILE | modeOf(member)) << 16 }];
  }
  return zipSync(files, { mtime: ZIP_TIME });
}

/** Bun does the compressing, because its version is pinned and that of the machine's gzip is not. */
export function tarball(members: readonly Member[]): Uint8Array {
  const tar = withScratchFolder((folder) => {
    writeMembers(folder, members);
    return run(["tar", "--create", "--file=-", ...TAR_FLAGS, ...members.map(({ path }) => path)], folder);
  });
  return Bun.gzipSync(new Uint8Array(tar), { library: "libdeflate", level: 10 });
}
