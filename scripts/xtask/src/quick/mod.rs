//! Chooses the cases of `run --quick`. No fault is run, but the weights were tuned on faults.

mod arcs;
mod cover;
mod price;
mod traits;

use stencilcheck_oracle::CaseFile;
use stencilcheck_oracle::internal::case::Case;
use stencilcheck_oracle::internal::file::expanded_case;

use crate::workshop::{Result, Usage, Workshop, repository, write};
use cover::{Class, Cover};

pub const HELP: &str = "\
Usage: scripts/choose-quick

Rewrites cases/quick.txt. It runs the suite on the Mesa of scripts/coverage, and
notes which of its branches each case takes. It then takes the cases that add most
for their cost: rules first, then branches, files, matrix values and combinations
of calls.

MESA=FOLDER is as for scripts/coverage.";

const HEADING: &str = "\
# The cases of `run --quick`, with which a full run starts. scripts/choose-quick writes this file.
# Until it next does, a new rule needs one of its cases added at the end.
";

/// softpipe interprets each state, so that it shows as branches. zink has samples, render passes
/// and deferred clears, as a driver for hardware does.
const WATCHED: [(&str, &str); 2] = [("softpipe", "gl-compat"), ("zink", "gles3")];

pub struct Variant {
    name: String,
    file: &'static str,
    pub case: Case,
}

pub fn run(args: &[&str]) -> Result<bool> {
    if !args.is_empty() {
        return Err(Usage(format!("cannot use {args:?}")).into());
    }
    let (shop, variants) = (Workshop::open()?, variants()?);
    let mut cover = Cover::new(variants.iter().map(|variant| &variant.case));
    for (index, variant) in variants.iter().enumerate() {
        traits::of(variant, |class, text| cover.add(index, class, text));
    }
    let counting = arcs::Counting::build(&shop)?;
    for (driver, api) in WATCHED {
        let mut taken = counting.by_case(driver, api)?;
        for (index, variant) in variants.iter().enumerate() {
            for arc in taken.remove(&variant.name).unwrap_or_default() {
                cover.add(index, Class::Branch, (driver, arc));
            }
        }
    }
    let chosen = cover.choose();
    let names = chosen
        .iter()
        .map(|&index| variants[index].name.clone() + "\n");
    let list = HEADING.to_owned() + &String::from_iter(names);
    write(&repository("cases/quick.txt"), &list)?;
    println!("{} of {} cases", chosen.len(), variants.len());
    print!("{}", cover.shares());
    Ok(true)
}

pub fn variants() -> Result<Vec<Variant>> {
    let mut all = Vec::new();
    for built_in in stencilcheck_cases::FILES {
        let file = CaseFile::parse(built_in.path, built_in.json)?;
        for variant in 0..file.variants() {
            all.push(Variant {
                name: format!("{}{}", built_in.name, file.variant_suffix(variant)),
                file: built_in.name,
                case: expanded_case(&file, variant)?,
            });
        }
    }
    Ok(all)
}
