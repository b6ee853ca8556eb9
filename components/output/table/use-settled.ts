import { useEffect, useState } from "react";

/** A search waits for a pause in the typing, since it may read millions of rows. */
const TYPING_PAUSE = 200;

export function useSettled(text: string): string {
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [text]);
  return settled;
}
