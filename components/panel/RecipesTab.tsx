import { useState } from "react";
import { create } from "zustand";
import { type ErrorData, errorData } from "@/engine/core/plan/errors";
import { RECIPE_GROUPS } from "@/engine/notebook/recipes";
import { languageFor, type Recipe, type RecipeLanguage } from "@/engine/notebook/recipes/recipe";
import { AddLog } from "../notebook/AddLog";
import { useNotebook, useSession } from "../notebook/context";
import { Button, classes, Spinner } from "../ui";
import { matches } from "../ui/Picker";
import { addRecipe } from "./add-recipe";
import styles from "./Panel.module.css";
import { Search } from "./Search";

const LANGUAGES = [
  ["typescript", "TypeScript"],
  ["sql", "SQL"],
] as const;

/** The choice outlasts the tab, which goes whenever another is opened. */
const useLanguage = create<RecipeLanguage>(() => "typescript");

/** The recipe that is being added, or that could not be. */
type Attempt = Readonly<{ recipe: Recipe; error?: ErrorData }>;

export function RecipesTab() {
  const session = useSession();
  const [search, setSearch] = useState("");
  const language = useLanguage();
  const [attempt, setAttempt] = useState<Attempt>();
  const groups = RECIPE_GROUPS.map(({ title, recipes }) => ({
    title,
    recipes: recipes.filter((recipe) => matches(search, `${recipe.title} ${recipe.about} ${recipe.keywords}`)),
  })).filter(({ recipes }) => recipes.length > 0);

  function add(recipe: Recipe) {
    if (attempt && !attempt.error) return;
    setAttempt({ recipe });
    addRecipe(session, recipe, language).then(
      () => setAttempt(undefined),
      (error) => setAttempt({ recipe, error: errorData(error) }),
    );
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
              <button type="button" className={styles.row} data-result onClick={() => add(recipe)}>
                <span className={classes(styles.clipped, styles.title)}>{recipe.title}</span>
                {attempt?.recipe === recipe && !attempt.error ? (
                  <Spinner />
                ) : (
                  languageFor(recipe, language) !== language && <span className={styles.aside}>TypeScript only</span>
                )}
                <span className={styles.below}>{recipe.about}</span>
              </button>
              {attempt?.recipe === recipe && attempt.error && <Refusal error={attempt.error} />}
            </div>
          ))}
        </section>
      ))}
    </>
  );
}

const reveal = (element: HTMLElement | null) => void element?.scrollIntoView({ block: "nearest" });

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
