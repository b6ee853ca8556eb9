import type { FieldMeaning } from "@/engine/core/plan/log-fields";
import type { CutField } from "@/engine/local/formats/log/repair/cut";
import { visibleText } from "@/engine/notebook/display/lines/pieces";
import { classes, Select } from "../../ui";
import { shortened } from "./RejectedLines";
import styles from "./Repair.module.css";

/** In the order of the menu. */
const LABELS: Readonly<Record<FieldMeaning, string>> = {
  other: "Something else",
  ip_address: "Client address",
  forwarded_for: "Forwarded addresses",
  ts: "Time",
  request: "Request line",
  method: "Method",
  endpoint: "Path or URL",
  protocol: "Protocol",
  response_code: "Status",
  content_size: "Size (bytes)",
  "response_time in s": "Duration (seconds)",
  "response_time in ms": "Duration (milliseconds)",
  "response_time in us": "Duration (microseconds)",
  "response_time in ns": "Duration (nanoseconds)",
  host: "Host",
  referer: "Referer",
  user_agent: "User agent",
  user_id: "User name",
  client_id: "Identd name",
};

type Props = {
  fields: readonly CutField[];
  meanings: readonly FieldMeaning[];
  onChoose(at: number, meaning: FieldMeaning): void;
};

/** A line's fields, each with a menu of what it may mean. */
export function FieldMenus({ fields, meanings, onChoose }: Props) {
  return (
    <ul className={styles.fields} aria-label="Fields">
      {fields.map(({ name, text }, at) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a field is known by its place
        <li key={at} className={classes(styles.field, meanings[at] !== "other" && styles.named)}>
          <span className={styles.name} title={name}>
            {visibleText(name)}
          </span>
          <span className={styles.value} title={shortened(text)}>
            {text === "" ? <i>empty</i> : visibleText(shortened(text))}
          </span>
          <Select
            aria-label={`${name}: ${shortened(text)}`}
            value={meanings[at]}
            onChange={(event) => onChoose(at, event.target.value as FieldMeaning)}
          >
            {Object.entries(LABELS).map(([meaning, label]) => (
              <option key={meaning} value={meaning}>
                {label}
              </option>
            ))}
          </Select>
        </li>
      ))}
    </ul>
  );
}
