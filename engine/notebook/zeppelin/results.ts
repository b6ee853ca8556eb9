import { errorData } from "../../core/plan/errors";
import type { Backend } from "../../core/ports/backend";
import { type DataOutput, SAVED_ROWS, type View } from "../display/data-output";
import { withView } from "../display/show";
import type { Output } from "../document/output";
import type { NoteParagraph } from "./note";
import { parseTable } from "./table";
import { importedView } from "./view";

// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colours start with Escape
const COLOURS = /\u001b\[[\d;]*[A-Za-z]/g;

const warning = (message: string): Output => ({ kind: "warning", code: "NOT_IMPORTED", message });

async function drawn(table: DataOutput, view: View | null, backend: Backend): Promise<Output[]> {
  const plain = { ...table, rows: table.rows.slice(0, SAVED_ROWS) };
  if (!view) return [plain];
  try {
    const chart = await withView(table, undefined, view, backend);
    return [table.total > SAVED_ROWS ? { ...chart, rows: [] } : chart];
  } catch (error) {
    return [plain, warning(`Zeppelin's ${view.chart} chart is shown as a table. ${errorData(error).message}`)];
  }
}

function otherOutput(type: string, data: string, failed: boolean): Output {
  if (type === "HTML" || type === "ANGULAR") return { kind: "html", html: data };
  if (type === "SVG") return warning("An SVG picture was left out, since it could name other resources.");
  if (type === "IMG") {
    const base64 = data.replace(/[^\w+/=]/g, "");
    return { kind: "html", html: `<img alt="A picture saved by Zeppelin" src="data:image/png;base64,${base64}">` };
  }
  const text = data.replace(COLOURS, "");
  return failed ? { kind: "error", error: { code: "ZEPPELIN_ERROR", message: text } } : { kind: "text", text };
}

/** A paragraph's saved results, and a view for each table that it shows when it is run again. */
export async function importedResults(
  { result, results, config }: NoteParagraph,
  backend: Backend,
): Promise<{ outputs: Output[]; views: (View | null)[] }> {
  const messages = results?.msg ?? (result ? [{ type: result.type, data: result.msg }] : []);
  const failed = (results ?? result)?.code === "ERROR";
  const graphAt = (index: number) =>
    config?.results.get(String(index))?.graph ?? (index === 0 ? config?.graph : undefined);
  const outputs: Output[] = [];
  const views: (View | null)[] = [];
  for (const [index, { type = "TEXT", data = "" }] of messages.entries()) {
    if (data.trim() === "" || type === "NULL") continue;
    if (type !== "TABLE") {
      outputs.push(otherOutput(type, data, failed && index === messages.length - 1));
      continue;
    }
    const { table, comment } = parseTable(data);
    const view = importedView(graphAt(index), table.columns);
    views.push(view);
    outputs.push(...(await drawn(table, view, backend)));
    if (comment) outputs.push({ kind: "html", html: comment });
  }
  // A note whose results were cleared still has its charts' settings.
  if (views.length === 0) views.push(importedView(graphAt(0)));
  return { outputs, views: views.some(Boolean) ? views : [] };
}
