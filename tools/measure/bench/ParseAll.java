/** Prints the seconds that the generated parser takes to read every cell of a data file. */
public class ParseAll {
    public static void main(String[] paths) throws java.io.IOException {
        long start = System.nanoTime(), cells = 0;
        var records = ErsWscData.fromFile(paths[0]).records();
        for (int i = 1; i < records.size(); i++) {
            // The record is removed from the list, so that only one product's cells are in memory.
            cells += records.set(i, null).data().product().cells().size();
        }
        System.out.println((System.nanoTime() - start) / 1e9 + " " + cells);
    }
}
