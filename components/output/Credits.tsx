import { CREDITS, type Credit } from "@/engine/core/plan/lookups";
import styles from "./Outputs.module.css";

/** An output may come from anyone, so only the makers' own sites become links. */
const isMakersSite = (url: string | undefined) => Object.values(CREDITS).some((credit) => credit.url === url);

export function CreditText({ credit: { text, url, date } }: { credit: Credit }) {
  return (
    <span>
      {isMakersSite(url) ? (
        <a href={url} target="_blank" rel="noreferrer">
          {text}
        </a>
      ) : (
        text
      )}
      {date && `, data of ${date}`}
    </span>
  );
}

/** Whose data an output rests on, and how old that is. */
export function Credits({ credits }: { credits: readonly Credit[] }) {
  if (credits.length === 0) return null;
  return (
    <p className={styles.credits} data-credits>
      {credits.map((credit) => (
        <CreditText key={`${credit.text} ${credit.date}`} credit={credit} />
      ))}
    </p>
  );
}
