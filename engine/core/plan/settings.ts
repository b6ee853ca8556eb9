/** Spark's configuration, by key. Unknown keys are kept; an absent one has its default. */
export type Settings = Readonly<Record<string, string>>;

export const TIME_ZONE = "spark.sql.session.timeZone";
export const ANSI = "spark.sql.ansi.enabled";
/** `spark` while queries go to a cluster. The host sets it, and code cannot. */
export const BACKEND = "spark.blimp.backend";

export const DEFAULT_SETTINGS: Settings = { [TIME_ZONE]: "UTC", [ANSI]: "false" };
export const ON_SPARK: Settings = { [BACKEND]: "spark" };

export const timeZoneOf = (settings: Settings) => settings[TIME_ZONE] ?? "UTC";
export const isOnSpark = (settings: Settings) => settings[BACKEND] === "spark";
export const hasRawStrings = (settings: Settings) =>
  settings["spark.sql.parser.escapedStringLiterals"]?.toLowerCase() === "true";
export const isAnsi = (settings: Settings) => settings[ANSI]?.toLowerCase() === "true";
