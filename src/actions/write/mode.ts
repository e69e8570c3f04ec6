import * as v from "valibot";
import { isMapping } from "../../data/value.ts";
import { within } from "../../diagnostics/place.ts";
import type { Flow } from "../../model/model.ts";
import { block, type Fields, optional, present, type Schema } from "../../schema/fields.ts";
import { readFields } from "../../schema/read.ts";
import type { Lowering } from "../kind.ts";
import { type Manner, type Source, TARGET } from "./common.ts";

/** What a mode needs to know of its action. */
export type TableWrite = {
  /** The table's full name. */
  table: string;
  /** The table's DDL, if this action declares it. */
  ddl?: string;
  name: string;
  description?: string | null;
  source?: Fields<typeof Source> | null;
  readMode?: string | null;
  once?: boolean | null;
};

/** One way to fill a streaming table. */
export type Mode = Manner & {
  /** Whether its table may have other writers, and so whether `create_table` counts. */
  sharesTable?: boolean;
  flows(write: TableWrite, context: Lowering): Flow[] | undefined;
};

/** A mode's block of `write_target`. Its values are checked only by `read`, since other modes ignore the block. */
export function modeBlock<S extends Schema>(key: string, schema: S, description: string) {
  const holder = block(TARGET, { [key]: present(schema, description) });
  return {
    field: optional(v.fallback(schema as Schema, {}), description, { unknown: "warn" }),
    read({ action, diagnostics, subject }: Lowering): Fields<S> | undefined {
      const target = action.fields[TARGET];
      return readFields(holder, isMapping(target) ? target : {}, {
        origin: within(action.origin, [TARGET]),
        diagnostics,
        subject,
        codes: { missing: "LHP-VAL-007", invalid: "LHP-VAL-007", unknown: "ignore" },
      })?.[key];
    },
  };
}
