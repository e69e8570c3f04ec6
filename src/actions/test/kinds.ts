import type { ActionKind } from "../kind.ts";
import { allLookupsFoundTest } from "./all-lookups-found.ts";
import { completenessTest } from "./completeness.ts";
import { customExpectationsTest } from "./custom-expectations.ts";
import { customSqlTest } from "./custom-sql.ts";
import { rangeTest } from "./range.ts";
import { referentialIntegrityTest } from "./referential-integrity.ts";
import { rowCountTest } from "./row-count.ts";
import { schemaMatchTest } from "./schema-match.ts";
import { uniquenessTest } from "./uniqueness.ts";

export const testKinds: ActionKind[] = [
  rowCountTest,
  uniquenessTest,
  referentialIntegrityTest,
  completenessTest,
  rangeTest,
  schemaMatchTest,
  allLookupsFoundTest,
  customSqlTest,
  customExpectationsTest,
];
