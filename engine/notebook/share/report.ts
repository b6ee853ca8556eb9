import { sha256 } from "@noble/hashes/sha2.js";
import { utf8ToBytes } from "@noble/hashes/utils.js";
import type { Notebook } from "../document/document";
import { serializeNotebook } from "../document/file";
import type { Stamp } from "./stamp";

/** The built viewer, `report.js` and `report.css`. */
export type Viewer = Readonly<{ script: string; style: string }>;

/** The element that holds the notebook, as the text of a `.blimp.json` file. */
export const REPORT_DATA_ID = "blimp-notebook";

const escaped = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** One page that holds a notebook's results and all that draws them. Its policy lets it run that and ask for nothing. */
export function reportHtml(notebook: Notebook, viewer: Viewer, about: Stamp): string {
  // Inside a script, either of these would change where the browser thinks that it ends.
  const script = viewer.script.replace(/<(?=!--|\/script)/gi, "\\x3C");
  const hash = btoa(String.fromCharCode(...sha256(utf8ToBytes(script))));
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data: blob:; font-src data:; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<meta name="robots" content="noindex">
<link rel="icon" href="data:,">
<title>${escaped(notebook.title)}</title>
<style>${viewer.style}</style>
</head>
<body>
<noscript>This report draws its tables and charts with a script. Save it, and open it in a browser.</noscript>
<script type="application/json" id="${REPORT_DATA_ID}" data-masked="${about.masked}" data-made="${about.made}">
${serializeNotebook(notebook).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
