import type { DataFrame } from "../../../kernel/api/dataframe";
import { folderWith } from "../../../testing/folder";
import { testSession } from "../../../testing/session";

export type Finding = Readonly<{
  kind: string;
  start: Date;
  end: Date;
  filter: string;
  requests: number;
  summary: string;
  measure: string;
  actual: number;
  expected: number;
  evidence: string;
}>;

/** A log of this text, cached in a session of its own. */
export function logOf(text: string): DataFrame {
  const { spark } = testSession({ cwd: folderWith({ "access.log": text }) });
  return spark.read.accessLog("access.log").cache();
}

/** The requests that a finding is about, selected as a user would. */
export function selectedBy({ start, end, filter }: Finding, logs: DataFrame): DataFrame {
  return logs
    .filter(`ts >= TIMESTAMP '${start.toISOString()}' AND ts < TIMESTAMP '${end.toISOString()}'`)
    .filter(filter);
}
