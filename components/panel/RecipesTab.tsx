import { useCallback, useState } from "react";
import { create } from "zustand";
import type { ErrorData } from "@/engine/core/plan/errors";
import { RECIPE_GROUPS } from "@/engine/notebook/recipes";
import {
  LOG_COLUMNS,
  type LogColumn,
  languageFor,
  type Recipe,
  type RecipeLanguage,
} from "@/engine/notebook/recipes/recipe";
import { AddLog } from "../notebook/AddLog";
import { useNotebook, useSession } from "../notebook/context";
import { useAsync } from "../output/use-async";
import { Button, classes, isRepeatClick, reveal, Spinner } from "../ui";
import { matches } from "../ui/Picker";
import { addRecipe } from "./add-recipe";
import { NoteButton } from "./NoteButton";
import styles from "./Panel.module.css";
import { Search } from "./Search";

const LANGUAGES = [
  ["typescript", "TypeScript"],
  ["sql", "SQL"],
] as const;

/** The choice outlasts the tab, which goes whenever another is opened. */
const useLanguage = create<RecipeLanguage>(() => "typescript");

/** The recipe that is being added, or that could not be. */
type Attempt = Readonly<{ recipe: Recipe; language: RecipeLanguage }>;

export function RecipesTab() {
  const session = useSession();
  const [search, setSearch] = useState("");
  const language = useLanguage();
  const [attempt, setAttempt] = useState<Attempt>();
  const [sought, setSought] = useState<LogColumn>();
  const addAttempt = useCallback(
    async (signal: AbortSignal) => {
      if (!attempt) return;
      const onScan = (column: LogColumn) => signal.aborted || setSought(column);
      await addRecipe(session, attempt.recipe, attempt.language, { signal, onScan });
      if (!signal.aborted) setAttempt(undefined);
    },
    [session, attempt],
  );
  // Another attempt ends this one, and so does leaving the tab.
  const { error } = useAsync(addAttempt);
  const isAdding = (recipe: Recipe) => attempt?.recipe === recipe && !error;
  const groups = RECIPE_GROUPS.map(({ title, recipes }) => ({
    title,
    recipes: recipes.filter((recipe) => matches(search, `${recipe.title} ${recipe.about} ${recipe.keywords}`)),
  })).filter(({ recipes }) => recipes.length > 0);

  function add(recipe: Recipe) {
    if (isAdding(recipe)) return;
    setSought(undefined);
    setAttempt({ recipe, language });
  }

  return (
    <>
      <Search label="Search recipes" value={search} onChange={setSearch}>
        <div className={styles.languages}>
          Add as
          {LANGUAGES.map(([each, name]) => (
            <Button
              key={each}
              variant="ghost"
              size="small"
              aria-pressed={each === language}
              onClick={() => useLanguage.setState(each)}
            >
              {name}
            </Button>
          ))}
        </div>
      </Search>
      {groups.length === 0 && <p className={styles.note}>No recipe matches. Try one word, such as errors or visits.</p>}
      {groups.map(({ title, recipes }) => (
        <section key={title} className={styles.list} aria-label={title}>
          <h2>{title}</h2>
          {recipes.map((recipe) => (
            <div key={recipe.title}>
              <button
                type="button"
                className={styles.row}
                data-result
                onClick={(event) => isRepeatClick(event) || add(recipe)}
              >
                <span className={classes(styles.clipped, styles.title)}>{recipe.title}</span>
                {isAdding(recipe) ? (
                  <Spinner />
                ) : (
                  languageFor(recipe, language) !== language && <span className={styles.aside}>TypeScript only</span>
                )}
                <span className={styles.below}>{recipe.about}</span>
              </button>
              {isAdding(recipe) && sought && <Scan column={sought} onCancel={() => setAttempt(undefined)} />}
              {attempt?.recipe === recipe && error && <Refusal error={error} />}
            </div>
          ))}
        </section>
      ))}
    </>
  );
}

function Scan({ column, onCancel }: { column: LogColumn; onCancel(): void }) {
  return (
    <div ref={reveal} className={styles.note} role="status">
      Looking through the whole log for a request with {LOG_COLUMNS[column]}…
      <div className={styles.buttons}>
        <NoteButton onPress={onCancel}>Cancel</NoteButton>
      </div>
    </div>
  );
}

function Refusal({ error }: { error: ErrorData }) {
  const files = useNotebook((state) => state.files.length);
  const [filesThen] = useState(files);
  // What was said of the old files may not hold of the new.
  if (files !== filesThen) return null;
  return (
    <div ref={reveal} className={classes(styles.note, styles.problem)} role="alert">
      {error.message} {error.hint}
      {error.code === "NO_FILES" && (
        <div className={styles.buttons}>
          <AddLog size="small" />
        </div>
      )}
    </div>
  );
}
