import { DEFAULT_SPACE_MB } from "../../app/api/shares/limits";

export const DEFAULT_PORT = 4747;

export const USAGE = `Blimp: a notebook for web access logs.

  blimp [FILE...] [options]      Serve the app, and offer it the files named.
    --follow FILE                Watch a log live, and let notebooks follow it.
    --allow-socket HOST:PORT     Let notebooks read lines from this TCP server.
    --kafka BROKERS              Let notebooks read from these Kafka brokers: HOST:PORT,HOST:PORT.
    --geoip FILE                 Look addresses up in this MaxMind-format file or list of ranges. Give it again for each.
    --spark URL                  Let notebooks run on this Spark cluster: sc://HOST:15002.
    --port N                     Default ${DEFAULT_PORT}.
    --host H                     Default 127.0.0.1: this machine only.
    --public-host NAME[:PORT]    A name that browsers reach it by. Give it again for each further name.
    --data-dir FOLDER            Where shared links are kept, encrypted.
    --share-space MB             How much they may take there. Default ${DEFAULT_SPACE_MB}; 0 turns new links off.

  blimp run SCRIPT.ts|NOTEBOOK.blimp.json [ARG...]
                                 Run without a browser. See \`blimp run --help\`.`;

/** A mistake on the command line: shown as one message, without a stack. */
export class UsageError extends Error {}
