import { Download } from "lucide-react";
import type { View } from "vega";
import { download, IconButton, Menu } from "@/components/ui";
import { pngOf, svgOf } from "./picture";

const FORMATS = { PNG: pngOf, SVG: svgOf };

export function PictureMenu({ view, name, caption }: { view?: View; name: string; caption?: string }) {
  const items = Object.entries(FORMATS).map(([format, pictureOf]) => ({
    label: `Download ${format}`,
    async onSelect() {
      const picture = view && (await pictureOf(view, caption));
      if (picture) download(`${name}.${format.toLowerCase()}`, picture);
    },
  }));
  return (
    <Menu trigger={<IconButton icon={Download} label="Download chart" size="small" disabled={!view} />} items={items} />
  );
}
