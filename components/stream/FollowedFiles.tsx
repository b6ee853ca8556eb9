import { useEffect, useEffectEvent, useState } from "react";
import { commandToken } from "../files/offered";
import { Button, Notice } from "../ui";
import { type Followed, listFollowed, openLiveOverview } from "./followed";

type Props = { disabled: boolean; onOpen(address: Promise<string>): void };

const OPENED_KEY = "blimp.liveOpened";

/** The files that `blimp --follow` named. The address that it printed leads straight on to their live overview. */
export function FollowedFiles({ disabled, onOpen }: Props) {
  const [files, setFiles] = useState<Followed[]>([]);

  const found = useEffectEvent((followed: Followed[]) => {
    setFiles(followed);
    const token = String(commandToken());
    // Only once, or the home page could never be reached.
    if (followed.length === 0 || sessionStorage.getItem(OPENED_KEY) === token) return;
    sessionStorage.setItem(OPENED_KEY, token);
    onOpen(openLiveOverview(followed));
  });

  useEffect(() => {
    // The notice for offered files tells of a server that does not answer.
    const list = () => void listFollowed().then(found, () => {});
    list();
    addEventListener("hashchange", list);
    return () => removeEventListener("hashchange", list);
  }, []);

  if (files.length === 0) return null;
  const open = (
    <Button variant="primary" disabled={disabled} onClick={() => onOpen(openLiveOverview(files))}>
      Watch it live
    </Button>
  );
  return (
    <Notice actions={open}>
      Following <strong>{files.map(({ path }) => path).join(", ")}</strong>.
    </Notice>
  );
}
