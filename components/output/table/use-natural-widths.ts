import { useMemo, useState } from "react";
import { familyOf } from "@/engine/notebook/display/cells";
import type { Cell, DataOutput } from "@/engine/notebook/display/data-output";
import { useMeasure } from "../measure";
import { naturalWidths } from "./widths";

/**
 * The widths that suit a table's first rows. A figure that is cut short cannot be read, so a column of numbers also
 * grows to fit the `visible` rows. It does not shrink again, or the table would shake as it scrolls.
 */
export function useNaturalWidths(output: DataOutput, visible: readonly (readonly Cell[])[]): number[] {
  const measure = useMeasure();
  const initial = useMemo(() => naturalWidths(output, measure), [output, measure]);
  const [grown, setGrown] = useState({ initial, widths: initial });
  const widths = grown.initial === initial ? grown.widths : initial;
  const wanted = naturalWidths(output, measure, visible);
  const isCut = (width: number, i: number) => familyOf(output.columns[i].type) === "number" && wanted[i] > width;
  if (widths.some(isCut))
    setGrown({ initial, widths: widths.map((width, i) => (isCut(width, i) ? wanted[i] : width)) });
  return widths;
}
