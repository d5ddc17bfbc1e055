//! Prints the volume id, catalogue and winds in any of a tape's files: cargo run FILE...

#[allow(warnings)]
mod parsers;

use std::cell::Ref;

use kaitai::{BytesReader, KResult, KStruct, OptRc};
use parsers::ers_wsc::{ErsWsc, ErsWsc_CatalogueRecord, ErsWsc_CeosDecimal, ErsWsc_ErsWscProduct};

/// Tests `has` first, because the generated Rust code returns 0 for a missing value.
fn optional<T: Copy + Into<f64>>(has: Ref<bool>, value: Ref<T>, decimals: usize) -> String {
    if *has {
        format!("{:.decimals$}", (*value).into())
    } else {
        "-".into()
    }
}

fn decimal(number: &ErsWsc_CeosDecimal, decimals: usize) -> KResult<String> {
    Ok(optional(number.has_value()?, number.value()?, decimals))
}

fn print_catalogue(catalogue: &ErsWsc_CatalogueRecord) -> KResult<()> {
    let entries = catalogue.entries()?;
    for entry in entries.iter().filter(|e| !e.start_time().is_empty()) {
        let revolution = entry.revolution();
        let fields = [
            entry.start_time().clone(),
            decimal(&entry.dataset_id(), 4)?,
            optional(revolution.has_value()?, revolution.value()?, 0),
            decimal(&entry.south_west().latitude(), 2)?,
            decimal(&entry.south_west().longitude(), 2)?,
            decimal(&entry.max_wind_speed(), 2)?,
        ];
        println!("entry\t{}", fields.join("\t"));
    }
    Ok(())
}

fn print_product(product: &ErsWsc_ErsWscProduct) -> KResult<()> {
    let heading = *product.sph().heading()?;
    println!("product\t{}\t{heading:.3}", product.mph().start_time());
    for cell in product.cells()?.iter() {
        let mut fields = vec![
            format!("{:.3}", cell.latitude()?),
            format!("{:.3}", cell.longitude()?),
            optional(cell.has_wind_speed()?, cell.wind_speed()?, 1),
            optional(cell.has_wind_direction()?, cell.wind_direction()?, 0),
        ];
        for beam in cell.beams().iter() {
            fields.push(optional(beam.has_sigma0()?, beam.sigma0()?, 7));
        }
        println!("cell\t{}", fields.join("\t"));
    }
    Ok(())
}

fn main() -> KResult<()> {
    for path in std::env::args().skip(1) {
        let reader = BytesReader::from(std::fs::read(path)?);
        let tape: OptRc<ErsWsc> = ErsWsc::read_into(&reader, None, None)?;
        for record in tape.records().iter() {
            if *record.header().is_volume_descriptor()? {
                println!("volume\t{}", record.volume().logical_volume_id());
            } else if !record.catalogue().is_none() {
                print_catalogue(&record.catalogue())?;
            } else if !record.data().is_none() && *record.data().product().is_wind()? {
                print_product(&record.data().product())?;
            }
        }
    }
    Ok(())
}
