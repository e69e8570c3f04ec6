import type { Diagnostics } from "../diagnostics/diagnostic.ts";
import type { Pipeline } from "../model/model.ts";

export function checkQuarantines(_pipeline: Pipeline, _diagnostics: Diagnostics): void {}
