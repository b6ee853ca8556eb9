import { Square } from "lucide-react";
import { lagText, type StreamStatus } from "@/engine/notebook/document/stream-status";
import { useNotebook, useSession } from "../notebook/context";
import { Button, formatCount, Notice } from "../ui";

/** The state of the notebook's running streams. */
export function StreamNotices() {
  const streams = useNotebook((state) => state.streams);
  return (
    <>
      <RelayQuestion />
      {streams.map((status) => (
        <LiveNotice key={status.id} status={status} stopLabel={streams.length > 1 ? "Stop streams" : "Stop stream"} />
      ))}
    </>
  );
}

function LiveNotice({ status, stopLabel }: { status: StreamStatus; stopLabel: string }) {
  const session = useSession();
  const { sources, records } = status;
  const problems = sources.flatMap(({ problem }) => problem ?? []);
  const lag = lagText(status);
  const stop = (
    <Button icon={Square} onClick={() => session.runtime.stopStreams()}>
      {stopLabel}
    </Button>
  );
  return (
    <Notice tone={problems.length > 0 || lag ? "warning" : "info"} actions={stop}>
      <strong>{problems.length > 0 ? "Reconnecting" : lag ? "Catching up" : "Live"}</strong>
      {": "}
      {sources.map(({ name }) => name).join(", ") || "replaying a queue"}. {problems.join(" ")}{" "}
      {/* These change with every batch, which a screen reader should not read out. */}
      <span aria-live="off">
        {sources.length > 0 && `Records read: ${formatCount(records)}. `}
        {lag && `Behind: ${lag}.`}
      </span>
    </Notice>
  );
}

function RelayQuestion() {
  const session = useSession();
  const question = useNotebook((state) => state.running && state.relayQuestion);
  if (!question) return null;

  const answer = (allowed: boolean) => () => {
    session.update({ relayQuestion: undefined });
    question.answer(allowed);
  };

  const actions = (
    <>
      <Button onClick={answer(true)}>Allow</Button>
      <Button onClick={answer(false)}>Refuse</Button>
    </>
  );
  return (
    <Notice tone="warning" actions={actions}>
      This notebook came from someone else, and asks to read <strong>{question.name}</strong>. If you allow it, it can
      read every live source that your blimp command names.
    </Notice>
  );
}
