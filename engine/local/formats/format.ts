import type { Schema } from "../../core/plan/types";
import type { FileInfo, Host } from "../../core/ports/host";
import type { Table } from "../../core/ports/table";

/** What a format needs to open files. It has no use for their paths' globs, nor for other settings. */
export type OpenRequest = Readonly<{
  host: Host;
  files: readonly FileInfo[];
  /** With lower-case keys. */
  options: Readonly<Record<string, string>>;
  /** The schema that the user declared. */
  schema?: Schema;
  /** The session's zone. */
  timeZone: string;
  label: string;
  version: string;
  /** The text is one batch of a stream, in which every line may happen to be bad. */
  isExcerpt?: boolean;
  /** The most that a reader takes at once. It changes no result. */
  sliceBytes?: number;
}>;

export type OpenTable = (request: OpenRequest) => Promise<Table>;
