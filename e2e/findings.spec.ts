import { expect, type Locator, test } from "@playwright/test";
import { idle, openSample, outputOf, paragraph } from "./support/notebook";
import { makeLink, openShareDialog } from "./support/share";

const button = (within: Locator, name: string) => within.getByRole("button", { name, exact: true });
const numberIn = async (place: Locator) => Number((await place.innerText()).replace(/\D/g, ""));

test("the sample's findings are marked and shared, and lead to their lines, a zoom and an exclusion", async ({
  page,
}) => {
  await page.setViewportSize({ width: 1280, height: 800 });
  await openSample(page);
  const findings = outputOf(paragraph(page, "Findings"));
  const attack = findings.getByRole("listitem").filter({ hasText: "/login" });
  const total = outputOf(paragraph(page, "Totals")).locator("dd").first();
  const chips = page.getByRole("region", { name: "Filters on logs" }).getByRole("listitem");
  const everything = await numberIn(total);
  await expect(attack.getByRole("img")).toHaveAccessibleName(/expected/);
  await expect(paragraph(page, "Timeline").getByLabel("Finding 1:").first()).toBeInViewport();

  await button(attack, "Lines").click();
  const dialog = page.getByRole("dialog");
  const lines = await numberIn(dialog.getByText(/^[\d,]+ source rows$/));
  expect(lines).toBeGreaterThan(3000);
  await button(dialog, "Close").click();

  await button(attack, "Exclude").dblclick();
  await expect(total).toHaveText((everything - lines).toLocaleString("en"));
  await idle(page);
  await expect(chips).toHaveCount(1);
  await expect(attack).toHaveCount(0);
  await chips.getByLabel("Remove").click();
  await expect(attack).toHaveCount(1);
  await idle(page);

  await openShareDialog(page);
  const reader = await page.context().newPage();
  await reader.goto(await makeLink(page));
  await expect(paragraph(reader, "Timeline").getByLabel("Finding 1:").first()).toBeVisible();
  const shared = paragraph(reader, "Findings");
  await expect(shared.getByRole("listitem").filter({ hasText: "/login" }).getByRole("img")).toBeVisible();
  await button(shared, "Table").click();
  await expect(shared.getByRole("columnheader", { name: "kind" })).toBeVisible();
  await page.keyboard.press("Escape");

  const zoom = async () => {
    await button(attack, "Zoom").press("Enter");
    await expect(total).toHaveText(lines.toLocaleString("en"));
    await idle(page);
  };
  await zoom();
  await expect(findings).toContainText("what the filters leave");
  await expect(chips).toHaveCount(2);
  await page.getByRole("button", { name: "Zoom back out" }).click();
  await expect(chips).toHaveCount(0);
  await idle(page);

  await zoom();
  await button(paragraph(page, "Timeline"), "Exclude").click();
  await expect(total).toHaveText((everything - lines).toLocaleString("en"));
  await expect(chips).toHaveCount(1);
});
