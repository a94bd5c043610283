// Times npm's @digitalbazaar/cborld, from JSON text and back to it. The argument is the folder of
// contexts. A line with an array of documents gets, for each, whether it comes back; a line with
// "encode" or "decode" then gets the seconds of one pass over those that do.
const fs = require("node:fs");
const readline = require("node:readline");
const { isDeepStrictEqual } = require("node:util");

/** @type {(path: string) => any} */
const load = (path) => JSON.parse(fs.readFileSync(`${process.argv[1]}/${path}`, "utf8"));
/** @type {Map<string, object>} */
const contexts = new Map(Object.entries(load("index.json")).map(([url, path]) => [url, load(path)]));
/** @type {(url: string) => Promise<{document: object | undefined}>} */
const documentLoader = async (url) => ({ document: contexts.get(url) });

import(require.resolve("@digitalbazaar/cborld")).then(async (cborld) => {
  /** @type {(json: string) => Promise<Uint8Array>} */
  const encode = (json) =>
    cborld.encode({ jsonldDocument: JSON.parse(json), format: "cbor-ld-1.0", registryEntryId: 1, documentLoader });
  /** @type {(cborldBytes: Uint8Array) => Promise<string>} */
  const decode = async (cborldBytes) => JSON.stringify(await cborld.decode({ cborldBytes, documentLoader }));
  /** @type {[string, Uint8Array][]} */
  let pairs = [];

  /** @type {(json: string) => Promise<boolean>} */
  const keep = async (json) => {
    const message = await encode(json);
    const comesBack = isDeepStrictEqual(JSON.parse(await decode(message)), JSON.parse(json));
    if (comesBack) pairs.push([json, message]);
    return comesBack;
  };

  for await (const line of readline.createInterface({ input: process.stdin })) {
    /** @type {string[] | "encode" | "decode"} */
    const request = JSON.parse(line);
    if (Array.isArray(request)) {
      pairs = [];
      /** @type {boolean[]} */
      const kept = [];
      for (const json of request) kept.push(await keep(json).catch(() => false));
      console.log(JSON.stringify(kept));
    } else {
      const start = performance.now();
      for (const [json, message] of pairs) await (request === "encode" ? encode(json) : decode(message));
      console.log((performance.now() - start) / 1000);
    }
  }
});
