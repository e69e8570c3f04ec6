import { lazy } from "../data/collections.ts";
import { isMapping, kindText, type Value } from "../data/value.ts";
import type { Diagnostics } from "../diagnostics/diagnostic.ts";
import type { Environment } from "../expand/environment.ts";
import type { ExpandedAction, ExpandedFlowgroup } from "../expand/flowgroup.ts";
import type { Definition, Flowgroup } from "../model/model.ts";
import type { Workspace } from "../project/workspace.ts";
import { asText } from "../schema/fields.ts";
import { readFields } from "../schema/read.ts";
import { expectation, kindsOf, type Shape, shapeOf } from "../schema/shape.ts";
import { checkShape, isTestFlowgroup } from "./flowgroup-shape.ts";
import { Lowering } from "./kind.ts";
import { findKind, reportNoKind } from "./select-kind.ts";
import { testKinds } from "./test/kinds.ts";

const CODES = { missing: "LHP-VAL-007", invalid: "LHP-VAL-007", unknown: "ignore" } as const;

/** Checks a flowgroup and its actions, and turns them into definitions. Gives nothing after an error. */
export function lowerFlowgroup(
  flowgroup: ExpandedFlowgroup,
  workspace: Workspace,
  environment: Environment,
  diagnostics: Diagnostics,
): Flowgroup | undefined {
  const errorsBefore = diagnostics.errorCount;
  const definitions: Definition[] = [];
  for (const test of flowgroup.droppedTests) checkDroppedTest(test, diagnostics);
  const isSkipped = flowgroup.droppedTests.length > 0 && isTestFlowgroup(flowgroup);
  for (const action of isSkipped ? [] : checkShape(flowgroup, diagnostics)) {
    const { name, type, fields, origin } = action;
    const kind = findKind(action);
    if (fields.depends_on) checkDependsOn(action, diagnostics);
    if (!kind) {
      reportNoKind(action, diagnostics);
      continue;
    }
    const context = new Lowering(
      { name, type, variant: kind.variant, fields, origin },
      flowgroup,
      workspace,
      environment,
      diagnostics,
    );
    const typed = readFields(kind.schema, fields, { origin, diagnostics, subject: context.subject, codes: CODES });
    for (const definition of (typed === undefined ? undefined : kind.lower(typed, context)) ?? [])
      definitions.push(definition);
  }
  if (diagnostics.errorCount > errorsBefore) return undefined;
  return { pipeline: flowgroup.pipeline, name: flowgroup.name, origin: flowgroup.origin, definitions };
}

function checkDependsOn({ name, fields, origin }: ExpandedAction, diagnostics: Diagnostics): void {
  for (const [index, entry] of (Array.isArray(fields.depends_on) ? fields.depends_on : []).entries()) {
    const parts = asText(entry)?.split(".");
    if (!parts || (parts.length <= 3 && parts.every((part) => part.trim() !== ""))) continue;
    const message = `Action \`${name}\`: \`${asText(entry)}\` in \`depends_on\` is no table name`;
    diagnostics.error("LHP-VAL-063", message, origin.site(["depends_on", index]), {
      help: "Write `catalog.schema.table`, `schema.table`, or the name of a view.",
    });
  }
}

/** For each field of any test: its shape, and whether it may be a list, a mapping or a single value. */
const testFields = lazy(() => {
  const fields = new Map<string, { shape: Shape; forms: Set<string> }>();
  for (const [key, shape] of testKinds.flatMap(({ schema }) => [...(shapeOf(schema).fields ?? [])])) {
    const forms = kindsOf(shape).map((kind) => (kind === "array" || kind === "object" ? kind : "scalar"));
    fields.set(key, { shape, forms: new Set([...(fields.get(key)?.forms ?? []), ...forms]) });
  }
  return fields;
});

/** A test that is left out may be incomplete, but a list in it must still be a list. */
function checkDroppedTest({ name, fields, origin }: ExpandedAction, diagnostics: Diagnostics): void {
  const known = testFields();
  for (const key in fields) {
    const value = fields[key] as Value;
    const field = known.get(key);
    if (
      !field ||
      value === null ||
      field.forms.has(Array.isArray(value) ? "array" : isMapping(value) ? "object" : "scalar")
    )
      continue;
    const expected = expectation(field.shape);
    diagnostics.error(
      "LHP-VAL-001",
      `Action \`${name}\`: \`${key}\` must be ${expected}, not ${kindText(value)}`,
      origin.site([key]),
      {
        help: `Write ${expected} here.`,
      },
    );
  }
}
