import RequestQueue from "kafkajs/src/network/requestQueue/index.js";

const { prototype } = RequestQueue;
const schedule = prototype.scheduleCheckPendingRequests;

/**
 * After each response, kafkajs 2.2.4 sets a timer for when the broker's throttling ends, which is in the past if there
 * is none. The timer sets the next one, so each connection spins. Only a request that is held back needs the timer, and
 * holding one back asks for it again. The class is changed as it runs, since an install may skip a patching script.
 */
export function stopIdleTimers(): void {
  prototype.scheduleCheckPendingRequests = function (this: RequestQueue) {
    if (this.pending.length > 0) schedule.call(this);
  };
}
