// Asks npm's @digitalbazaar/cborld about documents. The argument is the folder of contexts.
// Each line of input is {"json", "ours"}, with hex or null. Each line of output is null where the
// package cannot round-trip the document, and else {"theirs", "read"}: its bytes, and ours as JSON.
const fs = require("node:fs");
const { isDeepStrictEqual } = require("node:util");

/** @type {(path: string) => any} */
const load = (path) => JSON.parse(fs.readFileSync(`${process.argv[1]}/${path}`, "utf8"));
/** @type {Map<string, object>} */
const contexts = new Map(Object.entries(load("index.json")).map(([url, path]) => [url, load(path)]));
/** @type {(url: string) => Promise<{document: object | undefined}>} */
const documentLoader = async (url) => ({ document: contexts.get(url) });

import(require.resolve("@digitalbazaar/cborld")).then(async ({ encode, decode }) => {
  for (const line of fs.readFileSync(0, "utf8").trim().split("\n")) {
    /** @type {{json: string, ours: string | null}} */
    const { json, ours } = JSON.parse(line);
    /** @type {Uint8Array | null} */
    let theirs = null;
    try {
      const options = { format: "cbor-ld-1.0", registryEntryId: 1, documentLoader };
      const cborldBytes = await encode({ jsonldDocument: JSON.parse(json), ...options });
      if (isDeepStrictEqual(await decode({ cborldBytes, documentLoader }), JSON.parse(json))) theirs = cborldBytes;
    } catch {
      // It throws on many valid documents.
    }
    const cborldBytes = new Uint8Array(Buffer.from(ours ?? "", "hex"));
    const read = theirs && ours && JSON.stringify(await decode({ cborldBytes, documentLoader }));
    console.log(JSON.stringify(theirs && { theirs: Buffer.from(theirs).toString("hex"), read }));
  }
});
