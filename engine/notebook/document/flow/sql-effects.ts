import { COMPUTED, type Effects, fileKey, keyOf } from "./effects";

const TOKEN = /--[^\n]*|\/\*.*?\*\/|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|[\p{L}\p{N}_]+|\S/gsu;
const FORM = /\$?\$\{[^}]*\}/g;
const ENDS_FROM =
  /^(where|group|having|order|limit|select|union|except|intersect|window|lateral|sort|cluster|distribute)$/;
const CHANGES_VIEW =
  /^(?:(create or replace|create|drop) (?:temp\w* )?view(?: if(?: not)? exists)?|cache (?:lazy )?table(?= \S+ as)) (`[^`]*`|\S+)/i;

/** The words of each statement. It takes any text, since the SQL may be half typed or a mere expression. */
export function sqlStatements(sql: string): string[][] {
  const statements: string[][] = [[]];
  for (const token of sql.replace(FORM, COMPUTED).match(TOKEN) ?? []) {
    if (token === ";") statements.push([]);
    else if (!/^(--|\/\*)/.test(token)) statements[statements.length - 1].push(token);
  }
  return statements;
}

const unquoted = (token: string) => token.replaceAll("`", "");

/** Notes the views, functions, settings and files of one statement. `certain` if it is sure to be run. */
export function addSqlEffects(tokens: readonly string[], effects: Effects, certain: boolean): void {
  const words = tokens.map((token) => token.toLowerCase());
  const opening = words.slice(0, 10).join(" ");
  const change = CHANGES_VIEW.exec(opening);
  if (change)
    effects.write(keyOf("view", unquoted(change[2])), { kind: "lazy" }, certain && change[1] === "create or replace");
  if (words[0] === "reset" || (words[0] === "set" && words.length > 1))
    effects.write("conf", { kind: "primitive" }, false);
  if (/^show (tables|views)/.test(opening) || opening.startsWith(COMPUTED)) effects.reads.add("view *");
  if (/\bfunctions?\b/.test(opening) || opening.startsWith(COMPUTED)) effects.reads.add("udf *");

  const locals = new Set<string>();
  // For each open bracket, where in a query it has got to. The FROM of `extract(hour FROM ts)` is in none.
  const places: ("expression" | "query" | "from")[] = ["query"];
  for (const [at, word] of words.entries()) {
    const [before = "", next] = [words[at - 1], words[at + 1]];
    const last = places.length - 1;
    if (word === "(")
      places.push(next === "from" || (places[last] === "from" && /^(from|join)$/.test(before)) ? "from" : "expression");
    else if (word === ")" && last > 0) places.pop();
    else if (word === "select" || (ENDS_FROM.test(word) && places[last] === "from")) places[last] = "query";
    else if (word === "from" && before !== "distinct" && places[last] === "query") places[last] = "from";
    if (!/^[`\p{L}\p{N}_]/u.test(word) || ENDS_FROM.test(word)) continue;
    const name = unquoted(word);
    const isTable =
      before === "table" ||
      (words[0].startsWith("desc") && at > 0 && at === words.length - 1) ||
      (places[last] === "from" && /^(from|join|,|\()$/.test(before));
    if (next === "as" && words[at + 2] === "(") locals.add(name);
    else if (next === "(" && !/^(as|in|from|join|over)$/.test(word)) effects.reads.add(keyOf("udf", name));
    else if (isTable && next === "." && words[at + 2]?.startsWith("`"))
      effects.reads.add(fileKey(unquoted(tokens[at + 2])));
    else if (isTable && !locals.has(name) && !/^(table|from|with|values)$/.test(word))
      effects.reads.add(keyOf("view", name));
  }
}
