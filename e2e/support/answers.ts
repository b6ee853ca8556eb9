import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";

/** What each paragraph shows. Sums of doubles depend on their order, and so do the rows of a query that asks for none. */
export async function answers(page: Page) {
  await page.getByRole("button", { name: "Commands", exact: true }).click();
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByText("Download your own copy, unmasked").click(),
  ]);
  const { paragraphs } = JSON.parse(readFileSync(await file.path(), "utf8"), (_, value) =>
    typeof value === "number" ? Number(value.toPrecision(13)) : value,
  );
  return paragraphs.map(({ title, outputs = [] }) => ({
    title,
    outputs: outputs.map((output) =>
      output.ordered === false ? { ...output, rows: output.rows.map((row) => JSON.stringify(row)).sort() } : output,
    ),
  }));
}
