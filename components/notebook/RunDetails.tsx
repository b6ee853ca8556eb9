import type { OperatorProfile } from "@/engine/core/ports/backend";
import { Dialog, formatAgo, formatCount, formatDuration } from "../ui";
import { useNotebook } from "./context";
import styles from "./RunDetails.module.css";

const ENDINGS = { finished: "Finished in", failed: "Failed after", stopped: "Stopped after" };

export function RunDetails({ id, onClose }: { id: string; onClose(): void }) {
  const run = useNotebook((state) => state.runs.get(id));
  const { ended, profiles = [] } = run ?? {};
  const summary = ended
    ? `${ENDINGS[ended.status]} ${formatDuration(ended.milliseconds)}, ${formatAgo(ended.at)}.`
    : "Running.";
  return (
    <Dialog
      wide
      title="Run details"
      description={`${summary} Each operator takes its rows from those indented below it.`}
      onClose={onClose}
    >
      {profiles.length === 0 && (
        <p>No query ran to its end. Transformations are lazy: z.show or count() makes one run.</p>
      )}
      {profiles.map((root, index) => {
        const name = `Query ${index + 1}`;
        return <Profile key={name} name={name} root={root} />;
      })}
    </Dialog>
  );
}

function flatten(
  operator: OperatorProfile,
  path: readonly number[] = [],
): { operator: OperatorProfile; path: readonly number[] }[] {
  return [{ operator, path }, ...operator.inputs.flatMap((input, index) => flatten(input, [...path, index]))];
}

function Profile({ name, root }: { name: string; root: OperatorProfile }) {
  const rows = flatten(root);
  const total = rows.reduce((sum, { operator }) => sum + operator.milliseconds, 0);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a long plan must be scrollable by keyboard
    <table className={styles.profile} aria-label={name} tabIndex={0}>
      <thead>
        <tr>
          <th scope="col">{name}</th>
          <th scope="col">Rows</th>
          <th scope="col">Time</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ operator, path }) => (
          <tr key={path.join()}>
            <td style={{ paddingLeft: Math.min(path.length, 16) * 14 }}>
              <strong>{operator.name}</strong> <code>{operator.detail}</code>
              {operator.skipped && <p className={styles.skipped}>{operator.skipped}</p>}
            </td>
            <td>{formatCount(operator.rows)}</td>
            <td>
              {formatDuration(operator.milliseconds)}
              <span className={styles.share} style={{ width: `${(100 * operator.milliseconds) / (total || 1)}%` }} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
