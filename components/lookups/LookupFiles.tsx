import { MapPinPlus, Trash2 } from "lucide-react";
import { useEffect, useRef } from "react";
import { useStore } from "zustand";
import { BUILT_IN_COUNTRIES, type Lookup, lookupsOn } from "@/engine/core/plan/lookups";
import { takenFrom } from "@/engine/local/lookups/summary";
import styles from "../files/Files.module.css";
import { pickFiles } from "../files/picked";
import { CreditText } from "../output/Credits";
import { describeFailure } from "../storage/database";
import { removeLookup } from "../storage/lookups";
import { Button, IconButton, Notice, Spinner } from "../ui";
import { install } from "./install";
import { type Installed, installed, refreshInstalled } from "./installed";

async function remove({ name, lookup }: Installed): Promise<void> {
  try {
    await removeLookup(lookup.id);
    await refreshInstalled();
    installed.setState({ outcomes: [{ text: `Removed ${name}. The original on your disk is not touched.` }] });
  } catch (error) {
    installed.setState({ outcomes: [{ text: describeFailure(error), failed: true }] });
  }
}

/** What a file gives, and which of that another file has taken over. */
function givenBy(lookup: Lookup, all: readonly Lookup[]): string {
  const text = takenFrom(lookup).replace(/^./, (first) => first.toUpperCase());
  const unused = lookup.topics.filter((topic) => !lookupsOn(all, topic).includes(lookup));
  if (unused.length === 0) return text;
  return `${text} (${unused.length < lookup.topics.length ? `${unused.join(" and ")} ` : ""}taken over by a later file)`;
}

/** The files that addresses are looked up in, with the means to add and remove them. */
export function LookupFiles() {
  const { files, reading, outcomes } = useStore(installed);
  const adder = useRef<HTMLButtonElement>(null);
  const all = files.map(({ lookup }) => lookup);

  useEffect(() => {
    void refreshInstalled();
    return () => installed.setState({ outcomes: [] });
  }, []);

  const cells = (name: string, lookup: Lookup) => (
    <>
      <th scope="row">{name}</th>
      <td>{givenBy(lookup, all)}</td>
      <td>
        <CreditText credit={{ ...lookup.credit, date: undefined }} />
      </td>
      <td className={styles.number}>{lookup.credit.date ?? "No date"}</td>
    </>
  );

  function removeAndKeepFocus(file: Installed) {
    adder.current?.focus();
    void remove(file);
  }

  return (
    <div className={styles.stack}>
      <div className={styles.scroller}>
        <table className={styles.table} aria-label="Files of places and networks">
          <thead>
            <tr>
              <th scope="col">File</th>
              <th scope="col">Gives</th>
              <th scope="col">Maker</th>
              <th scope="col" className={styles.number}>
                Date
              </th>
              <td />
            </tr>
          </thead>
          <tbody>
            <tr>
              {cells(`${BUILT_IN_COUNTRIES.title} (built in)`, BUILT_IN_COUNTRIES)}
              <td />
            </tr>
            {files.map((file) => (
              <tr key={`${file.lookup.id} ${file.fromCommand}`}>
                {cells(file.fromCommand ? `${file.name} (--geoip)` : file.name, file.lookup)}
                <td className={styles.actions}>
                  {!file.fromCommand && (
                    <IconButton
                      icon={Trash2}
                      once
                      size="small"
                      label={`Remove ${file.name}`}
                      onClick={() => removeAndKeepFocus(file)}
                    />
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {outcomes.map(({ text, failed }) => (
        <Notice key={text} tone={failed ? "danger" : "info"}>
          {text}
        </Notice>
      ))}
      <div className={styles.buttons}>
        <Button ref={adder} icon={MapPinPlus} onClick={() => void pickFiles().then(install)}>
          Add a database or list
        </Button>
        <span className={styles.muted} role="status">
          {reading === undefined ? (
            "A free .mmdb file from DB-IP, MaxMind or IPinfo adds cities or networks. AWS's or Google's JSON adds CDNs."
          ) : (
            <>
              <Spinner /> Reading {reading}…
            </>
          )}
        </span>
      </div>
    </div>
  );
}
