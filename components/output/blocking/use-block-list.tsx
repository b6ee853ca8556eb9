import { lazy, Suspense, useState } from "react";
import type { Subject } from "@/engine/notebook/blocking/inquiry";

const BlockListDialog = lazy(() => import("./BlockListDialog"));

/** `scope` says in words which rows the addresses are taken from. */
export type BlockListRequest = Readonly<{ subject: Subject; scope: string }>;

/** A way to open the dialog of a block list, and the dialog while it is open. */
export function useBlockList() {
  const [request, openBlockList] = useState<BlockListRequest>();
  const blockListDialog = request && (
    <Suspense>
      <BlockListDialog {...request} onClose={() => openBlockList(undefined)} />
    </Suspense>
  );
  return { openBlockList, blockListDialog };
}
