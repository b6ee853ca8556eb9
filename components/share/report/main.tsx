// The script inside an HTML report.
import "../../../app/globals.css";
import "./font.css";
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import { parseNotebook } from "@/engine/notebook/document/file";
import { REPORT_DATA_ID } from "@/engine/notebook/share/report";
import { Report } from "../../notebook/Report";
import { loadViews } from "../../output/lazy-views";
import { ThemeButton } from "../../ui/ThemeButton";
import { About } from "../About";
import styles from "../Share.module.css";

const data = document.getElementById(REPORT_DATA_ID) as HTMLElement;
const notebook = parseNotebook(data.textContent ?? "");
const stamp = { made: String(data.dataset.made), masked: data.dataset.masked === "true" };

document.documentElement.dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";

const root = createRoot(document.body.appendChild(document.createElement("div")));
const page = (
  <main className={styles.page}>
    <div className={styles.masthead}>
      <h1>{notebook.title}</h1>
      <p>
        <About notebook={notebook} stamp={stamp} />
      </p>
      <ThemeButton />
    </div>
    <Report notebook={notebook} />
  </main>
);

// All is in place before the page has loaded, which is when a browser without a window prints it.
void loadViews(notebook).then(() => flushSync(() => root.render(page)));
