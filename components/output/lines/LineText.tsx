import { type CSSProperties, Fragment } from "react";
import { classes, useTheme } from "@/components/ui";
import type { Line } from "@/engine/notebook/display/lines/line";
import { piecesOf } from "@/engine/notebook/display/lines/pieces";
import { PALETTES, statusColor } from "@/engine/notebook/display/plot/colors";
import styles from "./Lines.module.css";

/** The style that gives an element, and the text within it, the colour of a status's class. */
export function useStatusColor(status: number | undefined): CSSProperties {
  const palette = PALETTES[useTheme()];
  return { "--status": statusColor(String(status), palette, false) } as CSSProperties;
}

type Props = Pick<Line, "text" | "isCut" | "status"> & { words: readonly string[] };

/** Text from a log, with its status and the searched words marked, and its unseen characters spelt out. */
export function LineText({ text, isCut, status, words }: Props) {
  return (
    <>
      {piecesOf(text, words, status).map(({ text, isMatch, isStatus, isEscape }, i) => {
        const className = classes(isStatus && styles.status, isEscape && styles.escape);
        const Tag = isMatch ? "mark" : "span";
        // biome-ignore lint/suspicious/noArrayIndexKey: a piece is known by its place
        return <Fragment key={i}>{isMatch || className ? <Tag className={className}>{text}</Tag> : text}</Fragment>;
      })}
      {isCut && "…"}
    </>
  );
}
