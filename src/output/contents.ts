import { closeSync, openSync, readSync } from "node:fs";
import type { FileContent } from "../model/output-plan.ts";

export function firstBytes(path: string, count: number): Buffer {
  const descriptor = openSync(path, "r");
  try {
    const bytes = Buffer.alloc(count);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, count, null));
  } finally {
    closeSync(descriptor);
  }
}

export function isSameContent(bytes: Buffer, content: FileContent): boolean {
  if (typeof content !== "string") return bytes.equals(content);
  // Broken bytes and half a surrogate pair both read as the replacement character.
  return (bytes.toString() === content && !content.includes("\ufffd")) || bytes.equals(Buffer.from(content));
}
