// Print the winds in a file of bare products: node bare_products.js FILE
const { readFileSync } = require("node:fs");
const { KaitaiStream } = require("kaitai-struct");
const { ErsUwi } = require("./parsers/ErsUwi");

const file = new ErsUwi(new KaitaiStream(readFileSync(process.argv[2])));

console.log("start_time,latitude,longitude,wind_speed,wind_direction");
// A file may also hold products of instrument headers, which have no cells.
for (const product of file.products.filter((each) => each.isWind)) {
  for (const cell of product.cells.filter((each) => each.hasWindSpeed)) {
    const values = [cell.latitude, cell.longitude, cell.windSpeed, cell.windDirection];
    console.log([product.mph.startTime, ...values].join(","));
  }
}
