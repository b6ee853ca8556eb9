// Findings, as a terminal shows them.

import type { DataOutput } from "./data-output";
import { type Finding, findingsOf, noFindingsText, peakOf } from "./findings";
import { countText } from "./format";
import { visibleText } from "./lines/pieces";

const BLOCKS = "▁▂▃▄▅▆▇█";

/** Only nothing is blank, so that the least amount does not look like none. */
const sparkline = (amounts: readonly (number | null)[], peak: number) =>
  amounts.map((amount) => (amount ? BLOCKS[Math.ceil((amount / peak) * BLOCKS.length) - 1] : " ")).join("");

function findingText({ number, label, summary, scope, evidence }: Finding): string {
  const details = scope?.filter === undefined || scope.filter === "true" ? [] : [`filter    ${scope.filter}`];
  if (evidence) {
    const peak = peakOf(evidence);
    details.push(`actual    ${sparkline(evidence.actual, peak)}`, `expected  ${sparkline(evidence.expected, peak)}`);
  }
  const lines = [`${number}. ${label}: ${summary}`, ...details.map((detail) => `   ${detail}`)];
  return lines.map((line) => `${visibleText(line).trimEnd()}\n`).join("");
}

export function findingsText(output: DataOutput): string {
  const findings = findingsOf(output);
  if (findings.length === 0) return `${noFindingsText(output)}\n\n`;
  const unsaved = output.total - findings.length;
  const rest = unsaved > 0 ? [`and ${countText(unsaved)} more\n`] : [];
  return `${[...findings.map(findingText), ...rest].join("\n")}\n`;
}
