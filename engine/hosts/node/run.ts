import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, isAbsolute, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { BlimpError } from "../../core/plan/errors";
import { creditText } from "../../core/plan/lookups";
import { Kernel } from "../../kernel/kernel";
import { LocalBackend } from "../../local/local-backend";
import { summaryOf } from "../../local/lookups/summary";
import { type Notebook, newNotebook, newParagraph, type Paragraph } from "../../notebook/document/document";
import { parseNotebook } from "../../notebook/document/file";
import { creditsOf, type Output } from "../../notebook/document/output";
import type { RunEvent } from "../../notebook/document/run";
import { maskedInCode, maskedWarning } from "../../notebook/mask/masked-code";
import { finishedOutputs } from "../../notebook/overview/folding";
import { reportEarlyExits } from "./early-exit";
import { expandAliases } from "./globs";
import { nodeHost } from "./host";
import { checkTarget, writeReport } from "./html-report";
import { readNamedLookups } from "./lookups";
import { parseRunArguments, RUN_USAGE, type RunArguments, usageError } from "./run-arguments";
import { streamNotices } from "./stream-notices";
import { nodeStreams } from "./streams/host";
import { errorText, type NamedText, Terminal } from "./terminal";

const isNotebook = (path: string) => /\.json$/i.test(path);

/** `blimp run`. Gives the exit code: 1 if the code failed, and 2 if it could not be started. */
export async function runCommand(argv: string[]): Promise<number> {
  const terminal = new Terminal();
  try {
    const command = parseRunArguments(argv);
    if (command !== "help") return await run(command, await load(command.script), terminal);
    terminal.out(`${RUN_USAGE}\n`);
    return 0;
  } catch (error) {
    if (!(error instanceof BlimpError)) throw error;
    terminal.error(`blimp run: ${[error.message, error.hint].filter(Boolean).join(" ")}\n`);
    return 2;
  }
}

/** A script is a notebook of one paragraph. */
async function load(path: string): Promise<Notebook> {
  const text = await readFile(path, "utf8").catch(({ code, message }: NodeJS.ErrnoException) => {
    throw usageError(code === "ENOENT" ? `There is no file ${path}.` : `${path} cannot be read (${message}).`, "");
  });
  if (isNotebook(path)) return parseNotebook(text);
  const header = /\.sql$/i.test(path) && !text.trimStart().startsWith("%") ? "%sql " : "";
  const paragraph = newParagraph({ id: "script", text: header + text.replace(/^\uFEFF/, "") });
  return newNotebook({ title: basename(path), paragraphs: [paragraph] });
}

