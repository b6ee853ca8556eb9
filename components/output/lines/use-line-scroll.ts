import { type RefObject, useLayoutEffect, useRef } from "react";
import { useScroll } from "../table/use-scroll";
import { topWhenLast, UNWRAPPED } from "./line-layout";

/** `centred` puts the line in the middle of the list, where otherwise the list moves as little as it can. */
export type Selected = Readonly<{ index: number; centred?: boolean }>;

type Layout = Readonly<{
  /** Changes when the lines are others, which are then shown from their top. */
  source: unknown;
  count: number;
  viewport: number;
  /** The height of most lines. The scroll bar counts each at this, since those out of view have not been fetched. */
  usual: number;
  /** Undefined until the line's page has come. */
  knownHeight(index: number): number | undefined;
}>;

/** Scrolls lines of unequal heights. Those from `first` to before `end` may be in view, drawn `shift` pixels up. */
export function useLineScroll(scroller: RefObject<HTMLElement | null>, layout: Layout, selected?: Selected) {
  const { source, count, viewport, usual, knownHeight } = layout;
  const heightAt = (index: number) => knownHeight(index) ?? usual;
  const content = topWhenLast(count - 1, viewport, heightAt) * usual + viewport;
  const { spacer, offset, scrollTo } = useScroll(scroller, content, viewport);

  // When wrapping or the width changes the heights, the same line stays at the top, and the offset follows.
  const last = useRef({ source, usual, viewport, top: 0, end: 0, revealed: undefined as Selected | undefined });
  const isRescaled = usual !== last.current.usual || source !== last.current.source;
  const keptTop = source === last.current.source ? last.current.top : 0;
  const top = isRescaled ? keptTop : offset / usual;
  const first = Math.min(Math.floor(top), count);
  const end = Math.min(count, first + Math.ceil(viewport / UNWRAPPED) + 1);

  /** A line is brought into view when it is selected, and kept there when the room for it changes. */
  function wantedTop(): number {
    if (!selected || viewport === 0) return top;
    const before = last.current;
    const isNew = selected !== before.revealed;
    const wasInView = selected.index >= first && selected.index < Math.max(end, before.end);
    const isResized = isRescaled || viewport !== before.viewport;
    if (!isNew && !(isResized && wasInView)) return top;
    const centres = isNew && selected.centred;
    const least = topWhenLast(selected.index, centres ? viewport / 2 : viewport, heightAt);
    return Math.min(centres ? least : Math.max(top, least), selected.index);
  }

  useLayoutEffect(() => {
    const wanted = wantedTop();
    if (isRescaled || Math.abs(wanted - top) > 0.001) scrollTo(wanted * usual);
    // A line's height is a guess until its page has come, so it is brought into view again then.
    const isSettled = selected && viewport > 0 && knownHeight(selected.index) !== undefined;
    const revealed = isSettled ? selected : last.current.revealed;
    last.current = { source, usual, viewport, top: wanted, end, revealed };
  });

  return { spacer, first, end, shift: (top - first) * heightAt(first) };
}
