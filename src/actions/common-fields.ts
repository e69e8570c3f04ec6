import { either, flag, oneOf, optional, required, text, textList } from "../schema/fields.ts";

/** The fields that every kind of action has. */
export const commonFields = {
  name: required(text, "The action's name, unique in its flowgroup."),
  description: optional(text, "Becomes the docstring of the generated function."),
  operational_metadata: optional(
    either(flag, textList),
    "Metadata columns to add: their names, `true` for all, or `false` for none at all.",
    { invalid: "LHP-VAL-001" },
  ),
  depends_on: optional(textList, "Tables or views that it reads in ways that `lhp deps` cannot see.", {
    invalid: "LHP-VAL-001",
  }),
};

export const targetField = required(text, "The name of the view that it defines.", { invalid: "LHP-VAL-001" });

export function readModeField<const Mode extends "batch" | "stream">(description: string, ...allowed: Mode[]) {
  return optional(oneOf(...allowed), description, { invalid: "LHP-VAL-068" });
}
