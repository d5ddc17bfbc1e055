// Print every bare product in a file, and then the last cell of the product at an offset.
const { readFileSync } = require("node:fs");
const { KaitaiStream } = require("kaitai-struct");
const { ErsUwi } = require("./parsers/ErsUwi");
const { ErsWscProduct } = require("./parsers/ErsWscProduct");

const content = readFileSync(process.argv[2]);
for (const product of new ErsUwi(new KaitaiStream(content)).products) {
  if (!product.isWind) continue;
  console.log(product.mph.startTime);
  for (const cell of product.cells) {
    const sigma0 = cell.beams.map((beam) => beam.sigma0 ?? "nan");
    const wind = [cell.windSpeed ?? "nan", cell.windDirection ?? "nan"];
    console.log([cell.latitude, cell.longitude, ...wind, ...sigma0].join(" "));
  }
}
const stream = new KaitaiStream(content);
stream.seek(Number(process.argv[3]));
console.log(new ErsWscProduct(stream).cells[360].latitude);
