import { expect, test } from "bun:test";
import { Random } from "../../scripts/fuzzing/random.ts";
import { TARGETS } from "../../scripts/fuzzing/targets.ts";

test.each(Object.keys(TARGETS))(
  "damaged input never makes the %s reader throw",
  (target) => {
    const random = new Random(1);
    for (let count = 0; count < 300; count++) {
      const { input, check } = TARGETS[target](random);
      expect(check, input).not.toThrow();
    }
  },
  120_000,
);
