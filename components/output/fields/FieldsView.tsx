import { ShieldBan } from "lucide-react";
import { type ReactNode, useMemo } from "react";
import { Button } from "@/components/ui";
import type { Query } from "@/engine/core/plan/plan";
import type { Backend } from "@/engine/core/ports/backend";
import { addressColumns } from "@/engine/notebook/blocking/address-columns";
import type { DataOutput } from "@/engine/notebook/display/data-output";
import { type Card, cardNotes, cardsOf } from "@/engine/notebook/display/fields";
import type { Picked } from "@/engine/notebook/display/plot/describe";
import { useBlockList } from "../blocking/use-block-list";
import { Stats } from "../chart/Stats";
import { Footer } from "../Footer";
import outputStyles from "../Outputs.module.css";
import styles from "./Fields.module.css";

/** Words that are longer than this get a line to themselves. */
const LONGEST_BESIDE_OTHERS = 48;

type Props = {
  output: DataOutput;
  query?: Query;
  backend?: Backend;
  tools: ReactNode;
  busy?: boolean;
  onPick?(picked: Picked): void;
};

/** Each row as a card. One that is about an abusive client leads to its block list, or to the rule in its place. */
export function FieldsView({ output, query, backend, tools, busy, onPick }: Props) {
  const cards = useMemo(() => cardsOf(output), [output]);
  const { openBlockList, blockListDialog } = useBlockList();
  const cellOf = ({ cells }: Card, name: string) => cells[output.columns.findIndex((each) => each.name === name)];

  function blockButton(card: Card) {
    const isSafe = cellOf(card, "safe_to_block") === true;
    if (!backend || !(isSafe || cellOf(card, "abuse")) || !addressColumns(output).includes(0)) return null;
    const subject = { output, query, backend, column: 0, cells: [card.cells[0]] };
    return (
      <Button size="small" icon={ShieldBan} onClick={() => openBlockList({ subject, scope: `For ${card.heading}.` })}>
        {isSafe ? "Copy as block list" : "What can be blocked"}
      </Button>
    );
  }

  return (
    <>
      {cards.length === 0 && <p className={outputStyles.empty}>The query gave no rows.</p>}
      {cards.map((card, i) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: headings can repeat, and cards never move
        <div key={i} className={styles.card}>
          <div className={styles.heading}>
            <strong>{card.heading}</strong>
            {blockButton(card)}
          </div>
          <dl className={styles.words}>
            {card.words.map(({ column, name, text }) => (
              <div key={column} className={text.length > LONGEST_BESIDE_OTHERS ? styles.long : undefined}>
                <dt>{name}</dt>
                <dd>{text}</dd>
              </div>
            ))}
          </dl>
          {card.amounts.length > 0 && <Stats figures={card.amounts} onPick={query && onPick} />}
        </div>
      ))}
      <Footer notes={cardNotes(output)} busy={busy}>
        {tools}
      </Footer>
      {blockListDialog}
    </>
  );
}
