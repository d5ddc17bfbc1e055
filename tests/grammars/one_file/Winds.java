/** Prints a value from each of a tape's four files, each parsed by its own grammar. */
public class Winds {
    public static void main(String[] paths) throws java.io.IOException {
        var directory = ErsWscVolumeDirectory.fromFile(paths[0]);
        var leader = ErsWscLeader.fromFile(paths[1]);
        var data = ErsWscData.fromFile(paths[2]);
        var end = ErsWscNullVolume.fromFile(paths[3]);
        System.out.printf("%s %s %s %s%n",
                directory.records().get(2).pointer().fileName(),
                leader.records().get(1).catalogue().entries().get(0).revolution().value(),
                data.records().get(1).data().product().cells().get(360).latitude(),
                end.volume().logicalVolumeId());
    }
}
