import { Download } from "lucide-react";
import type { View } from "vega";
import { download, IconButton, Menu, type MenuItem } from "@/components/ui";
import { pngOf, svgOf } from "./picture";

const FORMATS = { PNG: pngOf, SVG: svgOf };

/** `more` gives further items, once the menu is open. */
type Props = { view?: View; name: string; caption?: string; more?(): readonly MenuItem[] };

export function PictureMenu({ view, name, caption, more }: Props) {
  const items = Object.entries(FORMATS).map(([format, pictureOf]) => ({
    label: `Download ${format}`,
    async onSelect() {
      const picture = view && (await pictureOf(view, caption));
      if (picture) download(`${name}.${format.toLowerCase()}`, picture);
    },
  }));
  return (
    <Menu
      trigger={<IconButton icon={Download} label="Download chart" size="small" disabled={!view} />}
      items={() => [...items, ...(more?.() ?? [])]}
    />
  );
}
