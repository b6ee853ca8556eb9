import type { Span } from "../../core/plan/errors";
import type { Plan } from "../../core/plan/plan";

/** One SQL statement, as plain data. `span` is the name that it acts on, where it has one. */
export type Statement = Readonly<{ span?: Span }> &
  Readonly<
    | { kind: "query"; plan: Plan }
    /** Has its effect on a cluster when its plan is run, which must happen once. It may write to a table or folder. */
    | { kind: "command"; plan: Plan; writesTo?: string }
    | { kind: "createView"; name: string; plan: Plan; replace: boolean }
    | { kind: "dropView"; name: string; ifExists: boolean }
    /** In a `pattern`, `*` is any text and `|` parts alternatives. */
    | { kind: "showTables"; pattern?: string }
    | { kind: "showFunctions"; pattern?: string }
    /** Lists the columns of a view or a query. */
    | { kind: "describe"; plan: Plan }
    | { kind: "describeFunction"; name: string }
    | { kind: "explain"; plan: Plan }
    /** Without a `value` it shows one setting, and without a `key` all of them. */
    | { kind: "set"; key?: string; value?: string }
    | { kind: "reset"; key?: string }
    /** With a `plan` (`CACHE TABLE name AS query`) it also creates the view. */
    | { kind: "cache"; name: string; plan?: Plan; lazy: boolean }
    /** Without a `name` it is `CLEAR CACHE`. */
    | { kind: "uncache"; name?: string; ifExists: boolean }
  >;
