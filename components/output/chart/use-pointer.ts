import { type KeyboardEvent, type PointerEvent, useEffect, useRef, useState } from "react";
import type { Item, View } from "vega";
import { chartTypeOf } from "@/engine/notebook/display/chart-types";
import type { Drawing, Target, Track } from "@/engine/notebook/display/plot/layers";
import type { Model } from "@/engine/notebook/display/plot/model";

/** A stretch of keys, by index, both ends included and in either order. */
export type Brush = Readonly<{ from: number; to: number }>;

/** What the reader is at, and where in the window its tooltip goes. */
export type Hover = Readonly<{ model: Model; target: Target; x: number; y: number }>;

export type Handlers = Readonly<{
  onPick?(target: Target): void;
  onBrush?(brush: Brush | undefined): void;
  /** Where this is given, a drag zooms, and only a drag with Shift selects. */
  onZoom?(brush: Brush): void;
}>;

/** A press that moves further than this many pixels is a brush and not a click. */
const DRAG = 5;

const KEY_MOVES = new Map([
  ["ArrowLeft", -1],
  ["ArrowUp", -1],
  ["ArrowRight", 1],
  ["ArrowDown", 1],
  ["PageUp", -10],
  ["PageDown", 10],
  ["Home", -Infinity],
  ["End", Infinity],
]);

function keyAt({ keys }: Track, x: number): number {
  const index = keys.findIndex(({ right }) => x < right);
  return index < 0 ? keys.length - 1 : index;
}

function targetOf(item: Item | null | undefined): Target | undefined {
  const { key, series, point, isListed } = item?.datum ?? {};
  return typeof key === "number" ? { key, series, point, isListed } : undefined;
}

/** Until Vega has drawn a new model, the mark under the pointer is one of the old. */
const isIn = ({ keys, series, chart }: Model, target: Target) =>
  target.key < keys.slots.length && (target.series ?? -1) < series.length && (target.point ?? -1) < chart.points.length;

/** In a heat map, the vertical arrows go from row to row. */
function movedTarget(model: Model, from: Target | undefined, move: number, isVertical: boolean): Target {
  const within = (index: number, { length }: readonly unknown[]) => Math.max(0, Math.min(index, length - 1));
  const key = within((from?.key ?? -1) + move, model.keys.slots);
  if (chartTypeOf(model.output.view).mark !== "cells") return { key };
  if (!isVertical || !from) return { key, series: from?.series ?? 0 };
  return { key: from.key, series: within((from.series ?? 0) + move, model.series) };
}

/** Follows the pointer and the arrow keys over a chart. Vega says which mark is there; `track` says which key. */
export function usePointer(
  model: Model,
  view: View | undefined,
  drawing: Drawing | undefined,
  brush: Brush | undefined,
  handlers: Handlers,
) {
  const { track, rows } = drawing ?? {};
  const [hovered, setHover] = useState<Hover>();
  const [drag, setDrag] = useState<Brush & { model: Model }>();
  const mark = useRef<Target>(undefined);
  const press = useRef<{ model: Model; x: number; target?: Target; selects?: true }>(undefined);
  // An index means nothing in another model, so a redraw drops the hover, the drag and the press.
  const hover = hovered?.model === model ? hovered : undefined;
  const dragged = drag?.model === model ? drag : undefined;
  const pressed = () => (press.current?.model === model ? press.current : undefined);
  const onBrush = track && model.keys.scale !== "category" ? handlers.onBrush : undefined;

  useEffect(() => {
    const note = (_: unknown, item: Item | null | undefined) => {
      mark.current = targetOf(item);
    };
    view?.addEventListener("pointermove", note).addEventListener("pointerdown", note);
    return () => {
      view?.removeEventListener("pointermove", note).removeEventListener("pointerdown", note);
      mark.current = undefined;
    };
  }, [view]);

  function locate({ currentTarget, clientX, clientY }: PointerEvent): { x: number; target?: Target } {
    const { left, top } = currentTarget.getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top];
    const inside = track && y >= track.top && y <= track.bottom + DRAG && x >= track.keys[0].left - DRAG;
    const known = mark.current && isIn(model, mark.current) ? mark.current : undefined;
    return { x, target: known ?? (inside ? { key: keyAt(track, x) } : undefined) };
  }

  function onPointerDown(event: PointerEvent) {
    if (event.button === 0) press.current = { model, ...locate(event), ...(event.shiftKey && { selects: true }) };
  }

  function onPointerMove(event: PointerEvent) {
    const { x, target } = locate(event);
    const start = pressed();
    if (track && onBrush && start?.target && (dragged || Math.abs(x - start.x) > DRAG)) {
      event.currentTarget.setPointerCapture(event.pointerId);
      setDrag({ model, from: start.target.key, to: keyAt(track, x) });
      return setHover(undefined);
    }
    setHover(target && { model, target, x: event.clientX, y: event.clientY });
  }

  function leave() {
    press.current = undefined;
    mark.current = undefined;
    setDrag(undefined);
    setHover(undefined);
  }

  function onPointerUp({ shiftKey }: PointerEvent) {
    const { target, selects = shiftKey } = pressed() ?? {};
    leave();
    if (dragged && handlers.onZoom && !selects) return handlers.onZoom(dragged);
    if (dragged || brush) onBrush?.(dragged);
    // A click beside the marks only clears the range.
    if (target && !dragged && (!brush || target.series !== undefined)) handlers.onPick?.(target);
  }

  function onKeyDown(event: KeyboardEvent) {
    const move = KEY_MOVES.get(event.key);
    const enters = event.key === "Enter" && !event.shiftKey;
    if (enters && brush && handlers.onZoom) handlers.onZoom(brush);
    else if (enters && hover) handlers.onPick?.(hover.target);
    else if (event.key === "Escape" && dragged) leave();
    else if (event.key === "Escape" && brush) onBrush?.(undefined);
    else if (move === undefined) return;
    event.preventDefault();
    event.stopPropagation();
    if (move === undefined) return;
    const target = movedTarget(model, hover?.target, move, /^Arrow(Up|Down)/.test(event.key));
    const { key } = target;
    const { left, top, width } = event.currentTarget.getBoundingClientRect();
    setHover({ model, target, x: left + (track?.keys[key].right ?? width / 2), y: top + (rows?.[key].bottom ?? 0) });
    if (event.shiftKey) onBrush?.({ from: brush?.from ?? hover?.target.key ?? key, to: key });
  }

  const events = {
    onPointerDown,
    onPointerMove,
    onPointerUp,
    onKeyDown,
    onPointerLeave: leave,
    onPointerCancel: leave,
  };
  return { hover, shownBrush: dragged ?? brush, events: { ...events, onBlur: () => setHover(undefined) } };
}
