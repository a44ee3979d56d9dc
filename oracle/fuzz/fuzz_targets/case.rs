//! The case reader, with the oracle behind it.

#![no_main]

use stencilcheck_oracle::internal::case::MAIN;
use stencilcheck_oracle::internal::file::{expanded_case, validated_case};
use stencilcheck_oracle::internal::implementation::{Api, Implementation};
use stencilcheck_oracle::internal::model::{Watch, explain, predict};
use stencilcheck_oracle::internal::observation::{Aspect, PlaneId};
use stencilcheck_oracle::{CaseFile, Error};

/// Larger cases take the same paths, only more slowly.
const MOST_WORK: u64 = 1 << 13;

fn exercise(bytes: &[u8]) -> Result<(), Error> {
    let file = CaseFile::parse("fuzz.json", bytes)?;
    // The length picks the variant and the API, so that any mutation may move them.
    let variant = bytes.len() % file.variants();
    let case = expanded_case(&file, variant)?;
    if case.work() > MOST_WORK {
        return Ok(());
    }

    let saved = CaseFile::parse("saved.json", case.to_file_text().as_bytes())
        .and_then(|saved| expanded_case(&saved, 0));
    assert_eq!(
        saved.as_ref(),
        Ok(&case),
        "a saved case reads back as itself"
    );

    // Without `expect`, which ends most mutated cases early.
    let driver = Implementation::nominal(Api::KNOWN[bytes.len() % Api::KNOWN.len()]);
    let watch = Watch {
        plane: PlaneId::new(MAIN, Aspect::Stencil),
        x: 0,
        y: 0,
    };
    assert_eq!(
        predict(&case, &driver).err(),
        explain(&case, &driver, watch).err()
    );
    validated_case(&file, variant).map(drop)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = exercise(bytes) {
        let message = error.to_string();
        assert!(message.starts_with("fuzz.json:"), "{message}");
        assert!(
            !message.contains(|c: char| c.is_control() && c != '\n'),
            "{message:?}"
        );
    }
});
