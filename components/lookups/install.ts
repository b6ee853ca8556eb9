import { wrap } from "comlink";
import { BlimpError } from "@/engine/core/plan/errors";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import type { ReadLookups } from "@/engine/hosts/browser/lookup-worker";
import type { LookupFile } from "@/engine/local/lookups/read-lookup";
import { isLookupFile } from "@/engine/local/lookups/recognize";
import { summaryOf } from "@/engine/local/lookups/summary";
import { describeFailure } from "../storage/database";
import { storeLookup } from "../storage/lookups";
import { askToPersist } from "../storage/space";
import { installed, type Outcome, refreshInstalled } from "./installed";

async function read({ path, blob }: NotebookFile): Promise<LookupFile[]> {
  const worker = new Worker("/runtime/lookup-worker.js", { type: "module" });
  const lost = new Promise<never>((_, reject) => {
    const hint = "Check that Blimp is still running, and try again.";
    worker.onerror = () =>
      reject(new BlimpError({ code: "DOWNLOAD_FAILED", message: `"${path}" was not read.`, hint }));
  });
  const result = await Promise.race([wrap<ReadLookups>(worker)(path, blob), lost]).finally(() => worker.terminate());
  if (Array.isArray(result)) return result;
  throw new BlimpError(result);
}

async function store(file: LookupFile): Promise<Outcome> {
  const replaced = (await storeLookup(file)).map(
    ({ lookup }) => ` It replaces the edition of ${lookup.credit.date ?? "no date"}.`,
  );
  return { text: summaryOf(file) + replaced.join("") };
}

/** Keeps files for all notebooks. It never fails: the outcome of each is left in `installed`, for the page to show. */
export async function install(files: readonly NotebookFile[]): Promise<void> {
  const outcomes: Outcome[] = [];
  for (const file of files) {
    installed.setState({ reading: file.path, outcomes: [] });
    try {
      for (const found of await read(file)) outcomes.push(await store(found));
    } catch (error) {
      const text =
        error instanceof BlimpError ? describeFailure(error) : `"${file.path}" was not kept. ${describeFailure(error)}`;
      outcomes.push({ text, failed: true });
    }
  }
  void askToPersist();
  await refreshInstalled();
  installed.setState({ reading: undefined, outcomes });
}

/**
 * Installs the databases and lists of ranges among some files, and gives the others, or nothing if it took them all.
 * A file at one of the `read` paths is a notebook's own data, so it is among the others as well.
 */
export async function withoutLookups(files: readonly NotebookFile[], read: readonly string[] = []) {
  const areLookups = await Promise.all(files.map(({ path, blob }) => isLookupFile(path, blob)));
  if (!areLookups.includes(true)) return files;
  await install(files.filter((_, at) => areLookups[at]));
  const others = files.filter(({ path }, at) => !areLookups[at] || read.includes(path));
  return others.length > 0 ? others : undefined;
}
