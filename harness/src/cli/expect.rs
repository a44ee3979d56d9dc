//! `expect`: the oracle alone.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;
use stencilcheck_answers::vector;
use stencilcheck_oracle::internal::case::Case;
use stencilcheck_oracle::internal::implementation::Api;
use stencilcheck_oracle::internal::model::predict;
use stencilcheck_oracle::internal::observation::Observation;

use crate::report::answer_text;
use crate::report::html;
use crate::results::outcome::skip_reason;
use crate::run::selection::{Selection, SelectionArgs};
use crate::system::error::{Error, Result, Verdict};
use crate::system::files::OutputFile;
use crate::system::terminal::print;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: SelectionArgs,
    #[command(flatten)]
    nominal: NominalArgs,
    /// Print JSON: an object for one case, an array for several
    #[arg(long)]
    json: bool,
    /// Print one line for each case
    #[arg(long, conflicts_with = "json")]
    brief: bool,
    /// Print nothing, and write a page that draws each case step by step
    #[arg(long, value_name = "FILE", conflicts_with_all = ["json", "brief"])]
    html: Option<std::path::PathBuf>,
}

/// The driver to imagine where none is opened.
#[derive(clap::Args)]
pub struct NominalArgs {
    /// Answer for this API's newest version. The default is the first API that the case runs on
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(Api::KNOWN.map(Api::name)).try_map(|name| Api::named(&name.to_lowercase()).ok_or("unknown API")))]
    pub api: Option<Api>,
}

impl NominalArgs {
    pub fn select(&self, args: &SelectionArgs) -> Result<Selection> {
        Selection::on_one_api(args, self.api)
    }
}

pub fn run(args: &Args) -> Result<Verdict> {
    let selection = args.nominal.select(&args.selection)?;
    if let Some(path) = &args.html {
        let file = OutputFile::check(path, &selection.paths())?;
        let scene = |index| {
            let case = selection.case(index)?;
            let nominal = selection.nominal(&case);
            Ok((case, nominal, selection.arguments_for(index)))
        };
        file.write(&html::snapshot_page(
            &Vec::from_iter(selection.names()),
            scene,
        )?)?;
        return Ok(Verdict::NothingUnexpected);
    }
    let is_list = args.json && selection.len() > 1;
    for (index, name) in selection.names().enumerate() {
        let case = selection.case(index)?;
        let predicted = predict(&case, &selection.nominal(&case)).map_err(skip_reason);
        let text = match predicted {
            Err(reason) if selection.len() == 1 => {
                return Err(Error::input(format!("{name} {reason}")));
            }
            Err(reason) if args.json => json!({ "name": name, "skip": reason }).to_string(),
            Err(reason) => format!("{name}: {reason}\n"),
            Ok(observation) if args.json => as_json(name, &case, &observation),
            Ok(observation) if args.brief => answer_text::line(name, &case, &observation),
            Ok(observation) => answer_text::full(name, &case, &observation),
        };
        print(match (is_list, index) {
            (false, _) => "",
            (true, 0) => "[\n",
            (true, _) => ",\n",
        })?;
        print(&text)?;
    }
    print(if is_list {
        "\n]\n"
    } else if args.json {
        "\n"
    } else {
        ""
    })?;
    Ok(Verdict::NothingUnexpected)
}

fn as_json(name: &str, case: &Case, observation: &Observation) -> String {
    let answers = answer_text::answers(case, observation)
        .into_iter()
        .map(|(step, answer)| json!({ "step": step + 1, "answer": answer }));
    vector::answer(name, observation, answers.collect())
}
