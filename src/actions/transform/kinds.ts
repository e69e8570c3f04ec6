import type { ActionKind } from "../kind.ts";

export const transformKinds: ActionKind[] = [];
