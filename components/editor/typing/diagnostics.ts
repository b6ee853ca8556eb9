import type { Diagnostic } from "monaco-editor/languages/features/typescript/ts.worker";
import { foreignNameHint } from "@/engine/notebook/habits/foreign-names";
import { habitAt } from "@/engine/notebook/habits/foreign-syntax";
import type { Problem } from "./protocol";
import { compiler } from "./syntax";
import type { Unclosed } from "./unclosed";

/** What the compiler found, as a problem inside `text`, with the mend for a name of Python's or Scala's. */
export function problemOf({ start = 0, length = 1, messageText }: Diagnostic, text: string): Problem {
  const message = compiler.flattenDiagnosticMessageText(messageText, "\n");
  const name = /^Cannot find name '(\w+)'/.exec(message)?.[1];
  const hint = name && foreignNameHint(name);
  return {
    // An unfinished statement is noticed in the appended text.
    start: Math.min(start, text.length - 1),
    end: Math.min(start + length, text.length),
    message: hint ? `${name} is not defined. ${hint}` : message,
    severity: "error",
  };
}

export const neverClosed = ({ start, closer }: Unclosed): Problem => ({
  start,
  end: start + 1,
  message: `This is never closed. End it with ${closer}.`,
  severity: "error",
});

/** The habits that explain these syntax errors, each once and with its mend. */
export function habitsBehind(syntax: readonly Problem[], text: string): Problem[] {
  const habits = syntax.flatMap(({ start }) => habitAt(text, start) ?? []);
  const distinct = new Map(habits.map((habit) => [habit.start, habit]));
  return [...distinct.values()].map(({ start, end, message, hint }) => ({
    start,
    end,
    message: `${message} ${hint}`,
    severity: "error",
  }));
}
