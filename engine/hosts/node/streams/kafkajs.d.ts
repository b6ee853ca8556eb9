declare module "kafkajs/src/network/requestQueue/index.js" {
  /** The requests of one connection. */
  export default class RequestQueue {
    /** Those that are held back. */
    pending: unknown[];
    scheduleCheckPendingRequests(): void;
  }
}
