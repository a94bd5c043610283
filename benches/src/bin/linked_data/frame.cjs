// Frames a document with npm's jsonld once for each line of input, and answers with a line.
// Arguments: the document's file, and the frame as JSON.
const fs = require("node:fs");
const readline = require("node:readline");
const jsonld = require("jsonld");

/** @type {[string, string]} */
const [text, frame] = [fs.readFileSync(process.argv[1], "utf8"), process.argv[2]];

readline.createInterface({ input: process.stdin }).on("line", async () => {
  const framed = await jsonld.frame(JSON.parse(text), JSON.parse(frame));
  console.log(framed["@graph"].length);
});
