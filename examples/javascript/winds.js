// Print the volume id, catalogue and winds in any of a tape's files: node winds.js FILE...
const { readFileSync } = require("node:fs");
const { KaitaiStream } = require("kaitai-struct");
const { ErsWsc } = require("./parsers/ErsWsc");

const show = (value, decimals) => value?.toFixed(decimals) ?? "-";
const print = (...fields) => console.log(fields.join("\t"));

function printCatalogue(catalogue) {
  for (const entry of catalogue.entries.filter((slot) => slot.startTime)) {
    print(
      "entry",
      entry.startTime,
      show(entry.datasetId.value, 4),
      show(entry.revolution.value, 0),
      show(entry.southWest.latitude.value, 2),
      show(entry.southWest.longitude.value, 2),
      show(entry.maxWindSpeed.value, 2),
    );
  }
}

function printProduct(product) {
  print("product", product.mph.startTime, show(product.sph.heading, 3));
  for (const cell of product.cells) {
    print(
      "cell",
      show(cell.latitude, 3),
      show(cell.longitude, 3),
      show(cell.windSpeed, 1),
      show(cell.windDirection, 0),
      ...cell.beams.map((beam) => show(beam.sigma0, 7)),
    );
  }
}

for (const path of process.argv.slice(2)) {
  for (const record of new ErsWsc(new KaitaiStream(readFileSync(path))).records) {
    if (record.header.isVolumeDescriptor) print("volume", record.volume.logicalVolumeId);
    if (record.catalogue) printCatalogue(record.catalogue);
    if (record.data?.product.isWind) printProduct(record.data.product);
  }
}
