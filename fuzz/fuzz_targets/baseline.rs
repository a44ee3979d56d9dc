//! The reader of baselines and case lists.

#![no_main]

#[path = "../../harness/src/lists.rs"]
mod lists;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if lists::check_size(bytes).is_err() {
        return;
    }
    match lists::baseline("fuzz.csv", bytes) {
        Ok(entries) => {
            for (row, expected) in entries {
                assert_eq!(
                    expected.is_some(),
                    !row.fields.is_empty(),
                    "{:?} is lost",
                    row.text
                );
            }
        }
        Err(errors) => {
            for message in errors {
                assert!(message.starts_with("fuzz.csv:"), "{message}");
                assert_eq!(message.matches(char::is_control).collect::<String>(), "\n");
            }
        }
    }
});
