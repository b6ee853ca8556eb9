import type { Backend } from "../core/ports/backend";
import { nodeHost } from "../hosts/node/host";
import { nodeStreams } from "../hosts/node/streams/host";
import { Kernel } from "../kernel/kernel";
import type { Clock } from "../kernel/streaming/clock";
import { LocalBackend } from "../local/local-backend";
import type { LookupFile } from "../local/lookups/read-lookup";
import type { Output } from "../notebook/document/output";
import type { RunEvent, RunRequest } from "../notebook/document/run";

type Options = Readonly<{ cwd?: string; clock?: Clock; cluster?: Backend; lookups?: readonly LookupFile[] }>;

/** A notebook's kernel, on a backend in this thread. Paragraphs are named p1, p2 and so on, unless one is given. */
export function testKernel({ cwd, clock, cluster, lookups: added }: Options = {}) {
  const backend = new LocalBackend(nodeHost({ cwd, lookups: added }));
  const lookups = added?.map(({ lookup }) => lookup);
  const kernel = new Kernel({ backend: cluster ?? backend, display: "notebook", streams: nodeStreams(cwd), clock });
  let count = 0;

  async function run(text: string, request: Partial<RunRequest> = {}, onEvent?: (event: RunEvent) => void) {
    const events: RunEvent[] = [];
    const outputs: Output[] = [];
    const status = await kernel.run(
      { paragraph: `p${++count}`, text, timeZone: "UTC", onSpark: cluster !== undefined, lookups, ...request },
      (event) => {
        events.push(event);
        if (event.kind === "output") outputs[event.index] = event.output;
        onEvent?.(event);
      },
    );
    return {
      status,
      events,
      outputs,
      text: outputs.map((output) => (output.kind === "text" ? output.text : "")).join(""),
      tables: outputs.flatMap((output) => (output.kind === "data" ? [output.rows] : [])),
      error: outputs.find((output) => output.kind === "error")?.error,
    };
  }

  return { kernel, backend, run };
}
