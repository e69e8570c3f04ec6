import type { ActionKind } from "../kind.ts";

export const writeKinds: ActionKind[] = [];
