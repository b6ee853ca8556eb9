import { is, type Node } from "./syntax";

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** A bracket or a backtick that is still open at the end of a paragraph, as some are while it is typed. */
export type Unclosed = Readonly<{ start: number; closer: string }>;

const tokensOf = (node: Node): Node[] =>
  node.getChildren().length > 0 ? node.getChildren().flatMap(tokensOf) : [node];

/** Innermost first. */
export function unclosedIn(source: Node): Unclosed[] {
  const open: Unclosed[] = [];
  for (const token of tokensOf(source)) {
    const [start, text] = [token.getStart(), token.getText()];
    const opened = open.findLastIndex(({ closer }) => closer === text);
    if (Object.hasOwn(CLOSERS, text)) open.push({ start, closer: CLOSERS[text] });
    else if (opened >= 0) open.length = opened;
    else if (token.isUnterminated && is(token, "NoSubstitutionTemplateLiteral", "TemplateTail"))
      open.push({ start, closer: "`" });
  }
  return open.reverse();
}
