import {
  ChartArea,
  ChartColumn,
  ChartLine,
  ChartNoAxesColumn,
  ChartPie,
  ChartScatter,
  Grid3x3,
  Hash,
  type LucideIcon,
  Table,
} from "lucide-react";
import { IconButton } from "@/components/ui";
import type { ChartKind } from "@/engine/notebook/display/data-output";

export const CHART_FACES: Readonly<Record<ChartKind, { label: string; icon: LucideIcon }>> = {
  table: { label: "Table", icon: Table },
  bar: { label: "Bar chart", icon: ChartColumn },
  line: { label: "Line chart", icon: ChartLine },
  area: { label: "Area chart", icon: ChartArea },
  pie: { label: "Pie chart", icon: ChartPie },
  scatter: { label: "Scatter chart", icon: ChartScatter },
  heatmap: { label: "Heat map", icon: Grid3x3 },
  histogram: { label: "Histogram", icon: ChartNoAxesColumn },
  stats: { label: "Figures", icon: Hash },
};

type Props = { charts: readonly ChartKind[]; current: ChartKind; onPick(chart: ChartKind): void };

export function ChartPicker({ charts, current, onPick }: Props) {
  if (charts.length === 0) return null;
  return (
    <fieldset aria-label="Show as">
      {charts.map((chart) => (
        <IconButton
          key={chart}
          {...CHART_FACES[chart]}
          size="small"
          aria-pressed={chart === current}
          onClick={() => onPick(chart)}
        />
      ))}
    </fieldset>
  );
}
