import { expect, test } from "vitest";
import { testKernel } from "../../testing/kernel";

/** Each request is its path, its referer, and perhaps the host that it asked for. */
async function ownHostsOf(requests, steps = "") {
  const rows = requests.map(([endpoint, referer, host = null]) => [endpoint, referer, host, 200]);
  const { run } = testKernel();
  const { text, error } = await run(`
    const schema = "endpoint string, referer string, host string, response_code int";
    const logs = spark.createDataFrame(${JSON.stringify(rows)}, schema).cache();
    console.log(JSON.stringify(await logs${steps}.ownHosts()));`);
  expect(error).toBeUndefined();
  return JSON.parse(text).sort();
}

const SEARCH = ["/", "https://search.example.net/search?q=kites"];
const STYLED = Array(4).fill(["/site.css", "https://www.example.com/"]);

test.each([
  ["a log with no referers has none", [["/", "-"]], []],
  [
    "the host that loads the assets",
    [SEARCH, ...STYLED, ["/a.png", "https://forum.example.org/t"]],
    ["www.example.com"],
  ],
  [
    "its other names under the same domain, and no name that only ends alike",
    [...STYLED, ["/", "http://example.com/"], ["/", "https://m.example.com/"], ["/", "https://notexample.com/"]],
    ["example.com", "m.example.com", "www.example.com"],
  ],
  [
    "another domain whose pages are this log's",
    [["/a", "https://old.example.org/b"], ["/b?x=1", "https://old.example.org/a?y"], ["/search", "-"], SEARCH],
    ["old.example.org"],
  ],
  [
    "an address",
    [["/", "http://203.0.113.9:80/admin"], ["/", "http://[2001:db8::1]/"], SEARCH],
    ["203.0.113.9", "[2001:db8::1]"],
  ],
  [
    "a virtual host, whatever its port and case, but not one that a scanner asked for",
    [...Array(200).fill(["/", "https://shop.example.com/", "Shop.Example.com:443"]), [...SEARCH, "search.example.net"]],
    ["shop.example.com"],
  ],
])("%s", async (_, requests, expected) => {
  expect(await ownHostsOf(requests)).toEqual(expected);
});

test.each([
  `.filter("referer LIKE '%forum%'")`,
  `.filter("referer LIKE '%forum%'").cache().filter("response_code = 200")`,
])("keeping only another site's requests does not make it the site itself: %s", async (steps) => {
  expect(await ownHostsOf([...STYLED, ["/a.png", "https://forum.example.org/t"]], steps)).toEqual(["www.example.com"]);
});
