// Winds prints the volume id, catalogue and winds in any of a tape's files: go run . FILE...
package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"strconv"
	"strings"

	"github.com/kaitai-io/kaitai_struct_go_runtime/kaitai"

	"winds/parsers"
)

func main() {
	for _, path := range os.Args[1:] {
		tape := parsers.NewErsWsc()
		check(tape.Read(kaitai.NewStream(bytes.NewReader(must(os.ReadFile(path)))), nil, tape))
		for _, record := range tape.Records {
			switch {
			case must(record.Header.IsVolumeDescriptor()):
				line("volume", record.Volume.LogicalVolumeId)
			case record.Catalogue != nil:
				printCatalogue(record.Catalogue)
			case record.Data != nil && must(record.Data.Product.IsWind()):
				printProduct(record.Data.Product)
			}
		}
	}
}

func printCatalogue(catalogue *parsers.ErsWsc_CatalogueRecord) {
	for _, entry := range must(catalogue.Entries()) {
		if entry.StartTime == "" {
			continue
		}
		corner := entry.SouthWest
		line("entry", entry.StartTime,
			optional(entry.DatasetId.HasValue, entry.DatasetId.Value, 4),
			optional(entry.Revolution.HasValue, entry.Revolution.Value, 0),
			optional(corner.Latitude.HasValue, corner.Latitude.Value, 2),
			optional(corner.Longitude.HasValue, corner.Longitude.Value, 2),
			optional(entry.MaxWindSpeed.HasValue, entry.MaxWindSpeed.Value, 2))
	}
}

func printProduct(product *parsers.ErsWsc_ErsWscProduct) {
	line("product", product.Mph.StartTime, show(product.Sph.Heading, 3))
	for _, cell := range must(product.Cells()) {
		fields := []string{"cell", show(cell.Latitude, 3), show(cell.Longitude, 3),
			optional(cell.HasWindSpeed, cell.WindSpeed, 1),
			optional(cell.HasWindDirection, cell.WindDirection, 0)}
		for _, beam := range cell.Beams {
			fields = append(fields, optional(beam.HasSigma0, beam.Sigma0, 7))
		}
		line(fields...)
	}
}

// optional calls has first, because the generated Go code returns 0 for a missing value.
func optional[T int | float64](has func() (bool, error), value func() (T, error), decimals int) string {
	if !must(has()) {
		return "-"
	}
	return show(value, decimals)
}

func show[T int | float64](value func() (T, error), decimals int) string {
	return strconv.FormatFloat(float64(must(value())), 'f', decimals, 64)
}

func line(fields ...string) { fmt.Println(strings.Join(fields, "\t")) }

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
