import { closeSync, openSync, readFileSync, readSync, writeSync } from "node:fs";
import { lazy } from "../data/collections.ts";
import type { FileContent } from "../model/output-plan.ts";

// Each of these spares a system call over its counterpart in `node:fs`, for each of thousands of files.

/** Shared by every read, and larger than nearly every generated file. */
const scratch = lazy(() => Buffer.allocUnsafe(64 * 1024));

/** The start of a regular file. The next call overwrites it. */
export function firstBytes(path: string): Buffer {
  const descriptor = openSync(path, "r");
  try {
    return scratch().subarray(0, readSync(descriptor, scratch(), 0, scratch().length, null));
  } finally {
    closeSync(descriptor);
  }
}

export function fileHolds(path: string, content: FileContent): boolean {
  const start = firstBytes(path);
  const bytes = start.length < scratch().length ? start : readFileSync(path);
  if (typeof content !== "string") return bytes.equals(content);
  const text = bytes.toString();
  // Broken bytes and half a surrogate pair both become the replacement character.
  return text === content && !text.includes("\ufffd") ? true : bytes.equals(Buffer.from(content));
}

/** Refuses to open what exists, so that not even a link laid just now is followed. */
export function createFile(path: string, content: FileContent): void {
  const descriptor = openSync(path, "wx");
  try {
    const size = Buffer.byteLength(content);
    let written = typeof content === "string" ? writeSync(descriptor, content) : 0;
    while (written < size) written += writeSync(descriptor, Buffer.from(content), written);
  } finally {
    closeSync(descriptor);
  }
}
