export type Theme = "light" | "dark";

/** Exported pictures have no stylesheet, so the colours are here and match the page's. */
export const PALETTES = {
  light: {
    background: "#ffffff",
    text: "#1a1e27",
    muted: "#5b6373",
    grid: "#eceef2",
    axis: "#c4c9d4",
    faint: "#f1f3f6",
    other: "#b4bac6",
    finding: "#8a3fc7",
    findingBand: "#f1e8f8",
    series: [
      "#5468e0",
      "#f0913a",
      "#1fa596",
      "#d9558f",
      "#8e62d0",
      "#56b0e8",
      "#b59b24",
      "#a8643c",
      "#69a844",
      "#44526e",
    ],
    ramp: ["#e8ebfc", "#97a4ef", "#4457d9", "#1f2a80"],
    statuses: ["#8b93a3", "#3ba776", "#4f8fe0", "#eda93b", "#dc4549"],
  },
  dark: {
    background: "#171a21",
    text: "#e5e8ee",
    muted: "#9ba3b3",
    grid: "#262b35",
    axis: "#444b5a",
    faint: "#1f232c",
    other: "#596173",
    finding: "#c9a0f5",
    findingBand: "#2f2a40",
    series: [
      "#7f8ff7",
      "#f2a257",
      "#3cbfae",
      "#e878a9",
      "#b08cea",
      "#79c5f2",
      "#cdb64a",
      "#c4875f",
      "#8ac566",
      "#aab6cf",
    ],
    ramp: ["#232847", "#3f4ca8", "#7f8ff7", "#dde2ff"],
    statuses: ["#8b93a3", "#43b381", "#62a0ee", "#eab14e", "#ee6265"],
  },
} as const;

export type Palette = (typeof PALETTES)[Theme];

function mixed(from: string, to: string, share: number): string {
  const channel = (color: string, at: number) => Number.parseInt(color.slice(at, at + 2), 16);
  const channels = [1, 3, 5].map((at) => Math.round(channel(from, at) * (1 - share) + channel(to, at) * share));
  return `#${channels.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

/** A colour made faint enough for text to be read on it. */
export const tint = (color: string, { background }: Palette) => mixed(background, color, 0.26);

/** The colour at `share`, from 0 to 1, of the way from few to many. */
export function rampColor(share: number, { ramp }: Palette): string {
  const place = Math.max(0, Math.min(share || 0, 1)) * (ramp.length - 1);
  const below = Math.min(Math.floor(place), ramp.length - 2);
  return mixed(ramp[below], ramp[below + 1], place - below);
}

/** The codes of each class, commonest first. The first has the class's own colour, and the rest these shades of it. */
const COMMON_CODES = [
  [100],
  [200, 206, 204, 201],
  [304, 301, 302, 307],
  [404, 403, 401, 400, 429, 499],
  [500, 502, 503, 504],
];
const SHADES = [0, 0.4, -0.24, 0.62, -0.4, 0.22, -0.12];

/** The fixed colour of `4xx`, `404` or the class `4`, or undefined for anything else. */
export function statusColor(label: string, palette: Palette, shaded: boolean): string | undefined {
  const parts = /^([1-5])(xx|\d\d)?$/i.exec(label);
  if (!parts) return undefined;
  const color = palette.statuses[Number(parts[1]) - 1];
  const code = Number(label);
  if (!shaded || !(code >= 100)) return color;
  const common = COMMON_CODES[Number(parts[1]) - 1];
  const rare = common.length + (code % (SHADES.length - common.length));
  const shade = SHADES[common.includes(code) ? common.indexOf(code) : rare];
  return mixed(color, shade > 0 ? "#ffffff" : "#000000", Math.abs(shade));
}
