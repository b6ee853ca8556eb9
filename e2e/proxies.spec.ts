import { readFile } from "node:fs/promises";
import { expect, type Locator, type Page, test } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import { chooseFiles, idle, openFiles, outputOf, paragraph, runNotebook, saved } from "./support/notebook";
import { downloadShare, openShareDialog } from "./support/share";

/** Visitors in Britain and the United States come through Cloudflare, and one in Germany forges a header. */
function proxiedLog(name: string, times: number) {
  const requests = [
    ...Array(6).fill(["162.158.0.1", "1.1.1.1, 81.2.69.160"]),
    ...Array(3).fill(["172.64.0.9", "18.9.22.69"]),
    ["141.20.1.3", "1.1.1.1"],
    ["141.20.1.3", "-"],
  ];
  const lines = Array.from({ length: times }, (_, minute) =>
    requests.map(
      ([peer, header]) =>
        `${peer} - - [03/Mar/2025:10:0${minute}:00 +0000] "GET / HTTP/1.1" 200 9 "-" "-" "${header}"\n`,
    ),
  );
  return { name, content: lines.flat().join("") };
}

const marks = (within: Locator, start: string) => within.locator(`[role=graphics-symbol][aria-label^="${start}"]`);
const panel = (page: Page, title: string) => outputOf(paragraph(page, title));

test("one switch counts clients by the forwarded address, through filters, a reload and new data", async ({ page }) => {
  await openFiles(page, proxiedLog("access.log", 2));
  const [proxies, clients, countries] = ["CDNs and proxies", "Top clients", "Countries"].map((each) =>
    panel(page, each),
  );
  await expect(proxies).toContainText("82% of requests come through Cloudflare.");
  await expect(marks(clients, "162.158.0.1 · Cloudflare")).toHaveCount(1);
  await expect(countries).toContainText("Requests left out: 20 from CDNs");

  const control = page.getByRole("switch", { name: "Count clients by the forwarded address" });
  await control.press("Space");
  await expect(marks(clients, "81.2.69.160, requests: 12")).toHaveCount(1);
  await idle(page);
  await expect(control).toBeChecked();
  await expect(control).toBeFocused();
  await expectAccessible(page, "article:has([role=switch]), article:has([data-chart=map])");

  await marks(countries, "United States").last().click();
  await expect(page.getByRole("dialog")).toContainText("6 source rows");
  await page.getByRole("dialog").getByRole("button", { name: "Exclude" }).click();
  await expect(page.getByRole("region", { name: "Filters on logs" })).toContainText(
    "without: client is no proxy and country is United States",
  );
  await expect(marks(clients, "18.9.22.69")).toHaveCount(0);
  await idle(page);

  await saved(page);
  await page.reload();
  await expect(control).toBeChecked();
  await page.getByRole("button", { name: "Files", exact: true }).click();
  await chooseFiles(page, "Replace data", proxiedLog("next.log", 3));
  await expect(marks(clients, "81.2.69.160, requests: 18")).toHaveCount(1);
  await idle(page);
  await page.keyboard.press("Escape");
  await control.uncheck();
  await expect(marks(clients, "162.158.0.1 · Cloudflare, requests: 18")).toHaveCount(1);
});

test("a map works by pointer and by keyboard, as a picture, and offline on a phone", async ({ page, browser }) => {
  const visits = "VALUES ('BR', 900), ('SG', 90), (NULL, 10) AS t(country, requests)";
  await runNotebook(page, [`z.show(spark.sql("SELECT * FROM ${visits}"));`, 'z.show([{ path: "/a", n: 1 }]);']);
  const [map, paths] = [0, 1].map((at) => outputOf(paragraph(page, at)));
  await paths.getByRole("button", { name: "Map", exact: true }).click();
  await expect(paths).toContainText(/two-letter country codes.*"path" holds none/);

  await map.getByRole("button", { name: "Map", exact: true }).click();
  await expect(map).toContainText("Not on the map: (no country) 10");
  await marks(map, "Brazil").first().hover();
  await expect(page.getByRole("tooltip")).toHaveText(/Brazil.*900.*90\.0%/);
  await page.mouse.move(0, 0);
  for (const key of ["Home", "ArrowDown"]) await map.getByRole("application").press(key);
  await expect(page.getByRole("tooltip")).toHaveText(/Singapore.*90.*9\.0%/);

  await map.getByRole("button", { name: "Download chart" }).click();
  const [picture] = await Promise.all([page.waitForEvent("download"), page.getByText("Download SVG").click()]);
  expect((await readFile(await picture.path(), "utf8")).match(/<path/g)?.length).toBeGreaterThan(170);

  await openShareDialog(page);
  await page.getByLabel("Mask addresses").uncheck();
  const { content } = await downloadShare(page, "HTML report");
  const phone = await browser.newContext({ viewport: { width: 390, height: 800 }, offline: true });
  const guest = await phone.newPage();
  await guest.setContent(content);
  await expect(marks(guest.getByRole("main"), "Singapore")).toHaveCount(2);
  expect(await guest.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  await phone.close();
});
