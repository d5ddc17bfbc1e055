import io.kaitai.struct.ByteBufferKaitaiStream;

/** Prints every bare product in a file, and then the last cell of the product at an offset. */
public class Winds {
    public static void main(String[] arguments) throws java.io.IOException {
        for (var product : ErsUwi.fromFile(arguments[0]).products()) {
            if (!product.isWind()) continue;
            System.out.println(product.mph().startTime());
            for (var cell : product.cells()) {
                var line = cell.latitude() + " " + cell.longitude();
                line += " " + cell.windSpeed() + " " + cell.windDirection();
                for (var beam : cell.beams()) line += " " + beam.sigma0();
                System.out.println(line.replace("null", "nan"));
            }
        }
        var stream = new ByteBufferKaitaiStream(arguments[0]);
        stream.seek(Integer.parseInt(arguments[1]));
        System.out.println(new ErsWscProduct(stream).cells().get(360).latitude());
    }
}
