import { type DragEvent, useState } from "react";
import { GRID_COLUMNS } from "@/engine/notebook/document/document";
import { indexOf, paragraphOf } from "@/engine/notebook/document/edit";
import { moveTo } from "./actions";
import { useSession } from "./context";

const DRAGGED = "application/x-blimp-paragraph";

type Edge = "top" | "bottom" | "left" | "right";

export function startDrag(event: DragEvent<HTMLElement>, id: string): void {
  event.dataTransfer.setData(DRAGGED, id);
  event.dataTransfer.effectAllowed = "move";
  const card = event.currentTarget.closest("article");
  if (card) event.dataTransfer.setDragImage(card, 12, 20);
}

/** Props for a card on which another can be dropped: above or below a wide one, beside a narrow one. */
export function useDropTarget(id: string) {
  const session = useSession();
  const [edge, setEdge] = useState<Edge>();

  function edgeAt({ currentTarget, clientX, clientY }: DragEvent<HTMLElement>): Edge {
    const box = currentTarget.getBoundingClientRect();
    if (paragraphOf(session.state.notebook, id)?.width === GRID_COLUMNS)
      return clientY < box.top + box.height / 2 ? "top" : "bottom";
    return clientX < box.left + box.width / 2 ? "left" : "right";
  }

  return {
    "data-drop": edge,
    onDragOver(event: DragEvent<HTMLElement>) {
      if (!event.dataTransfer.types.includes(DRAGGED)) return;
      event.preventDefault();
      setEdge(edgeAt(event));
    },
    onDragLeave: () => setEdge(undefined),
    onDrop(event: DragEvent<HTMLElement>) {
      setEdge(undefined);
      const { notebook } = session.state;
      const dragged = event.dataTransfer.getData(DRAGGED);
      const from = indexOf(notebook, dragged);
      if (from < 0) return;
      event.preventDefault();
      const gap = indexOf(notebook, id) + (["top", "left"].includes(edgeAt(event)) ? 0 : 1);
      moveTo(session, dragged, gap > from ? gap - 1 : gap);
    },
  };
}
