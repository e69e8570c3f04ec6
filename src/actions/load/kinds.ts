import type { ActionKind } from "../kind.ts";

export const loadKinds: ActionKind[] = [];
