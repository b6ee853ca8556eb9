import { useLayoutEffect, useRef } from "react";
import { createPortal } from "react-dom";
import type { Tooltip } from "@/engine/notebook/display/plot/describe";
import styles from "./Chart.module.css";

const DISTANCE = 14;
const MARGIN = 8;

/** Beside a place in the window, on whichever side has room. */
export function TooltipBox({ tooltip: { title, lines, note }, x, y }: { tooltip: Tooltip; x: number; y: number }) {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!box.current) return;
    const { offsetWidth: width, offsetHeight: height, style } = box.current;
    const left = x + DISTANCE + width + MARGIN > innerWidth ? x - DISTANCE - width : x + DISTANCE;
    const top = Math.min(y + DISTANCE, innerHeight - height - MARGIN);
    style.translate = `${Math.max(MARGIN, left)}px ${Math.max(MARGIN, top)}px`;
  });
  return createPortal(
    <div ref={box} className={styles.tooltip} role="tooltip">
      {title && <p className={styles.tooltipTitle}>{title}</p>}
      {lines.map(({ label, text, color, current }, i) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: labels can repeat, and lines never move
        <p key={i} className={styles.tooltipLine} data-current={current || undefined}>
          {color && <i style={{ background: color }} />}
          <span>{label}</span> <b>{text}</b>
        </p>
      ))}
      {note && <p className={styles.tooltipNote}>{note}</p>}
    </div>,
    document.body,
  );
}
