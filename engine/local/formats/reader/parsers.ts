import { type ErrorLogLayout, ErrorLogParser } from "../error-log/parser";
import { LogParser } from "../log/parser";
import type { LogLayout } from "../log/request";
import { Mode } from "./opcodes";
import type { LineParser } from "./parser";

/** Says which parser reads a file, as plain data that can be sent to a reader thread. */
export type ParserSpec = Readonly<
  { kind: "text" } | { kind: "log"; layout: LogLayout } | { kind: "errorLog"; layout: ErrorLogLayout }
>;

export function createParser(spec: ParserSpec): LineParser {
  switch (spec.kind) {
    case "text":
      return { state: "", usesZone: false, program: { mode: Mode.EveryLine, steps: [] }, parse: () => "row" };
    case "log":
      return new LogParser(spec.layout);
    case "errorLog":
      return new ErrorLogParser(spec.layout);
  }
}
