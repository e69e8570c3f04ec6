import type { ActionKind } from "../kind.ts";
import { dataQualityTransform } from "./data-quality.ts";
import { pythonTransform } from "./python.ts";
import { schemaTransform } from "./schema.ts";
import { sqlTransform } from "./sql.ts";
import { tempTableTransform } from "./temp-table.ts";

export const transformKinds: ActionKind[] = [
  sqlTransform,
  pythonTransform,
  dataQualityTransform,
  tempTableTransform,
  schemaTransform,
];
