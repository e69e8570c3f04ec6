import type { ActionKind } from "../kind.ts";

export const testKinds: ActionKind[] = [];
