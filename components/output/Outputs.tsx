"use client";

import { Suspense } from "react";
import type { Position } from "@/engine/core/plan/errors";
import type { Query } from "@/engine/core/plan/plan";
import type { Backend } from "@/engine/core/ports/backend";
import type { DataOutput } from "@/engine/notebook/display/data-output";
import { creditsOf, isCreditAlone, type Output, showsNothing } from "@/engine/notebook/document/output";
import { Boundary } from "./Boundary";
import { Credits } from "./Credits";
import { VegaView } from "./chart/VegaView";
import { ErrorView } from "./ErrorView";
import { HtmlView, MarkdownView } from "./lazy-views";
import styles from "./Outputs.module.css";
import { ResultView } from "./ResultView";
import { TextView } from "./TextView";
import { WarningView } from "./WarningView";
import { WritesView } from "./WritesView";

type Props = {
  outputs: readonly Output[];
  /** Without it, or without an output's query, tables and charts work from what was saved. */
  live?: { backend: Backend; queryAt(index: number): Query | undefined };
  /** Warnings that the reader has already seen, by their messages. */
  said?: readonly string[];
  /** A panel of the overview leaves out a table or chart with nothing in it, unless it has no other. */
  inPanel?: boolean;
  /** The findings that a chart of time marks. */
  findings?: DataOutput;
  /** The reader chose another view of a table or chart. */
  onChange?(index: number, output: Output): void;
  onGoTo?(position: Position): void;
};

function OutputView({
  output,
  index,
  live,
  findings,
  onChange,
  onGoTo,
}: Omit<Props, "outputs"> & { output: Output; index: number }) {
  switch (output.kind) {
    case "text":
      return output.text && <TextView text={output.text} />;
    case "markdown":
      return <MarkdownView text={output.text} />;
    case "html":
      return <HtmlView html={output.html} />;
    case "warning":
      return <WarningView code={output.code} message={output.message} />;
    case "error":
      return <ErrorView error={output.error} onGoTo={onGoTo} />;
    case "vega":
      return <VegaView output={output} />;
    case "data":
      return (
        <ResultView
          output={output}
          backend={live?.backend}
          query={live?.queryAt(index)}
          findings={findings}
          onChange={onChange && ((changed) => onChange(index, changed))}
        />
      );
    case "writes":
      return <WritesView writes={output} />;
    case "form":
      return null;
  }
}

/** Everything that a paragraph shows, but its forms, which belong to the paragraph. */
export function Outputs({ outputs, said, inPanel, ...rest }: Props) {
  const skipsEmpty = inPanel && outputs.some((output) => output.kind === "data" && !showsNothing(output));
  const isLeftOut = (output: Output) =>
    output.kind === "warning"
      ? said?.includes(output.message)
      : (skipsEmpty || output.kind === "text") && showsNothing(output) && !isCreditAlone(output);
  return (
    <div className={styles.outputs}>
      {outputs.map((output, index) =>
        isLeftOut(output) ? null : (
          // biome-ignore lint/suspicious/noArrayIndexKey: an output is known by its place
          <div key={index} className={styles.output} data-output={output.kind}>
            <Boundary subject={output}>
              <Suspense>
                <OutputView output={output} index={index} {...rest} />
              </Suspense>
            </Boundary>
            <Credits credits={creditsOf(output)} />
          </div>
        ),
      )}
    </div>
  );
}
