import styles from "./Search.module.css";

const EXAMPLES = [
  ['login "sign in"', "Words and phrases anywhere in the line, in any case"],
  ["status:5xx", "A whole value: ip, status, path, route, agent or any column"],
  ["country:DE bot:GPTBot", "Who and from where: country, city, asn, org, cdn, bot, purpose or probe"],
  ["path:/api/*", "A star stands for any text"],
  ["content_size:>10000", "Numbers and times can be compared, as in ts:>=2025-01-29"],
  ["-ip:10.0.0.0/8", "A minus leaves out what matches"],
];

export function SearchHelp({ id }: { id: string }) {
  return (
    <div id={id} className={styles.help}>
      <dl>
        {EXAMPLES.map(([example, meaning]) => (
          <div key={example}>
            <dt>{example}</dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
      <p>A line must match every term. Press Enter to filter the notebook.</p>
    </div>
  );
}
