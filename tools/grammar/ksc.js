// The npm build of the Kaitai Struct compiler has no command line, so this script provides one.
// It reads {language, grammars: {id: parsed ksy}} as JSON from standard input, and writes
// {file name: source} as JSON to standard output.
const fs = require("node:fs");
const compiler = require("kaitai-struct-compiler");

async function main() {
  const { language, grammars } = JSON.parse(fs.readFileSync(0, "utf8"));
  const importer = { importYaml: async (id) => grammars[id] };
  const files = {};
  for (const [id, grammar] of Object.entries(grammars)) {
    try {
      Object.assign(files, await compiler.compile(language, grammar, importer, false));
    } catch (error) {
      // The compiler does not know the name of the grammar that it was given.
      throw String(error).replaceAll("(main)", `${id}.ksy`);
    }
  }
  process.stdout.write(JSON.stringify(files));
}

main().catch((error) => {
  console.error(String(error));
  process.exitCode = 1;
});
