import { DEFAULT_SETTINGS, type Settings } from "../../../core/plan/settings";

/** What Blimp relies on, whatever the cluster's defaults or the notebook's settings say. */
const FIXED: Settings = {
  // A remembered plan would keep the time zone and the list of files that it was made with.
  "spark.connect.session.planCache.enabled": "false",
  "spark.connect.progress.reportInterval": "250ms",
  // These would give another meaning to a user's text, where an expression has to go as SQL.
  "spark.sql.variable.substitute": "false",
  "spark.sql.parser.escapedStringLiterals": "false",
  "spark.sql.parser.quotedRegexColumnNames": "false",
};

/** Blimp reads every time as an instant, here as on its own engine. */
const DEFAULTS: Settings = { ...DEFAULT_SETTINGS, "spark.sql.parquet.inferTimestampNTZ.enabled": "false" };

/** A notebook's settings, as its session on the cluster should have them. */
export function sessionSettings(settings: Settings): Settings {
  const own = Object.entries(settings).filter(([key]) => !key.startsWith("spark.blimp."));
  return { ...DEFAULTS, ...Object.fromEntries(own), ...FIXED };
}

/** Whether a warning of Spark's is about a setting that the user made. */
export const isAboutOwn = (warning: string) => !Object.keys(FIXED).some((key) => warning.includes(key));

export function changesBetween(before: Settings, after: Settings) {
  return {
    set: Object.entries(after).flatMap(([key, value]) => (before[key] === value ? [] : [{ key, value }])),
    unset: Object.keys(before).filter((key) => !Object.hasOwn(after, key)),
  };
}
