//! Prints the seconds that the generated parser takes to read every cell of a data file.

#[allow(warnings)]
mod parsers;

use kaitai::{BytesReader, KResult, KStruct, OptRc};
use parsers::ers_wsc_data::ErsWscData;

fn main() -> KResult<()> {
    let start = std::time::Instant::now();
    let bytes = std::fs::read(std::env::args().nth(1).expect("a data file"))?;
    let data: OptRc<ErsWscData> = ErsWscData::read_into(&BytesReader::from(bytes), None, None)?;
    let mut cells = 0;
    for record in data.records().iter().skip(1) {
        cells += record.data().product().cells()?.len();
    }
    println!("{} {cells}", start.elapsed().as_secs_f64());
    Ok(())
}
