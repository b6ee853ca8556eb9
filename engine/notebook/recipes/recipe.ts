export type RecipeLanguage = "typescript" | "sql";

/** The columns of a log that recipes use, each with what a user would call it. */
export const LOG_COLUMNS = {
  ts: "a time",
  ip_address: "a client address",
  method: "a method",
  endpoint: "a path",
  response_code: "a status",
  content_size: "a size",
  referer: "a referrer",
  user_agent: "a user agent",
  response_time: "a response time",
  _raw: "the text of its line",
};

export type LogColumn = keyof typeof LOG_COLUMNS;

/** What a recipe's code takes from the notebook that it is put in. */
export type Fitting = Readonly<{
  /** The log, as the recipe's language refers to it. */
  log: string;
  /** A warning about the log, for the paragraph's first line. */
  caveat?: string;
  /** A name like `wanted` that the notebook does not use. The same `wanted` gives the same name. */
  name(wanted: string): string;
  /** A path like `wanted` where there is nothing yet. */
  folder(wanted: string): string;
}>;

export type Recipe = Readonly<{
  title: string;
  about: string;
  /** More words that a search finds it by. */
  keywords: string;
  /** The columns without which it has nothing to show. */
  needs: readonly LogColumn[];
  /** Columns that must exist, though they may be null throughout. */
  shows?: readonly LogColumn[];
  /** It writes files, so it waits for the user to run it. */
  writes?: true;
  typescript(fitting: Fitting): string;
  /** SQL cannot ask for a chart, so it is chosen as if by hand. */
  sqlChart?: "bar" | "line";
  /** Absent for what SQL cannot do. */
  sql?(fitting: Fitting): string;
}>;

/** The language that the recipe is added in, for a user who would like `wanted`. */
export const languageFor = (recipe: Recipe, wanted: RecipeLanguage) => (recipe.sql ? wanted : "typescript");

export function recipeText(recipe: Recipe, language: RecipeLanguage, fitting: Fitting): string {
  const { sql, typescript } = recipe;
  const comment = (mark: string) => (fitting.caveat ? `${mark} ${fitting.caveat.replace(/\s/g, " ")}\n` : "");
  if (sql && language === "sql") return `%sql\n${comment("--")}${sql(fitting).trim()}`;
  return comment("//") + typescript(fitting).trim();
}
