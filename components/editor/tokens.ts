import { type Language, languageOf } from "@/engine/notebook/document/language";

export type TokenKind = "comment" | "string" | "number" | "keyword";
export type Token = Readonly<{ text: string; kind?: TokenKind }>;

const TYPESCRIPT_WORDS =
  "as|async|await|break|case|catch|class|const|continue|default|delete|do|else|enum|extends|false|finally|for|function|if|" +
  "in|instanceof|interface|let|new|null|of|return|switch|this|throw|true|try|type|typeof|undefined|var|void|while|yield";

export const SQL_WORDS = (
  "ALL AND AS ASC BETWEEN BY CASE CAST CREATE CROSS CUBE DESC DESCRIBE DISTINCT ELSE END EXCEPT EXISTS EXPLAIN FALSE " +
  "FILTER FROM FULL GROUP HAVING ILIKE IN INNER INTERSECT INTERVAL IS JOIN LATERAL LEFT LIKE LIMIT NOT NULL OFFSET ON OR " +
  "ORDER OUTER OVER PARTITION PIVOT REPLACE RIGHT RLIKE ROLLUP SELECT SET SHOW TABLES TEMP THEN TRUE UNION USING VALUES " +
  "VIEW WHEN WHERE WINDOW WITH"
).split(" ");

const QUOTED = String.raw`"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?`;
const BLOCK_COMMENT = String.raw`/\*[^]*?(?:\*/|$)`;
const NUMBER = String.raw`\b\d[\d_]*(?:\.\d+)?(?:e[+-]?\d+)?n?\b`;
const REGEX = String.raw`(?<=[(=,:] ?)/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+/[a-z]*`;

const GRAMMARS: Record<Language, RegExp> = {
  typescript: new RegExp(
    `(?<comment>//.*|${BLOCK_COMMENT})|(?<string>${QUOTED}|\`(?:\\\\[^]|[^\`\\\\])*\`?|${REGEX})|(?<number>${NUMBER})|(?<keyword>(?<![.$])\\b(?:${TYPESCRIPT_WORDS})\\b)`,
    "g",
  ),
  sql: new RegExp(
    `(?<comment>--.*|${BLOCK_COMMENT}|^\\s*%sql)|(?<string>${QUOTED})|(?<number>${NUMBER})|(?<keyword>\\b(?:${SQL_WORDS.join("|")})\\b)`,
    "gi",
  ),
  unsupported: /(?<comment>^\s*%\S+)/g,
  markdown: /(?<comment>^\s*%md)|(?<keyword>^#+ .*)|(?<string>`[^`\n]+`)/gm,
};

/** A paragraph's text in colours, near enough to the editor's that loading one is not needed to read code. */
export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  let end = 0;
  for (const match of text.matchAll(GRAMMARS[languageOf(text)])) {
    const kind = Object.entries(match.groups ?? {}).find(([, found]) => found)?.[0] as TokenKind;
    tokens.push({ text: text.slice(end, match.index) }, { text: match[0], kind });
    end = match.index + match[0].length;
  }
  return [...tokens, { text: text.slice(end) }].filter((token) => token.text !== "");
}

export function tokenLines(text: string): Token[][] {
  const lines: Token[][] = [[]];
  for (const { text: stretch, kind } of tokensOf(text)) {
    for (const [index, text] of stretch.split("\n").entries()) {
      if (index > 0) lines.push([]);
      if (text) lines[lines.length - 1].push({ text, kind });
    }
  }
  return lines;
}
