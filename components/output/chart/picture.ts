import type { View } from "vega";
import { currentTheme } from "@/components/ui/theme";
import { PALETTES } from "@/engine/notebook/display/plot/colors";
import { FONT } from "@/engine/notebook/display/plot/layers";

// A chart as a picture file. It travels without the page, so a `caption` under it can say what the page did.

const PNG_SCALE = 2;
const CAPTION = { height: 24, baseline: 16, left: 4, font: `12px ${FONT}` };

function captioned(chart: HTMLCanvasElement, caption: string): HTMLCanvasElement {
  const canvas = document.createElement("canvas");
  canvas.width = chart.width;
  canvas.height = chart.height + CAPTION.height * PNG_SCALE;
  const context = canvas.getContext("2d");
  if (!context) return chart;
  const { background, text } = PALETTES[currentTheme()];
  context.fillStyle = background;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(chart, 0, 0);
  context.scale(PNG_SCALE, PNG_SCALE);
  context.fillStyle = text;
  context.font = CAPTION.font;
  context.fillText(caption, CAPTION.left, chart.height / PNG_SCALE + CAPTION.baseline);
  return canvas;
}

export async function pngOf(view: View, caption?: string): Promise<Blob | null> {
  const chart = await view.toCanvas(PNG_SCALE);
  return new Promise((resolve) => (caption ? captioned(chart, caption) : chart).toBlob(resolve));
}

export async function svgOf(view: View, caption?: string): Promise<Blob> {
  const type = "image/svg+xml";
  const source = await view.toSVG();
  if (!caption) return new Blob([source], { type });
  const svg = new DOMParser().parseFromString(source, type).documentElement;
  const [width, height] = ["width", "height"].map((name) => Number(svg.getAttribute(name)));
  // The chart's background is the first rectangle.
  for (const element of [svg, svg.querySelector(":scope > rect")]) {
    element?.setAttribute("height", String(height + CAPTION.height));
  }
  svg.setAttribute("viewBox", `0 0 ${width} ${height + CAPTION.height}`);
  const text = svg.appendChild(svg.ownerDocument.createElementNS(svg.namespaceURI, "text"));
  text.setAttribute("transform", `translate(${CAPTION.left} ${height + CAPTION.baseline})`);
  text.setAttribute("style", `font: ${CAPTION.font}; fill: ${PALETTES[currentTheme()].text}`);
  text.textContent = caption;
  return new Blob([new XMLSerializer().serializeToString(svg)], { type });
}
