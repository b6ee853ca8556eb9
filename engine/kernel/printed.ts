import type { Plan } from "../core/plan/plan";
import { BIGINT, DOUBLE, field, STRING } from "../core/plan/types";
import { MOST_CHARACTERS } from "./outputs";

export type Block = Readonly<{ kind: "table" | "html"; text: string }>;

const MARKER = /^%(table|html|text)(?:\s|$)/;

/** Zeppelin's display system: a printed line that starts with `%table` or `%html` opens a block, and `%text` ends it. */
export class PrintedBlocks {
  #open: { kind: Block["kind"]; text: string } | undefined;

  constructor(
    private readonly onText: (text: string) => void,
    private readonly onBlock: (block: Block) => void,
  ) {}

  /** `text` is whole lines. */
  print(text: string): void {
    if (!this.#open && !text.includes("%")) this.onText(text);
    else for (const line of text.split(/(?<=\n)/)) this.#line(line);
  }

  /** Ends the open block, if there is one. */
  close(): void {
    const block = this.#open;
    this.#open = undefined;
    if (block?.text.trim()) this.onBlock(block);
  }

  #line(line: string): void {
    const marker = MARKER.exec(line);
    if (marker) {
      this.close();
      if (marker[1] !== "text") this.#open = { kind: marker[1] as Block["kind"], text: "" };
    }
    const rest = line.slice(marker?.[0].length);
    if (!this.#open) this.onText(rest);
    else if (this.#open.kind === "table" && this.#open.text && /^\r?\n$/.test(rest)) this.close();
    // Markup past the limit is not shown anyway. A table keeps every row, since a chart of it must.
    else if (this.#open.kind === "table" || this.#open.text.length <= MOST_CHARACTERS) this.#open.text += rest;
  }
}

const WHOLE = /^(0|-?[1-9]\d{0,14})$/;
const FRACTION = /^-?(0|[1-9]\d*)(\.\d+(e[+-]?\d+)?|e[+-]?\d+)$/i;

/** Tab-separated text with a header. A column of numbers becomes numeric, so that it sorts and charts. */
export function tablePlan(text: string): Plan {
  const [header, ...lines] = text
    .split(/\r?\n/)
    .filter(Boolean)
    .map((line) => line.split("\t"));
  const width = lines.reduce((most, cells) => Math.max(most, cells.length), header.length);
  const columns = Array.from({ length: width }, (_, index) => {
    const cells = lines.map((row) => (row[index] === "null" ? null : (row[index] ?? null)));
    const given = cells.filter(Boolean) as string[];
    const numeric = given.length > 0 && given.every((cell) => WHOLE.test(cell) || FRACTION.test(cell));
    const type = !numeric ? STRING : given.every((cell) => WHOLE.test(cell)) ? BIGINT : DOUBLE;
    const values = numeric ? cells.map((cell) => (cell ? Number(cell) : null)) : cells;
    return { field: field(header[index] ?? `_${index + 1}`, type), values };
  });
  const rows = lines.map((_, row) => columns.map(({ values }) => values[row]));
  return { kind: "local", schema: columns.map((column) => column.field), rows };
}
