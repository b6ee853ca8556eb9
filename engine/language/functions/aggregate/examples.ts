/** The rows that the examples of aggregate and window functions read. */
export const EXAMPLE_ROWS =
  "VALUES (1, '/', 200, 100), (2, '/a', 404, 20), (3, '/', 200, 300), (4, '/b', 500, NULL) AS t(id, path, code, size)";