async function run(command: RunArguments, notebook: Notebook, terminal: Terminal): Promise<number> {
  const { script, args, aliases, report, spark } = command;
  if (report) await checkTarget(report);
  const masked = isNotebook(script) ? maskedInCode(notebook) : [];
  if (masked.length > 0) terminal.error(`Warning: ${maskedWarning(masked).join("")}\n`);
  // A cluster's paths are not on this disk, and it expands globs itself.
  const onDisk = spark ? aliases : await expandAliases(aliases);
  const added = await readNamedLookups(command.geoip);
  for (const file of added) if (file.lookup.ranges) terminal.error(`${summaryOf(file)}\n`);
  const lookups = added.map(({ lookup }) => lookup);
  const host = nodeHost({ aliases: onDisk, lookups: added, readerUrl: new URL("./reader-worker.js", import.meta.url) });
  const cluster = spark && (await import("./spark/command-backend")).commandBackend(spark, aliases);
  const kernel: Kernel = new Kernel({
    backend: cluster?.backend ?? new LocalBackend(host),
    display: report ? "notebook" : "terminal",
    streams: nodeStreams(undefined, aliases),
    args,
    importModule: importerFor(script),
    printError: (text) => terminal.error(text),
    untilIdle: isNotebook(script) ? undefined : () => kernel.streamsEnded().then(watch.untilIdle),
  });
  const sourceOf = (id: string): NamedText => {
    const index = notebook.paragraphs.findIndex((paragraph) => paragraph.id === id);
    const { text, title } = notebook.paragraphs[index];
    return { name: isNotebook(script) ? `${script}, paragraph ${index + 1}${title && ` (${title})`}` : script, text };
  };
  reportEarlyExits(kernel, terminal, cluster);
  const watch = watchProcess((error) => kernel.uncaught(error));
  const noteStream = streamNotices((line) => terminal.error(line));
  const { forms: notebookForms } = notebook;
  let { timeZone } = notebook;
  const paragraphs: Paragraph[] = [];
  try {
    for (const paragraph of notebook.paragraphs) {
      const { id, title, text, forms, views, defaults } = paragraph;
      const outputs: Output[] = [];
      let heading = title && `## ${title}\n`;
      const onEvent = (event: RunEvent) => {
        if (event.kind === "progress") terminal.progress(event);
        if (event.kind === "stream") noteStream(event.status);
        if (event.kind === "timeZone") timeZone = event.timeZone;
        if (event.kind !== "output") return;
        const { output } = event;
        if (report) outputs[event.index] = output;
        for (const credit of creditsOf(output)) terminal.errorOnce(`${creditText(credit)}\n`);
        if (output.kind === "error")
          terminal.error(errorText(output.error, sourceOf(output.error.position?.paragraph ?? id)));
        else if (output.kind === "warning") terminal.error(`Warning: ${output.message}\n`);
        else if (!report && textOf(output)) {
          terminal.out(heading + textOf(output));
          heading = "";
        }
      };
      const onSpark = spark !== undefined;
      const request = { paragraph: id, text, timeZone, onSpark, lookups, views, forms, notebookForms, defaults };
      const status = await kernel.run(request, onEvent);
      // A report's text is sent again as it grows, so it is printed once it is whole.
      if (outputs.some(textOf)) terminal.out(heading + outputs.map(textOf).join(""));
      paragraphs.push({ ...paragraph, outputs, stale: false });
      if (status === "finished") continue;
      await cluster?.close();
      // As in Node, a failure ends the process even if the code has left timers behind.
      setTimeout(() => process.exit(1)).unref();
      return 1;
    }
    if (!(await kernel.streamsEnded())) return 1;
    const finished = paragraphs.map((each) => ({ ...each, outputs: finishedOutputs(each, each.outputs) }));
    if (report)
      await writeReport({ ...notebook, timeZone, paragraphs: finished }, report, [...args, ...aliases.values()]);
    return Number(process.exitCode ?? 0);
  } finally {
    watch.stop();
    terminal.clearProgress();
    host.close();
    await cluster?.close();
  }
}

function textOf(output: Output): string {
  if (output.kind === "text") return output.text;
  if (output.kind === "markdown") return `${output.text}\n\n`;
  return output.kind === "html" ? `${output.html}\n` : "";
}

/** Failures that no `await` reaches fail the run, and so does waiting for what can never happen. */
function watchProcess(onError: (error: unknown) => void) {
  let waiter: (() => void) | undefined;
  const onIdle = () => {
    if (waiter) waiter();
    else onError(new Error("The code awaits a promise that can never settle."));
    waiter = undefined;
  };
  process.on("unhandledRejection", onError).on("uncaughtException", onError).on("beforeExit", onIdle);
  return {
    untilIdle: () =>
      new Promise<void>((resolve) => {
        waiter = resolve;
      }),
    stop: () => process.off("unhandledRejection", onError).off("uncaughtException", onError).off("beforeExit", onIdle),
  };
}

/** Finds modules from the script's folder, as Node would. */
function importerFor(script: string): (name: string) => Promise<unknown> {
  const { resolve: find } = createRequire(resolve(script));
  return async (name) => {
    const found = find(name);
    return import(isAbsolute(found) ? pathToFileURL(found).href : found);
  };
}
