// Print a value from each of a tape's four files, each parsed by its own grammar.
const { readFileSync } = require("node:fs");
const { KaitaiStream } = require("kaitai-struct");

const [directory, leader, data, end] = ["VolumeDirectory", "Leader", "Data", "NullVolume"].map(
  (file, index) => {
    const Parser = require(`./parsers/ErsWsc${file}`)[`ErsWsc${file}`];
    return new Parser(new KaitaiStream(readFileSync(process.argv[2 + index])));
  },
);
console.log(
  directory.records[2].pointer.fileName,
  leader.records[1].catalogue.entries[0].revolution.value,
  data.records[1].data.product.cells[360].latitude,
  end.volume.logicalVolumeId,
);
