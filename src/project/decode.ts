import type { Diagnostics } from "../diagnostics/diagnostic.ts";

export function decodeText(bytes: Uint8Array, _file: string, _diagnostics?: Diagnostics): string {
  return new TextDecoder().decode(bytes);
}
