import type { Notebook } from "@/engine/notebook/document/document";
import type { Stamp } from "@/engine/notebook/share/stamp";

const TIME = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short", timeZone: "UTC" });

/** What a reader must know before trusting the figures of a link or a report. */
export function About({ notebook, stamp }: { notebook: Notebook; stamp?: Stamp }) {
  return (
    <>
      {stamp && (
        <>
          Made with Blimp on <time dateTime={stamp.made}>{TIME.format(new Date(stamp.made))} UTC</time>.{" "}
        </>
      )}
      Times below are in {notebook.timeZone}.{" "}
      {stamp?.masked && (
        <>
          <strong>Masked:</strong> addresses and user names are pseudonyms, and query values are removed.
        </>
      )}
      {stamp?.masked === false && "Addresses, user names and query values are as they were logged."}
    </>
  );
}
