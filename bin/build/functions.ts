import { mkdir, writeFile } from "node:fs/promises";
import type { FunctionParam, FunctionSignature } from "../../engine/kernel/api/function-call";
import type { Entry, Param } from "../../engine/language/functions/entry";
import { isOptional, PUBLIC_GROUPS, usageOf } from "../../engine/language/functions/reference";
import { CALLS, KEYWORDS, ONLY_COLUMNS } from "./pyspark";

const FOLDER = "engine/kernel/api/generated";
const HEADER = "// Written by `npm run generate` from the function registry.\n";

const RESERVED = /^(case|class|default|delete|function|in|new|return|this|var|void|with)$/;

function asInPySpark(entry: Entry): Entry {
  if (!ONLY_COLUMNS.has(entry.name)) return entry;
  return { ...entry, params: entry.params.map((param) => ({ ...param, literal: undefined })) };
}

/** Each name and alias that users can call, with its entry. */
function publicNames(): [string, Entry][] {
  return PUBLIC_GROUPS.flatMap(({ entries }) => entries.map(asInPySpark)).flatMap((entry) =>
    [entry.name, ...(entry.aliases ?? [])]
      .filter((name) => /^[a-z]\w*$/.test(name))
      .map((name): [string, Entry] => [name, entry]),
  );
}

function takes(param: Param): FunctionParam["takes"] {
  if (param.type === "lambda") return "lambda";
  if (param.name === "options") return "map";
  return param.literal ? "literal" : "column";
}

function signatureOf(name: string, entry: Entry): FunctionSignature {
  const params = entry.params.map((param): FunctionParam => {
    const given = param.default?.kind === "literal" ? param.default : undefined;
    const fallback = given && ({ kind: "literal", value: given.value, type: given.type } as const);
    return { name: param.name, takes: takes(param), rest: param.rest, default: fallback };
  });
  return { calls: CALLS[name], keywords: KEYWORDS[name], params, usage: `${usageOf(name, entry)} - ${entry.doc}` };
}

/** JSON, but for bigints, which stay bigints. */
function sourceOf(data: unknown): string {
  const json = JSON.stringify(data, (_key, value) => (typeof value === "bigint" ? { bigint: `${value}` } : value));
  return json.replace(/\{"bigint":"(-?\d+)"\}/g, "$1n");
}

function typeOf(param: Param): string {
  const kind = takes(param);
  if (kind === "lambda") return "(...columns: Column[]) => Column";
  if (kind === "map") return "Column | Readonly<Record<string, string | number | boolean>>";
  if (kind === "literal")
    return param.type !== "any" && /pattern|regex/i.test(param.name) ? "ColumnOrLiteral | RegExp" : "ColumnOrLiteral";
  return "ColumnOrValue";
}

function paramText(param: Param, optional: boolean): string {
  const name = RESERVED.test(param.name) ? `${param.name}Value` : param.name.replace(/\W/g, "_");
  if (param.rest) return `...${name}: (${typeOf(param)} | readonly Column[])[]`;
  return `${name}${optional ? "?" : ""}: ${typeOf(param)}`;
}

/** The function by position, and again with its optional parameters in a last object. */
function declarations(name: string, entry: Entry): string[] {
  const { params, doc, example } = entry;
  const lines = [doc, ...(example ? ["", `In SQL, \`${example.sql}\` gives \`${example.result ?? "NULL"}\`.`] : [])];
  const comment = `  /**\n${lines.map((line) => `   * ${line.replaceAll("*/", "*\\/")}`).join("\n")}\n   */`;
  const firstOptional = params.findIndex(isOptional);
  const optional = (index: number) => firstOptional >= 0 && index >= firstOptional;
  const forms = [params.map((param, index) => paramText(param, optional(index)))];
  if (firstOptional >= 0 && !params.some((param) => param.rest || takes(param) === "map")) {
    const keys = params.slice(firstOptional).map((param) => `${JSON.stringify(param.name)}?: ${typeOf(param)}`);
    forms.push([...forms[0].slice(0, firstOptional), `options: { ${keys.join("; ")} }`]);
  }
  if (KEYWORDS[name]) {
    const keys = [...Object.keys(KEYWORDS[name]), ...params.map((param) => param.name)];
    forms.push([`options: { ${keys.map((key) => `${key}?: ColumnOrValue`).join("; ")} }`]);
  }
  return forms.map((form) => `${comment}\n  ${name}(${form.join(", ")}): Column;`);
}

/** Writes `F`'s types, and the few facts that it needs to build calls, so the kernel need not load the functions. */
export async function writeFunctions(): Promise<void> {
  const names = publicNames();
  const types = `${HEADER}import type { Column, ColumnOrLiteral, ColumnOrValue } from "../column";

export interface SqlFunctions {
${names.flatMap(([name, entry]) => declarations(name, entry)).join("\n")}
}
`;
  const signatures = `${HEADER}import type { FunctionSignature } from "../function-call";

export const SIGNATURES: Readonly<Record<string, FunctionSignature>> = {
${names.map(([name, entry]) => `  ${name}: ${sourceOf(signatureOf(name, entry))},`).join("\n")}
};
`;
  await mkdir(FOLDER, { recursive: true });
  await writeFile(`${FOLDER}/functions.ts`, types);
  await writeFile(`${FOLDER}/signatures.ts`, signatures);
}
