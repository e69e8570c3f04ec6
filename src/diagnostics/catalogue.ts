export type Code = `LHP-${string}`;
