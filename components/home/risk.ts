import { changedSince, type LastBackup } from "../storage/last-backup";
import type { NotebookSummary } from "../storage/library";
import { formatAgo, plural } from "../ui/format";

/** When a browser deletes storage that it has not promised to keep, and what may win that promise once it has declined. */
type Policy = Readonly<{ risk: string; advice: string }>;

const SHORT_OF_ROOM = "This browser may delete your notebooks, without asking, if the disk runs short of room.";

/** No browser tells its policy, so it is known by its engine. On an iPhone or an iPad that is Safari's, whatever the name. */
export function policyOf(userAgent: string): Policy {
  if (userAgent.includes("Firefox/")) {
    return { risk: SHORT_OF_ROOM, advice: "This site's permissions, beside the address, can change that." };
  }
  if (userAgent.includes("Chrome/") || !userAgent.includes("AppleWebKit/")) {
    return { risk: SHORT_OF_ROOM, advice: "Bookmarking Blimp can change that." };
  }
  const name = /Version\/.* Safari\/[\d.]+$/.test(userAgent) && !/iOS\//.test(userAgent) ? "Safari" : "This browser";
  return {
    risk: `${name} may delete your notebooks after seven days without a visit here, or if the disk runs short of room.`,
    advice: "Back up before a week away.",
  };
}

/** When the last backup was, and how much of today's work it lacks. */
export function describeBackup(backup: LastBackup | undefined, notebooks: readonly NotebookSummary[]): string {
  if (!backup) return "Last backup: never.";
  const changed = changedSince(backup, notebooks).length;
  const subject = changed === 0 ? "No notebook" : plural(changed, "notebook");
  return `Last backup: ${formatAgo(backup.at)}. ${subject} ${changed > 1 ? "have" : "has"} changed since.`;
}
