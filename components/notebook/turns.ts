import { type RefObject, useEffect, useState } from "react";
import { usePrinting } from "../ui";

const waiting = new Set<() => void>();
let scheduled = false;

function serve(): void {
  if (scheduled || waiting.size === 0) return;
  scheduled = true;
  const next = () => {
    scheduled = false;
    const [first] = waiting;
    waiting.delete(first);
    first?.();
    serve();
  };
  if ("requestIdleCallback" in globalThis) requestIdleCallback(next, { timeout: 500 });
  else setTimeout(next, 50);
}

/**
 * Whether it is this element's turn to be drawn: at once near the screen, otherwise one at a time while the page is
 * idle. A hundred charts drawn together would freeze the tab, and never drawing them would break Find. Printing
 * cannot wait, and draws all that are left.
 */
export function useTurn(element: RefObject<Element | null>): boolean {
  const [due, setDue] = useState(false);
  if (usePrinting() && !due) setDue(true);
  useEffect(() => {
    if (due || !element.current) return;
    const take = () => setDue(true);
    const observer = new IntersectionObserver((seen) => seen.some((each) => each.isIntersecting) && take(), {
      rootMargin: "300px",
    });
    observer.observe(element.current);
    waiting.add(take);
    serve();
    return () => {
      observer.disconnect();
      waiting.delete(take);
    };
  }, [due, element]);
  return due;
}
