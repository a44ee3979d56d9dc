//! Prints the catalogue of faults, or with `variations` that of legal variations, one JSON object a line.

use std::io::{self, ErrorKind, Write};

use stencilcheck_faults::{faults, variations};

fn main() -> io::Result<()> {
    let out = &mut io::stdout().lock();
    let printed = match &Vec::from_iter(std::env::args_os().skip(1))[..] {
        [] => print(out),
        [word] if word == "variations" => print_variations(out),
        _ => {
            eprintln!("Usage: stencilcheck-faults [variations]");
            std::process::exit(2)
        }
    };
    match printed {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

fn print(out: &mut impl Write) -> io::Result<()> {
    for (kind, fault) in faults::catalogue::all() {
        // The catalogue's tests keep these strings to printable ASCII, which `{:?}` quotes as JSON.
        let source = fault.source.map_or("null".into(), |s| format!("{s:?}"));
        writeln!(
            out,
            r#"{{"name": {:?}, "sentence": {:?}, "kind": {kind:?}, "unseen": {}, "batch": {}, "source": {source}, "api": {:?}}}"#,
            fault.name,
            fault.sentence,
            fault.unseen,
            fault.batch,
            fault.api.name(),
        )?;
    }
    Ok(())
}

fn print_variations(out: &mut impl Write) -> io::Result<()> {
    for (kind, it) in variations::catalogue::all() {
        let seen = it.seen.map_or("null".into(), |s| format!("{s:?}"));
        writeln!(
            out,
            r#"{{"name": {:?}, "sentence": {:?}, "kind": {kind:?}, "clause": {:?}, "seen": {seen}, "apis": {:?}}}"#,
            it.name, it.sentence, it.clause, it.apis,
        )?;
    }
    Ok(())
}
