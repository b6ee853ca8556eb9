import { constant, type Typed } from "../../../core/plan/typed";
import { BIGINT, isAnyTimestamp, STRING } from "../../../core/plan/types";
import { defineMacro, type Signature } from "../entry";
import { unexpectedType } from "../errors";
import { textParam, timestampParam } from "./params";

/** These can add rows or need the rows before, so the analyzer builds them from plan nodes. */
function defineTimeWindow(signature: Signature) {
  return defineMacro({
    ...signature,
    expand() {
      throw new Error(`${signature.name} is for the analyzer to rewrite.`);
    },
  });
}

const ONE_TIME = "VALUES (TIMESTAMP '2025-06-17 14:05:09') AS t(ts)";

export const windowFunctions = [
  defineTimeWindow({
    name: "window",
    params: [
      timestampParam(),
      textParam("windowDuration"),
      { ...textParam("slideDuration"), optional: true },
      { ...textParam("startTime"), optional: true },
    ],
    doc: "For grouping by time: the `start` and `end` of each window that holds a timestamp. Windows begin every `slideDuration` (by default, every `windowDuration`), counted from `startTime` after the start of 1970 in UTC, whatever the session's time zone.",
    example: { sql: "window(ts, '15 minutes')", from: ONE_TIME, result: "{2025-06-17 14:00:00, 2025-06-17 14:15:00}" },
  }),
  defineTimeWindow({
    name: "session_window",
    params: [timestampParam(), textParam("gapDuration")],
    doc: "For grouping by visit: the `start` and `end` of a run of rows that lasts until `gapDuration` passes without one.",
    example: {
      sql: "session_window.end",
      from: `${ONE_TIME} GROUP BY session_window(ts, '30 minutes')`,
      result: "2025-06-17 14:35:09",
    },
  }),
  defineMacro({
    name: "window_time",
    params: [{ name: "windowColumn", type: "struct" }],
    doc: "The last microsecond of a window that `window` or `session_window` gave.",
    example: {
      sql: "window_time(w)",
      from: `(SELECT window(ts, '1 hour') AS w FROM ${ONE_TIME})`,
      result: "2025-06-17 14:59:59.999999",
    },
    expand({ args: [input], apply, span }) {
      const fields = input.type.kind === "struct" ? input.type.fields : [];
      if (fields.map(({ name }) => name).join() !== "start,end" || !isAnyTimestamp(fields[1].type)) {
        throw unexpectedType("window_time", "windowColumn", "what window or session_window gives", input, span);
      }
      const end: Typed = { kind: "field", input, index: 1, type: fields[1].type, nullable: true };
      return apply("timestampadd", constant("microsecond", STRING), constant(-1, BIGINT), end);
    },
  }),
];
