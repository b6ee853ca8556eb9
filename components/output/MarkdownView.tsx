import { type ComponentProps, use } from "react";
import Markdown, { type Components } from "react-markdown";
import remarkGfm from "remark-gfm";
import { isInlineImage, isOutsideLink, LINK_RELATION } from "./addresses";
import { FORWARDED_LINK, ForwardedControl } from "./forwarded-link";
import styles from "./Prose.module.css";
import { REJECTED_LINK, ShowRejected } from "./rejected-link";

const PLUGINS = [remarkGfm];

function Link({ href, title, children }: ComponentProps<"a">) {
  const showRejected = use(ShowRejected);
  const Switch = use(ForwardedControl);
  if (href === REJECTED_LINK && showRejected) {
    return (
      <button type="button" className={styles.link} onClick={showRejected}>
        {children}
      </button>
    );
  }
  if (href === FORWARDED_LINK) return Switch && <Switch header={title || "forwarded_for"}>{children}</Switch>;
  if (!href || !isOutsideLink(href)) return children;
  return (
    <a href={href} title={title} target="_blank" rel={LINK_RELATION}>
      {children}
    </a>
  );
}

const COMPONENTS: Components = {
  a: Link,
  // Fetching a picture would tell its host who opened the notebook, and could carry data there in its address.
  img: ({ src, alt }) =>
    typeof src === "string" && isInlineImage(src) ? (
      // biome-ignore lint/performance/noImgElement: the picture is inline, so there is nothing to optimise
      <img src={src} alt={alt ?? ""} />
    ) : (
      <span className={styles.blocked} title="Pictures from other places are not loaded">
        {alt || "picture"}
      </span>
    ),
  input: ({ checked }) => <input type="checkbox" checked={Boolean(checked)} disabled aria-label="Done" />,
};

const safeAddress = (address: string) =>
  [REJECTED_LINK, FORWARDED_LINK].includes(address) || isOutsideLink(address) || isInlineImage(address) ? address : "";

/** Raw HTML in the text stays text. */
export default function MarkdownView({ text }: { text: string }) {
  return (
    <div className={styles.prose}>
      <Markdown remarkPlugins={PLUGINS} components={COMPONENTS} urlTransform={safeAddress}>
        {text}
      </Markdown>
    </div>
  );
}
