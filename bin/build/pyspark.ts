// Where PySpark's functions differ from SQL's of the same name. Checked against the signatures of PySpark 4.1.2.

/** These read text as a column's name even for a format, unlike their siblings. */
export const ONLY_COLUMNS: ReadonlySet<string> = new Set([
  "try_to_timestamp",
  "to_timestamp_ltz",
  "to_timestamp_ntz",
  "to_unix_timestamp",
]);

/** The SQL function that a member of `F` calls, where that is another: it shows in the column's name. */
export const CALLS: Readonly<Record<string, string>> = {
  mean: "avg",
  pow: "power",
  random: "rand",
  timestamp_add: "timestampadd",
  timestamp_diff: "timestampdiff",
};

const TIMESTAMP_PARTS = {
  years: "year",
  months: "month",
  days: "day",
  hours: "hour",
  mins: "minute",
  secs: "second",
};

/** PySpark's keyword arguments that a function's entry knows by other names. */
export const KEYWORDS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  make_timestamp: TIMESTAMP_PARTS,
  try_make_timestamp: TIMESTAMP_PARTS,
  to_timestamp_ltz: { timestamp: "value" },
  to_timestamp_ntz: { timestamp: "value" },
};
