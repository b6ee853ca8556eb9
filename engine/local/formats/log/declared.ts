// A format that the user pastes: the string alone, or the whole directive from the server's configuration.
import { MAX_COLUMNS } from "../files/limits";
import { apacheTokens } from "./apache";
import { badFormat } from "./errors";
import { KEYED_FORMATS, type KeyedFormat } from "./keyed/dialects";
import { jsonRecord } from "./keyed/records";
import { KNOWN_TOKENS } from "./known";
import { compileFormat, compilePadded, type Token, tokensOf, withClient } from "./line-format";
import type { LogFormat } from "./request";
import { afterDirective, w3cFormats } from "./w3c";

const NAME = "custom";

export function declaredFormats(text: string): LogFormat[] {
  const pasted = text.trim();
  if (pasted.startsWith("#Fields:")) {
    const { formats } = w3cFormats(afterDirective("", pasted));
    if (formats.length === 0) throw badFormat("its #Fields has no cs-uri-stem, cs-uri or sc-status");
    return formats;
  }
  const nickname = pasted
    .toLowerCase()
    .replace(/^main$/, "nginx main")
    .replace("_", " ");
  const known = [...KNOWN_TOKENS.keys(), ...KEYED_FORMATS].filter(({ name }) => name.toLowerCase() === nickname);
  if (known.length > 0) return known;
  return templatesIn(pasted).flatMap(compileTemplate);
}

const QUOTED = String.raw`"(?:[^"\\]|\\[\s\S])*"|'(?:[^'\\]|\\[\s\S])*'`;
const NGINX_DIRECTIVE = new RegExp(
  String.raw`^\s*log_format\s+\S+\s+(?:escape=\w+\s+)?((?:${QUOTED}|#.*|\$\{\w+\}|[^;"'#])+)`,
  "gm",
);
const APACHE_DIRECTIVE = /^\s*(?:LogFormat|(?:Custom|Global)Log\s+(?:"[^"]*"|\S+))\s+"((?:[^"\\]|\\[\s\S])*)"/gim;
const NGINX_ARGUMENT = new RegExp(String.raw`${QUOTED}|#.*|\S+`, "g");
const ONLY_STRINGS = /^(?:(?:'(?:[^'\\]|\\[\s\S])*'|#.*(?=\n))\s*)+;?$/;

/** There may be several, as in a stretch of `httpd.conf`: each line is then read by the first that fits it. */
function templatesIn(pasted: string): string[] {
  const apache = [...pasted.replace(/\\\r?\n/g, "").matchAll(APACHE_DIRECTIVE)].map(([, body]) => unescaped(body));
  const nginx = [...pasted.matchAll(NGINX_DIRECTIVE)].map(([, body]) => joinArguments(body));
  if (apache.length + nginx.length > 0) return [...apache, ...nginx];
  if (/^(LogFormat|log_format|CustomLog)\b/i.test(pasted))
    throw badFormat("the directive has no format in quotes, or a quote is not closed");
  const tomcat = /\bpattern="([^"]*)"/.exec(pasted)?.[1];
  if (tomcat)
    return [
      tomcat
        .replaceAll("&quot;", '"')
        .replaceAll("%I", "%{thread_name}r")
        .replaceAll("%S", "%{session_id}s")
        .replaceAll("%D", "%{tomcat}D"),
    ];
  if (ONLY_STRINGS.test(pasted)) return [joinArguments(pasted.replace(/;$/, ""))];
  // Apache's string with its own quotes still round it, and perhaps its nickname after.
  const quoted = /^"((?:[^"\\]|\\.)*)"(?: +\w+)?;?$/.exec(pasted);
  return [unescaped(quoted?.[1].includes(" ") ? quoted[1] : pasted)];
}

const unescaped = (text: string) =>
  text.replace(/\\(["'\\t])/g, (_, char) => (char === "t" ? "\t" : char)).replace(/\\n$/, "");

/** nginx joins a directive's strings with nothing between them. */
function joinArguments(body: string): string {
  const pieces = (body.match(NGINX_ARGUMENT) ?? []).filter((piece) => piece[0] !== "#");
  return pieces.map((piece) => unescaped(/^["']/.test(piece) ? piece.slice(1, -1) : piece)).join("");
}

function compileTemplate(template: string): LogFormat[] {
  if (/%[A-Z_]{4,}[%(]|%ci:%cp/.test(template))
    throw badFormat("Blimp reads only the default formats of Envoy and HAProxy");
  const tokens = /\$\{?[a-z]/i.test(template) ? tokensOf(template) : apacheTokens(template);
  const fieldCount = tokens.filter((token) => typeof token !== "string").length;
  if (fieldCount === 0) throw badFormat("it has no fields, such as %h or $remote_addr");
  if (fieldCount > MAX_COLUMNS) throw badFormat(`it has more than ${MAX_COLUMNS} fields`);
  const json = jsonFormatOf(tokens);
  if (json) return [json];
  return [compileFormat(NAME, tokens), ...(template.includes("  ") ? [compilePadded(NAME, tokens)] : [])].map(
    withClient,
  );
}

/** A template that writes JSON is read as JSON, so that its escapes are decoded. Each key takes its field's meaning. */
function jsonFormatOf(tokens: readonly Token[]): KeyedFormat | undefined {
  const marked = tokens.map((token) => (typeof token === "string" ? token : `§${token.variable}§`)).join("");
  if (!marked.trimStart().startsWith("{")) return undefined;
  const record = jsonRecord(
    marked.trim().replace(/"(?:[^"\\]|\\.)*"|§\w+§/g, (piece) => (piece[0] === '"' ? piece : `"${piece}"`)),
  );
  if (!record) return undefined;
  const keys = [...record.values].map(([key, value]) => [key.toLowerCase(), variableOf(String(value))] as const);
  return { kind: "keyed", name: NAME, markers: keys.slice(0, 1).map(([key]) => [key]), keys, isDeclared: true };
}

function variableOf(marked: string): string {
  if (/^§uri§(§is_args§)?§(args|query_string)§$/.test(marked)) return "request_uri";
  return /^\[?§(\w+)§[\]Z]?$/.exec(marked)?.[1] ?? "";
}
