import java.io.IOException;
import java.util.Locale;

/** Prints the volume id, catalogue and winds in any of a tape's files: java Winds FILE... */
public class Winds {
    public static void main(String[] paths) throws IOException {
        for (var path : paths) {
            for (var record : ErsWsc.fromFile(path).records()) {
                if (record.header().isVolumeDescriptor()) {
                    print("volume", record.volume().logicalVolumeId());
                } else if (record.catalogue() != null) {
                    printCatalogue(record.catalogue());
                } else if (record.data() != null && record.data().product().isWind()) {
                    printProduct(record.data().product());
                }
            }
        }
    }

    private static void printCatalogue(ErsWsc.CatalogueRecord catalogue) {
        for (var entry : catalogue.entries()) {
            if (entry.startTime().isEmpty()) continue;
            print("entry",
                    entry.startTime(),
                    show(entry.datasetId().value(), 4),
                    show(entry.revolution().value(), 0),
                    show(entry.southWest().latitude().value(), 2),
                    show(entry.southWest().longitude().value(), 2),
                    show(entry.maxWindSpeed().value(), 2));
        }
    }

    private static void printProduct(ErsWsc.ErsWscProduct product) {
        print("product", product.mph().startTime(), show(product.sph().heading(), 3));
        for (var cell : product.cells()) {
            var sigma0 = cell.beams().stream().map(beam -> show(beam.sigma0(), 7)).toList();
            print("cell",
                    show(cell.latitude(), 3),
                    show(cell.longitude(), 3),
                    show(cell.windSpeed(), 1),
                    show(cell.windDirection(), 0),
                    String.join("\t", sigma0));
        }
    }

    private static String show(Number value, int decimals) {
        if (value == null) return "-";
        return String.format(Locale.ROOT, "%." + decimals + "f", value.doubleValue());
    }

    private static void print(String... fields) {
        System.out.println(String.join("\t", fields));
    }
}
