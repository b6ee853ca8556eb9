import { SQL_WORDS } from "../tokens";

/** What SQL's grammar has room for at some place. A new name, or a type, is `nothing` that could be suggested. */
export type Due = "nothing" | "view" | "column" | "keyword" | "operand";

const COMPLETE = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|--.*\n|\/\*[\s\S]*?\*\/|\$\{[^}]*\}/g;

/** The words after which an expression goes on. Any other word ends one. */
const OPERAND_FOLLOWS = new Set(
  [
    ...SQL_WORDS,
    ..."AGGREGATE BOTH DIV ESCAPE EXTEND FOR LEADING PLACING QUALIFY REGEXP TRAILING ZONE".split(" "),
  ].filter((word) => !/^(END|NULL|TRUE|FALSE|ASC|DESC|GROUP|ORDER|PARTITION)$/.test(word)),
);

/** SQL with each finished string, quoted name and form as a plain operand, and no finished comment. */
export const simplified = (sql: string): string =>
  sql.replace(COMPLETE, (part) => (/^[-/]/.test(part) ? " " : "x".padEnd(part.length, "x")));

/** `before` is the SQL up to the word that is being typed. */
export function dueAfter(before: string): Due {
  const sql = simplified(before);
  const isInText = /['"]|--|\/\*|\$\{/.test(sql);
  if (isInText || /['"`]$|\b\d+\.$/.test(before)) return "nothing";
  if (sql.endsWith(".")) return "column";
  if (/\b(VIEW|TABLE)\s+\w+\s+AS\s+$/i.test(sql)) return "keyword";
  if (/\b(AS|WITH|WINDOW|(TEMP|TEMPORARY)\s+VIEW)\s+$/i.test(sql)) return "nothing";
  // The FROM of `extract(hour FROM ts)` and of `IS DISTINCT FROM` is followed by no table.
  if (/(\b(extract|trim|substring|overlay)\s*\([^()]*|\bIS\s+(NOT\s+)?DISTINCT\s+)FROM\s+$/i.test(sql))
    return "operand";
  if (/\b(FROM|JOIN|DESCRIBE|TABLE)\s+$/i.test(sql)) return "view";
  // After a whole expression or a table comes a keyword, or an alias without its AS.
  const last = /(\w+|[)\]]|(?<=(\bSELECT|[,.])\s*)\*)\s*$/i.exec(sql)?.[1];
  return last && !OPERAND_FOLLOWS.has(last.toUpperCase()) ? "keyword" : "operand";
}
