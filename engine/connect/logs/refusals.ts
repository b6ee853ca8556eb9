// The logs that Blimp's own reader knows and a cluster cannot read alike. Each is refused by name, and none is misread.

import { notOnSpark } from "../../core/plan/refusals";
import { hasSplitLines } from "../../local/formats/files/join";
import type { Detection } from "../../local/formats/log/detect/detect";
import type { Sample } from "../../local/formats/log/detect/shortcut";
import { LOOKALIKES } from "../../local/formats/log/known";
import type { LineFormat } from "../../local/formats/log/line-format";
import { trimLine, unwrap, type Wrapper } from "../../local/formats/log/wrappers";
import { Action } from "../../local/formats/reader/opcodes";

/** A sampled file's first lines, and what they showed. */
export type Head = Detection & Readonly<{ name: string; bytes: Uint8Array }>;

const READ_LOCALLY = "Read it on Blimp's own engine, and write it as Parquet for the cluster.";

/** Java's stack must hold a pattern's every field at once. */
export const MOST_FIELDS = 200;

export const notTogether = (reason: string) =>
  notOnSpark(
    "A read of these logs together",
    reason,
    "Read each server's files by themselves, and join them with unionByName.",
  );

/** `wrappers` are those that the cluster will take off. */
export function checkHeads(heads: readonly Head[], wrappers: readonly Wrapper[]): void {
  for (const head of heads) {
    const obstacle = obstacleInFile(head) ?? head.requests.map((each) => obstacleIn(each, wrappers)).find(Boolean);
    const { name, detected } = head;
    if (obstacle) throw notOnSpark(`The ${detected.format} log "${name}"`, obstacle, READ_LOCALLY);
  }
  const ofLines = heads.filter(({ requests }) => requests.some(({ format }) => format.kind === "line"));
  const chosen = ofLines.map(({ detected }) => LOOKALIKES.find(([format]) => detected.layout.formats.includes(format)));
  if (new Set(chosen).size > 1) {
    throw notTogether(`only their values tell the format ${chosen.find(Boolean)?.[0].name} from that of the others`);
  }
}

function obstacleInFile({ bytes, detected: { joining, layout, format } }: Head): string | undefined {
  if (format === null) return undefined;
  if (joining?.kind === "JSON") return "its records are in a JSON array, or run over several lines";
  if (joining?.kind === "CSV") return "it is a CSV export";
  if (joining && hasSplitLines(bytes, joining)) return "the container runtime has split some of its lines";
  return layout.isNumbered ? "its lines are numbered" : undefined;
}

function obstacleIn(request: Sample, known: readonly Wrapper[]): string | undefined {
  const { line, bare, wrappers = [], wrapperTime, readings, texts } = request;
  const unknown = wrappers.find((wrapper) => !known.includes(wrapper));
  if (unknown) return `its lines are wrapped (${unknown.name})`;
  if (wrappers.length > 0 && !unwrap(trimLine(line), known).some(({ inner }) => inner === bare)) {
    return "its prefixes can be taken off in more than one way";
  }
  if (wrapperTime) return "its time is only in what wraps its lines";
  if (!("syntax" in request)) return undefined;
  if (request.syntax !== "JSON") return `its lines are ${request.syntax}`;
  const time = readings.findIndex(({ action }) => action === Action.Time);
  return [texts[time], `[${texts[time]}]`].includes(request.values[time]?.toString())
    ? undefined
    : "of how its times are written";
}

export function checkFormat({ name, steps }: LineFormat): void {
  const clock = steps.find(({ action }) => action === Action.Clock);
  const refusal = (reason: string) => notOnSpark(`This ${name} log`, reason, READ_LOCALLY);
  if (clock?.pattern) throw refusal("the parts of its time have other fields between them");
  if (clock && !steps.some(({ action }) => action === Action.Date)) {
    throw refusal("its lines take their date from a #Date directive above them");
  }
  if (steps.length > MOST_FIELDS) throw refusal(`it has more than ${MOST_FIELDS} fields`);
}
