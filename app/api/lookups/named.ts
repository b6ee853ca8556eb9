import type { LookupFile } from "@/engine/local/lookups/read-lookup";

// The command and the app are bundled apart, so each has its own copy of this module.
const shared = globalThis as { blimpLookups?: readonly LookupFile[] };

/** The files that `--geoip` named, as they were when the command started. */
export const namedLookups = () => shared.blimpLookups ?? [];

export function offerLookups(files: readonly LookupFile[]): void {
  shared.blimpLookups = files;
}
