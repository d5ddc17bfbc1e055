// Prints a value from each of a tape's four files, each parsed by its own grammar.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/kaitai-io/kaitai_struct_go_runtime/kaitai"

	"winds/parsers"
)

func main() {
	directory, leader := parsers.NewErsWscVolumeDirectory(), parsers.NewErsWscLeader()
	data, end := parsers.NewErsWscData(), parsers.NewErsWscNullVolume()
	must(0, errors.Join(
		directory.Read(argument(1), nil, directory), leader.Read(argument(2), nil, leader),
		data.Read(argument(3), nil, data), end.Read(argument(4), nil, end)))
	fmt.Println(
		directory.Records[2].Pointer.FileName,
		must(must(leader.Records[1].Catalogue.Entries())[0].Revolution.Value()),
		must(must(data.Records[1].Data.Product.Cells())[360].Latitude()),
		end.Volume.LogicalVolumeId)
}

func argument(number int) *kaitai.Stream {
	return kaitai.NewStream(must(os.Open(os.Args[number])))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
