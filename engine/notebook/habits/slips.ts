import type { AnyNode, CallExpression, Program } from "acorn";
import { ancestor } from "acorn-walk";
import { BETWEEN_SLASHES } from "./foreign-syntax";

/** Code that runs, but certainly not as its writer meant. `start` and `end` are offsets into the code that was parsed. */
export type Slip = Readonly<{ start: number; end: number; message: string }>;

/** An escape that means something in a regular expression, and nothing in a string. */
const LOST_ESCAPE = /(?<!\\)(?:\\\\)*\\([dDsSwW.[\]()+*?|^])/;
const IS_SQL = /\b(?:select\s|rlike\b|regexp\w*\s*\()/i;

/** Finds the Python and Scala that happens to be TypeScript too. */
export function slipsIn(program: Program, code: string): Slip[] {
  const slips: Slip[] = [];
  const note = ({ start, end }: AnyNode, message: string | undefined) => {
    if (message) slips.push({ start, end, message });
  };
  ancestor(program, {
    Literal(node) {
      if (typeof node.value === "string") note(node, lostEscape(code.slice(node.start, node.end)));
    },
    TemplateLiteral(node, _state, ancestors) {
      const isTagged = ancestors.at(-2)?.type === "TaggedTemplateExpression";
      if (!isTagged) note(node, lostEscape(node.quasis.map(({ value }) => value.raw).join(" ")));
    },
    MemberExpression(node) {
      const isR = !node.computed && node.property.type === "Identifier" && node.property.name === "r";
      if (isR && node.object.type === "Literal") note(node, `Scala's .r makes no pattern here. ${BETWEEN_SLASHES}`);
    },
    CallExpression(node) {
      if (takesPatternAsText(node)) note(node.arguments[0], `This looks for the text as it is. ${BETWEEN_SLASHES}`);
    },
    LogicalExpression({ operator, left, right }) {
      if (operator === "??" || !isText(left) || !isText(right)) return;
      const word = operator === "&&" ? "AND" : "OR";
      note(left, `${operator} does not combine texts: it gives just one of them. Write one text, with ${word} in it.`);
    },
    BinaryExpression({ operator, left }) {
      if (operator === "%" && left.type === "Literal" && String(left.value).includes("%"))
        // biome-ignore lint/suspicious/noTemplateCurlyInString: the message shows a template
        note(left, "% does not fill in text here: it gives NaN. Write the text between backticks: `${count} rows`.");
    },
    ArrowFunctionExpression({ body }) {
      // A comma after something that has no effect can only have been meant as a tuple.
      if (
        body.type === "SequenceExpression" &&
        /^(Identifier|Literal|MemberExpression)$/.test(body.expressions[0].type)
      )
        note(body, "(a, b) is no pair in TypeScript: it gives only b. Write [a, b].");
    },
  });
  return slips;
}

const isText = (node: AnyNode) => node.type === "Literal" && typeof node.value === "string";

function lostEscape(raw: string): string | undefined {
  const letter = LOST_ESCAPE.exec(raw)?.[1];
  if (!letter) return undefined;
  const mend = IS_SQL.test(raw)
    ? `For a regular expression in SQL, write the query as String.raw\`…\` and the pattern as r'…'.`
    : `${BETWEEN_SLASHES} In other text, double the backslash.`;
  return `In a string, \\${letter} loses its backslash and is read as "${letter}". ${mend}`;
}

/** Scala's `split` and `replaceAll` read their text as a regular expression, and JavaScript's do not. */
function takesPatternAsText({ callee, arguments: [pattern] }: CallExpression): boolean {
  if (callee.type !== "MemberExpression" || callee.property.type !== "Identifier") return false;
  if (!/^(split|replaceAll)$/.test(callee.property.name) || pattern?.type !== "Literal") return false;
  return typeof pattern.value === "string" && /\\[dsw][+*]|^\\[dsw.|]$/i.test(pattern.value);
}

/** The mend for Scala's `pair._2`, if that is what this property of an array is. */
export function pairAdvice(property: string): string | undefined {
  const place = /^_([1-9])$/.exec(property)?.[1];
  return place && `A pair is an array, counted from 0, so .${property} gives undefined. Write [${Number(place) - 1}].`;
}
