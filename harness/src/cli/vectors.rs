//! `vectors`: cases and their answers as data, for renderers that have no GL.

use stencilcheck_answers::vector;
use stencilcheck_oracle::internal::model::predict;

use super::expect::NominalArgs;
use crate::results::outcome::skip_reason;
use crate::run::selection::SelectionArgs;
use crate::system::error::{Error, Result, Verdict};
use crate::system::terminal::{counted, print, print_while_read, remark};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: SelectionArgs,
    #[command(flatten)]
    nominal: NominalArgs,
    /// Keep to the cases that need only stencil state, depth, clears and rectangles
    #[arg(long)]
    basic: bool,
    /// Print the JSON Schema of a line, and no cases
    #[arg(long, exclusive = true)]
    schema: bool,
}

pub fn run(args: &Args) -> Result<Verdict> {
    if args.schema {
        return print(&vector::schema()).and(Ok(Verdict::NothingUnexpected));
    }
    let selection = args.nominal.select(&args.selection)?;
    let (mut left_out, mut first_reason) = (0, None);
    for (index, name) in selection.names().enumerate() {
        let case = selection.case(index)?;
        let (nominal, case) = (selection.nominal(&case), vector::replayed(&case));
        let reason = match predict(&case, &nominal) {
            // A renderer that follows GL would fail these.
            _ if nominal.api.is_web() && args.nominal.api.is_none() => {
                format!("follows WebGL's rules, and needs --api {}", nominal.api)
            }
            Err(stop) => skip_reason(stop),
            Ok(answer) if args.basic && !vector::is_basic(&case, &answer) => {
                "needs more than --basic allows".to_owned()
            }
            Ok(answer) => {
                if !print_while_read(&vector::line(name, &case, nominal.api, &answer))? {
                    return Ok(Verdict::NothingUnexpected);
                }
                continue;
            }
        };
        left_out += 1;
        first_reason.get_or_insert_with(|| format!("{name} {reason}"));
    }
    match first_reason {
        Some(reason) if left_out == selection.len() => {
            return Err(Error::input(format!("there is no vector: {reason}")));
        }
        Some(reason) => {
            let count = counted(left_out, "case");
            remark(&format!("note: left out {count}; the first, {reason}"));
        }
        None => {}
    }
    Ok(Verdict::NothingUnexpected)
}
