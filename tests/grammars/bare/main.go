// Prints every bare product in a file, and then the last cell of the product at an offset.
package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strconv"

	"github.com/kaitai-io/kaitai_struct_go_runtime/kaitai"

	"winds/parsers"
)

func main() {
	stream, file := kaitai.NewStream(must(os.Open(os.Args[1]))), parsers.NewErsUwi()
	must(0, file.Read(stream, nil, file))
	for _, product := range file.Products {
		if !must(product.IsWind()) {
			continue
		}
		fmt.Println(product.Mph.StartTime)
		for _, cell := range must(product.Cells()) {
			line := []any{
				must(cell.Latitude()), must(cell.Longitude()),
				orNaN(cell.HasWindSpeed, cell.WindSpeed),
				orNaN(cell.HasWindDirection, cell.WindDirection),
			}
			for _, beam := range cell.Beams {
				line = append(line, orNaN(beam.HasSigma0, beam.Sigma0))
			}
			fmt.Println(line...)
		}
	}
	must(stream.Seek(must(strconv.ParseInt(os.Args[2], 10, 64)), io.SeekStart))
	product := parsers.NewErsWscProduct()
	must(0, product.Read(stream, nil, product))
	fmt.Println(must(must(product.Cells())[360].Latitude()))
}

func orNaN(has func() (bool, error), value func() (float64, error)) float64 {
	if !must(has()) {
		return math.NaN()
	}
	return must(value())
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
