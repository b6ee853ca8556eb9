// The script inside an HTML report.
import "../../../app/globals.css";
import "./font.css";
import { createRoot } from "react-dom/client";
import { parseNotebook } from "@/engine/notebook/document/file";
import { REPORT_DATA_ID } from "@/engine/notebook/share/report";
import { Report } from "../../notebook/Report";
import { ThemeButton } from "../../ui/ThemeButton";
import styles from "../Share.module.css";

const data = document.getElementById(REPORT_DATA_ID) as HTMLElement;
const notebook = parseNotebook(data.textContent ?? "");
const made = `${data.dataset.made?.slice(0, 16).replace("T", " ")} UTC`;
const masking =
  data.dataset.masked === "true" && " Addresses and user names are pseudonyms, and query values are removed.";

document.documentElement.dataset.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";

createRoot(document.body.appendChild(document.createElement("div"))).render(
  <main className={styles.page}>
    <div className={styles.masthead}>
      <h1>{notebook.title}</h1>
      <p>
        Made with Blimp on {made}. Times below are in {notebook.timeZone}.{masking}
      </p>
      <ThemeButton />
    </div>
    <Report notebook={notebook} />
  </main>,
);
