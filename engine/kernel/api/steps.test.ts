import fc from "fast-check";
import { expect, test } from "vitest";
import { testSession } from "../../testing/session";

const SCHEMA = "ip_address string, ts timestamp, method string, endpoint string, response_code int";

type Request = readonly [second: number | null, request: string, status?: number, client?: string];

function stepsOf(requests: readonly Request[]) {
  const rows = requests.map(([second, request, status = 200, client = "a"]) => {
    return [client, second === null ? null : new Date(second * 1000), ...request.split(" "), status];
  });
  return testSession().spark.createDataFrame(rows, SCHEMA).steps().collect();
}

const repeated = (count: number, request: Request) => new Array<Request>(count).fill(request);

test.each<[string, Request[], string[]]>([
  [
    "folds repeats until the outcome changes",
    [[0, "POST /login", 429], ...repeated(1435, [0, "POST /login?try=1", 401]), [1, "POST /login", 302]],
    ["1 POST /login ×1,436 401, 429", "1 POST /login 302"],
  ],
  [
    "folds assets into their page, and owns up to those that failed",
    [
      [0, "GET /"],
      [0, "GET /a.css"],
      [1, "GET /b.png", 404],
      [9, "GET /about"],
      [9, "GET /a.css"],
    ],
    ["1 GET / + 2 assets (1 failed) 200", "1 GET /about + 1 asset 200"],
  ],
  [
    "goes by time, and within a second by the log's order",
    [
      [5, "GET /z"],
      [5, "GET /a"],
      [4, "GET /m"],
    ],
    ["1 GET /m 200", "1 GET /z 200", "1 GET /a 200"],
  ],
  [
    "starts a visit after more than 30 minutes, even with an asset",
    [[0, "GET /"], [1800, "GET /"], ...repeated(3, [3601, "GET /a.png"])],
    ["1 GET / ×2 200", "2 GET /a.png ×3 200"],
  ],
  [
    "does not take an upload for an asset",
    [
      [0, "GET /"],
      [1, "PUT /a.js"],
    ],
    ["1 GET / 200", "1 PUT /a.js 200"],
  ],
  [
    "keeps requests with no time, and their clients apart",
    [...repeated(2, [null, "GET /z"]), [null, "GET /a"], [null, "GET /a", 200, "b"]],
    ["null GET /z ×2 200", "null GET /a 200", "null GET /a 200"],
  ],
])("steps() %s", async (_behaviour, requests, expected) => {
  const steps = await stepsOf(requests);
  expect(steps.map(({ visit, step, status }) => `${visit} ${step} ${status}`)).toEqual(expected);
});

test("each request is in one step of its own client", () => {
  const request = fc.tuple(
    fc.option(fc.nat(9000)),
    fc.constantFrom("GET /", "GET /a.png", "POST /login", "GET /b.css"),
    fc.constantFrom(200, 404),
    fc.constantFrom("a", "b"),
  );
  const isWhole = fc.asyncProperty(fc.array(request, { maxLength: 40, size: "max" }), async (requests) => {
    const steps = await stepsOf(requests);
    const clients = steps.flatMap(({ ip_address, requests }) => new Array(requests).fill(ip_address));
    expect(clients).toEqual(requests.map(([, , , client]) => client).sort());
  });
  return fc.assert(isWhole, { seed: 1, numRuns: 30 });
});
