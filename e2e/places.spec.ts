import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, type Page, test } from "@playwright/test";
import { AWS_LIST, asnFile, cityFile } from "../engine/testing/lookup-files";
import { expectAccessible } from "./support/axe";
import { startBlimp } from "./support/command";
import {
  chooseFiles,
  dropPaths,
  goHome,
  idle,
  notebookFile,
  openFiles,
  outputOf,
  paragraph,
  run,
  runAll,
} from "./support/notebook";
import { downloadShare, openShareDialog } from "./support/share";

const CITIES = cityFile({ "81.2.69.0/24": ["SE", "Linköping"] });
const NETWORKS = asnFile({ "81.2.69.0/24": [20712, "Andrews & Arnold"] });

const LOG = {
  name: "access.log",
  content: '81.2.69.142 - - [05/Mar/2024:10:00:00 +0000] "GET / HTTP/1.1" 200 10\n',
};

const NOTEBOOK = notebookFile([
  { title: "Load", text: 'const logs = spark.read.accessLog("access.log").cache();\nawait logs.count()' },
  { title: "Country", text: 'z.show(logs.select(F.ip_country("ip_address").alias("country")).cache())' },
  { title: "Network", text: 'logs.selectExpr("ip_asn(ip_address) AS asn", "ip_org(ip_address) AS org").show()' },
]);

async function openAndRun(page: Page): Promise<void> {
  await chooseFiles(page, "Choose files", NOTEBOOK, LOG);
  await idle(page);
  await runAll(page);
}

test("dropped files take over for all notebooks, are credited, outdate results, and can be removed", async ({
  page,
}, info) => {
  const fetched: string[] = [];
  page.on("request", (request) => fetched.push(request.url()));
  await goHome(page);
  expect(fetched.filter((url) => url.includes("mmdb"))).toEqual([]);
  await openAndRun(page);
  const [load, country, network] = ["Load", "Country", "Network"].map((title) => paragraph(page, title));
  await expect(outputOf(country)).toContainText(/GB.*IP Geolocation by DB-IP, data of 2026-06-01/s);
  await expect(country.getByRole("link", { name: "IP Geolocation by DB-IP" })).toHaveAttribute(
    "href",
    "https://db-ip.com",
  );
  await expect(outputOf(network)).toContainText("ip_asn needs a file of networks");

  const [packed, damaged] = [info.outputPath("GeoLite2-City.mmdb.gz"), info.outputPath("broken.mmdb")];
  writeFileSync(packed, gzipSync(CITIES));
  writeFileSync(damaged, NETWORKS.subarray(0, 300));
  await dropPaths(page, packed, damaged);
  const messages = page.getByRole("status", { name: "Messages" });
  await expect(messages).toContainText(
    "Took countries and cities (IPv4 only) from GeoLite2-City.mmdb.gz, of 2026-09-15.",
  );
  await expect(messages).toContainText('"broken.mmdb" is not a MaxMind-format database');
  await expect(country).toContainText("address data changed");
  await expect(load).not.toContainText("Stale");
  await expect(await run(country)).toContainText(/SE.*GeoLite2 data created by MaxMind, data of 2026-09-15/s);

  // On the home page they make no notebook.
  const notebook = page.url();
  await expect(page.getByTestId("save-state")).toHaveText("Saved");
  await goHome(page);
  await chooseFiles(
    page,
    "Choose files",
    { name: "asn.mmdb", content: NETWORKS },
    { name: "ip-ranges.json", content: AWS_LIST },
  );
  const dialog = page.getByRole("dialog", { name: "Places and networks" });
  await expect(dialog.getByRole("row", { name: /ip-ranges.json/ })).toContainText(/3 ranges of CloudFront.*2026-11-30/);
  await expectAccessible(page, "[role=dialog]");
  await dialog.getByRole("button", { name: "Remove GeoLite2-City.mmdb.gz" }).click();
  await expect(dialog.getByRole("rowheader")).toHaveText(["DB-IP Lite (built in)", "asn.mmdb", "ip-ranges.json"]);

  await page.goto(notebook);
  await messages.getByRole("button", { name: "Update it" }).click();
  await expect(outputOf(network)).toContainText(/20712\|Andrews & Arnold.*created by MaxMind/s);
  await expect(outputOf(country)).toContainText("GB");
  await idle(page);

  await openShareDialog(page);
  const report = info.outputPath("report.html");
  writeFileSync(report, (await downloadShare(page, "HTML report")).content);
  await page.goto(`file://${report}`);
  await expect(page.getByRole("link", { name: /DB-IP|MaxMind/ })).toHaveCount(2);
  await expect(page.locator("body")).not.toContainText(/20712|Andrews/);
});

test("a panel that was folded for lack of networks comes back when a file has them", async ({ page }, info) => {
  await openFiles(page, LOG);
  await expect(paragraph(page, "Networks")).toHaveCount(0);
  writeFileSync(info.outputPath("asn.mmdb"), NETWORKS);
  await dropPaths(page, info.outputPath("asn.mmdb"));
  await expect(outputOf(paragraph(page, "Networks"))).toContainText(/Andrews & Arnold.*created by MaxMind/s);
  await idle(page);
  await expect(page.getByRole("button", { name: /Run.*stale/ })).toHaveCount(0);
});

test("the server offers the files of --geoip to a tab that has its token", async ({ page, request }, info) => {
  writeFileSync(info.outputPath("asn.mmdb"), NETWORKS);
  const server = await startBlimp([
    "--geoip",
    info.outputPath("asn.mmdb"),
    "--port",
    "0",
    "--data-dir",
    info.outputPath("data"),
  ]);
  try {
    expect((await request.get(new URL("/api/lookups", server.address).href)).status()).toBe(403);
    await page.goto(server.address);
    await openAndRun(page);
    await expect(outputOf(paragraph(page, "Network"))).toContainText("Andrews & Arnold");
  } finally {
    await server.stop();
  }
});
