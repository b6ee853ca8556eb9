// What one request shows about its sender. Each sign is a SQL condition on a log's columns, and may be null for false.

export const SERVED = "(response_code < 300 OR response_code = 304)";

/** A 401 or a redirect to the sign-in form is what any visitor gets whose session has ended, so it is no refusal. */
export const REFUSED = "response_code IN (400, 403, 404, 405, 406, 410, 444)";

export const HAS_REFERER = "referer NOT IN ('-', '')";

/** A browser asks for these in hundreds: a page's assets, the pieces of a video and the tiles of a map. */
export const PART_OF_PAGE = `(is_asset(endpoint) OR response_code = 206
  OR url_path(endpoint) RLIKE '[.](ts|m3u8|mpd|pbf|mvt)$|^/_next/image')`;

/** This is what a browser does. Some sites forbid referers, so none is needed. Scanners fetch a site's icon to know it by. */
export const LOADED_PART = `(${SERVED} AND ${PART_OF_PAGE} AND endpoint NOT LIKE '%favicon%')`;

/** Package managers ask for thousands of these, and many are not there. */
export const PACKAGE_FILE = `url_path(endpoint) RLIKE
  '[.](deb|rpm|apk|whl|tgz|gem|crate|nupkg|jar|pom|module|narinfo|sha1|sha256|md5)$|maven-metadata|/@v/|/@latest$|/simple/[^/]+/$'`;

/** An administrator's own work may hold SQL or a file's name, so a probe is judged apart from an admin page. */
export const PLAIN_PROBE = "probe_kind(endpoint) <> 'admin'";

export const ADMIN_PAGE = "probe_kind(endpoint) = 'admin'";

/**
 * A probe that no innocent reading explains. What the site serves may be its own content: a published `schema.sql`, a
 * link with `../` in it, or a repository. Those come by a link, to a signed-in user or to git, and are not its own `.env`.
 */
export const SURE_PROBE = `(${PLAIN_PROBE} AND NOT nvl(user_agent LIKE 'git/%' AND endpoint LIKE '/_%/.git/%', false)
  AND (NOT nvl(${SERVED}, false) OR (NOT nvl(${HAS_REFERER} OR user_id <> '-', false)
    AND (probe_kind(endpoint) <> 'secrets' OR url_path(endpoint) RLIKE '(?i)^/+([.]|%2e|wp-config)'))))`;

export const SIGN_IN_PATH = `(url_path(endpoint) RLIKE
    '(?i)/([a-z_-]*(log[_-]?[io]n|sign[_-]?in|security_check)(post|[_-]check)?|xmlrpc|sessions?|auth|authenticate|token|my-account|connexion|anmelden|acceso)([.][a-z]+|/)?$|^/+(administrator|phpmyadmin)/(index[.]php)?$'
  OR endpoint RLIKE '(?i)[?&](route|controller|action|do|page)=([a-z]+(/|%2F))?(login|signin|authentication)(&|$)')`;

/** A guess at a page: an admin page or a script that is not there, and that no link led to. */
export const GUESSED_PAGE = `(${REFUSED} AND (${ADMIN_PAGE}
  OR (url_path(endpoint) RLIKE '(?i)[.](php[0-9]?|aspx?|jsp|cgi)$' AND NOT nvl(${HAS_REFERER}, false))))`;

/** An admin page that only someone who has signed in is given. */
export const SIGNED_IN_PAGE = `(${SERVED} AND probe_kind(url_path(endpoint)) = 'admin'
  AND (NOT ${SIGN_IN_PATH} OR (method = 'GET' AND ${PLAIN_PROBE} AND ${HAS_REFERER})))`;

/** Editors of blogs do all their work through `xmlrpc.php`. */
export const BLOG_EDITOR = "user_agent RLIKE 'wp-(iphone|android|desktop)|MarsEdit|Live Writer|Ulysses'";

/**
 * A form that was sent to a sign-in page. Sites answer a wrong password with any of 200, 302, 401 and 403, so the status
 * says little. An API that answers 2xx, though, has given out a token, and Jetpack signs its calls.
 */
export const PASSWORD_SENT = `(method = 'POST' AND ${SIGN_IN_PATH} AND endpoint NOT LIKE '%for=jetpack%'
  AND NOT (${SERVED} AND url_path(endpoint) RLIKE '(?i)/(api|oauth2?|v[0-9]+)/|/(token|sessions?|auth)/?$'))`;

/** HTTP's own authentication logs the name that was tried. */
export const PASSWORD_REFUSED = `(response_code = 401 AND (user_id <> '-' OR ${ADMIN_PAGE}))`;

/** Apache wakes its own workers, and WordPress runs its jobs by calling itself, by way of any CDN. */
export const OWN_CALL = `(user_agent LIKE '%internal dummy connection%' OR (response_code IS DISTINCT FROM 404
  AND ((user_agent IS NULL AND endpoint LIKE '%/wp-cron.php?doing_wp_cron=%')
    OR (user_agent LIKE 'WordPress/%' AND url_path(endpoint) RLIKE '/(wp-cron|admin-ajax)[.]php$'))))`;

export const HEALTH_PAGE = `url_path(endpoint) RLIKE
  '(?i)/[_-]{0,2}(health(z|[_-]?check)?|heartbeat|ping|live(z|ness)|readyz?|readiness)(/live|/ready|[.][a-z]+|/)?$|^/up$'`;

export const LOOPBACK = "ip_address IN ('127.0.0.1', '::1')";

/** A server that restores its client's address logs that address in the header too. */
export const FORWARDED = "(forwarded_for NOT IN ('-', '') AND NOT contains(forwarded_for, ip_address))";
