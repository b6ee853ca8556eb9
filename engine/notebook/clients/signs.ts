// What one request shows about its sender. Each sign is a SQL condition on a log's columns, and may be null for false.

export const SERVED = "(response_code < 300 OR response_code = 304)";

/** A 401 or a redirect to the sign-in form is what any visitor gets whose session has ended, so it is no refusal. */
export const REFUSED = "response_code IN (400, 403, 404, 405, 406, 410, 444)";

export const HAS_REFERER = "referer NOT IN ('-', '')";

/** A browser asks for these in hundreds: a page's assets, the pieces of a video and the tiles of a map. */
export const PART_OF_PAGE = `(is_asset(endpoint) OR response_code = 206
  OR url_path(endpoint) RLIKE '[.](ts|m3u8|mpd|pbf|mvt)$|^/_next/image')`;

/** No link and no browser leads to these. */
export const PLAIN_PROBE = "probe_kind(endpoint) <> 'admin'";

export const ADMIN_PAGE = "probe_kind(endpoint) = 'admin'";

export const SIGN_IN_PATH = `url_path(endpoint) RLIKE
  '(?i)/(wp-login|xmlrpc|log_?[io]n|log-in|sign[_-]?in|sessions?|auth|authenticate|token|j_security_check|login_check)([.][a-z]+|/)?$|^/+(administrator|phpmyadmin)/(index[.]php)?$'`;

/** A guess at a page: an admin page or a script that is not there, and that no link led to. */
export const GUESSED_PAGE = `(${REFUSED} AND (${ADMIN_PAGE}
  OR (url_path(endpoint) RLIKE '(?i)[.](php[0-9]?|aspx?|jsp|cgi)$' AND NOT nvl(${HAS_REFERER}, false))))`;

/** An admin page that only someone who has signed in is given. */
export const SIGNED_IN_PAGE = `(${SERVED} AND ${ADMIN_PAGE} AND NOT ${SIGN_IN_PATH})`;

/** Jetpack and WordPress's own apps do all their work through `xmlrpc.php`. */
const WORDPRESS_APP = `(endpoint LIKE '%for=jetpack%' OR nvl(user_agent RLIKE 'wp-(iphone|android)/', false))`;

/**
 * A form that was sent to a sign-in page. Sites answer a wrong password with any of 200, 302, 401 and 403, so the status
 * says little. An API that answers 2xx, though, has given out a token.
 */
export const PASSWORD_SENT = `(method = 'POST' AND ${SIGN_IN_PATH} AND NOT ${WORDPRESS_APP}
  AND NOT (${SERVED} AND url_path(endpoint) RLIKE '(?i)/(api|oauth2?|v[0-9]+)/|/(token|sessions?|auth)/?$'))`;

/** HTTP's own authentication logs the name that was tried. */
export const PASSWORD_REFUSED = `(response_code = 401 AND (user_id <> '-' OR ${ADMIN_PAGE}))`;

/** Apache wakes its own workers, and WordPress runs its jobs by calling itself, by way of any CDN. */
export const OWN_CALL = `(user_agent LIKE '%internal dummy connection%'
  OR (user_agent IS NULL AND endpoint LIKE '%/wp-cron.php?doing_wp_cron=%')
  OR (user_agent LIKE 'WordPress/%' AND url_path(endpoint) RLIKE '/(wp-cron|admin-ajax)[.]php$'))`;

export const HEALTH_PAGE = `url_path(endpoint) RLIKE
  '(?i)/[_-]{0,2}(health(z|[_-]?check)?|heartbeat|ping|live(z|ness)|readyz?|readiness)(/live|/ready|[.][a-z]+|/)?$|^/up$'`;

export const LOOPBACK = "ip_address IN ('127.0.0.1', '::1')";

/** A server that restores its client's address logs that address in the header too. */
export const FORWARDED = "(forwarded_for NOT IN ('-', '') AND NOT contains(forwarded_for, ip_address))";
