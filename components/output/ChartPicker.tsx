import {
  ChartArea,
  ChartColumn,
  ChartLine,
  ChartNoAxesColumn,
  ChartPie,
  ChartScatter,
  Globe,
  Grid3x3,
  Hash,
  IdCard,
  type LucideIcon,
  Radar,
  Table,
} from "lucide-react";
import { IconButton } from "@/components/ui";
import type { ChartKind } from "@/engine/notebook/display/chart-types";
import { CHART_TYPES } from "@/engine/notebook/display/chart-types";

/** The engine has no React, so the icons are here. A new type of chart does not compile until it has one. */
const ICONS: Readonly<Record<ChartKind, LucideIcon>> = {
  table: Table,
  bar: ChartColumn,
  line: ChartLine,
  area: ChartArea,
  pie: ChartPie,
  scatter: ChartScatter,
  heatmap: Grid3x3,
  map: Globe,
  histogram: ChartNoAxesColumn,
  stats: Hash,
  fields: IdCard,
  findings: Radar,
};

type Props = { charts: readonly ChartKind[]; current: ChartKind; onPick(chart: ChartKind): void };

export function ChartPicker({ charts, current, onPick }: Props) {
  if (charts.length === 0) return null;
  return (
    <fieldset aria-label="Show as">
      {charts.map((chart) => (
        <IconButton
          key={chart}
          icon={ICONS[chart]}
          label={CHART_TYPES[chart].label}
          size="small"
          aria-pressed={chart === current}
          onClick={() => onPick(chart)}
        />
      ))}
    </fieldset>
  );
}
