import { expect, test } from "vitest";
import { hasSignOfRequest } from "./signs";

test.each([
  ["INFO:     Uvicorn running on http://127.0.0.1:47328 (Press CTRL+C to quit)", false],
  ["2027-01-02 08:19:36,205 INFO     Listening on TCP address 127.0.0.1:47339", false],
  ["INFO:     Uvicorn running on http://[::1]:47329 (Press CTRL+C to quit)", false],
  ["http://example.com/a;200", true],
  ["[2027-01-02 08:19:36,920] ERROR in app: Exception on /fail [GET]", false],
  ["ERROR GET /fail 500", true],
  ["Not Found: /missing", false],
  ['  File "/srv/app/views.py", line 404, in inner', false],
  ['{"level":30,"msg":"Server listening at http://127.0.0.1:47354"}', false],
  ["250|/a|404", true],
  ["\u001b[32mGET\u001b[0m index.html", true],
  ['{"wo":"/a","wie":200}', true],
  ["page=home status=200", true],
  ["192.0.2.1 - - [01/Mar/2025:10:0", true],
])("%j has a sign of a request: %s", (line, expected) => {
  expect(hasSignOfRequest(line)).toBe(expected);
});
