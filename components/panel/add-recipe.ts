import { readsOf } from "@/engine/core/plan/walk";
import { isCurrent, listedFrames } from "@/engine/notebook/catalog/listed-frames";
import { endOfCode } from "@/engine/notebook/document/blank";
import { footprintOf } from "@/engine/notebook/document/dependencies";
import { insertParagraphs } from "@/engine/notebook/document/edit";
import { readCalls } from "@/engine/notebook/files/read-calls";
import { fitRecipe, type Progress } from "@/engine/notebook/recipes/fit";
import type { Recipe, RecipeLanguage } from "@/engine/notebook/recipes/recipe";
import { filesNamed } from "../files/swap-files";
import { changeAndFollow, focusParagraph } from "../notebook/actions";
import type { Session } from "../notebook/session";
import { runSettingsOf, sortFiles } from "../notebook/start";
import type { NotebookState } from "../notebook/state";
import { uncover } from "./open";
import { ranOf } from "./ran";

/**
 * The paragraphs that read a log or give its names again, and whose last run is not current. Until they have run,
 * nothing tells what the names hold. The recipe would run them anyway.
 */
function unrunLoaders(state: NotebookState): string[] {
  const names = new Set<string>();
  const loaders = state.notebook.paragraphs.filter((paragraph) => {
    const gives = [...footprintOf(paragraph).gives].filter((key) => /^(name|view) /.test(key));
    const reads = readCalls(paragraph.text).some(({ method }) => method === "accessLog" || method === "file");
    if (reads) for (const key of gives) names.add(key);
    return gives.some((key) => names.has(key));
  });
  return loaders.map(({ id }) => id).filter((id) => !isCurrent(ranOf(state), id));
}

/** The paragraphs that the recipe comes to in this notebook. */
export async function draftRecipe(session: Session, recipe: Recipe, language: RecipeLanguage, progress: Progress = {}) {
  // A loader that is running has yet to say what it names.
  await session.runner.run([]);
  await session.runner.run(unrunLoaders(session.state));
  await session.runtime.ready();
  const { state } = session;
  const given = state.files.map(({ path }) => path);
  const written = session.written.store.getState().files.map(({ path }) => path);
  const frames = listedFrames(ranOf(state)).flatMap(({ plan, isCurrent, ...rest }) =>
    plan && isCurrent ? [{ ...rest, plan }] : [],
  );
  const copies = [];
  for (const frame of frames) {
    const paths = readsOf(frame.plan).flatMap((read) => read.paths);
    if ((await filesNamed(paths, written)).length > 0) copies.push(frame);
  }
  return fitRecipe(recipe, language, {
    ...progress,
    notebook: state.notebook,
    frames,
    copies,
    paths: [...given, ...written],
    logFiles: async () => (await sortFiles(session, given)).logs,
    backend: session.runtime.backend,
    settings: runSettingsOf(session),
  });
}

/** Adds a recipe at the end of the notebook, where every name is in reach, and runs it. */
export async function addRecipe(
  session: Session,
  recipe: Recipe,
  language: RecipeLanguage,
  progress: Progress = {},
): Promise<void> {
  const added = await draftRecipe(session, recipe, language, progress);
  if (session.closed || progress.signal?.aborted) return;
  const ids = added.map(({ id }) => id);
  const own = ids.at(-1);
  uncover(session);
  changeAndFollow(session, ({ notebook }) => ({
    notebook: insertParagraphs(notebook, endOfCode(notebook), ...added),
    selected: own,
    report: false,
  }));
  void session.runner.run(recipe.writes ? ids.slice(0, -1) : ids).then(() => {
    // The output has made the paragraph taller. Whoever has moved on since is left where they are.
    if (document.activeElement?.getAttribute("data-paragraph") === own) focusParagraph(own);
  });
}
