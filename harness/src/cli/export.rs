//! `export`: a stand-alone reproducer in C, and the text of a bug report.

use std::path::PathBuf;
use std::time::Duration;

use stencilcheck_gl::Platform;
use stencilcheck_oracle::internal::case::{Case, Readback};
use stencilcheck_oracle::internal::file::printable;
use stencilcheck_oracle::internal::implementation::{Api, Implementation};
use stencilcheck_oracle::internal::model::predict;
use stencilcheck_oracle::internal::observation::Observation;
use stencilcheck_plan::{Paths, Plan, Routes, Setup, plan, plan_alone};

use crate::export::{self, Binding, Subject, scope};
use crate::process::protocol::{Job, Preparation, Reply};
use crate::process::{Driver, DriverArgs};
use crate::report::failure_text;
use crate::results::outcome::{Outcome, Status, skip_reason};
use crate::run::selection::{Selection, SelectionArgs};
use crate::system::error::{Error, Result, Verdict};
use crate::system::files::{OutputFile, check_distinct};
use crate::system::terminal::remark;
use crate::triage::failure::{describe_failure, first_wrong_step};

/// For a run that only decides what the reproducer reads. After a hang, it reads everything.
const LONGEST_TRIAL: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: SelectionArgs,
    /// The file to write: C, or on WebGL an HTML page
    #[arg(long, value_name = "FILE", required_unless_present = "report")]
    out: Option<PathBuf>,
    /// Write the text of a bug report, in Markdown
    #[arg(long, value_name = "FILE.md", conflicts_with = "nominal")]
    report: Option<PathBuf>,
    /// A case to run first in the same process, for a failure that needs one
    #[arg(long, value_name = "SELECTION")]
    after: Option<PathBuf>,
    /// Read back every buffer, as `run` does, and not only those that matter
    #[arg(long)]
    all_buffers: bool,
    /// Count a warning as a failure
    #[arg(long)]
    strict: bool,
    /// Ask no driver: assume the API's newest version, and the bits and samples that the case names
    #[arg(long)]
    nominal: bool,
    #[command(flatten)]
    driver: DriverArgs,
}

/// One case of the command line.
struct Chosen {
    selection: Selection,
    case: Case,
}

impl Chosen {
    fn new(args: &Args, words: &SelectionArgs, api: Option<Api>) -> Result<Chosen> {
        let selection = Selection::on_one_api(words, api)?;
        let mut case = selection.only_case("export")?;
        if selection.depends_on_driver(0)
            && !args.nominal
            && let Ok(driver) = selection.driver_args(&args.driver).open_one()
        {
            case = selection.case_on(0, &driver.greeting.implementation)?;
        }
        Ok(Chosen { selection, case })
    }

    fn name(&self) -> &str {
        self.selection.name(0)
    }
}

struct Request<'a> {
    args: &'a Args,
    driver: DriverArgs,
    binding: Binding,
    chosen: Chosen,
    earlier: Option<Chosen>,
}

pub fn run(args: &Args) -> Result<Verdict> {
    let chosen = Chosen::new(args, &args.selection, args.driver.one_api())?;
    let mut driver = chosen.selection.driver_args(&args.driver);
    let earlier = args.after.clone().map(|path| {
        let words = SelectionArgs {
            selection: vec![path],
            ..SelectionArgs::default()
        };
        Chosen::new(args, &words, driver.one_api())
    });
    let earlier = earlier.transpose()?;
    let inputs = Vec::from_iter(
        earlier
            .iter()
            .chain([&chosen])
            .flat_map(|one| one.selection.paths()),
    );
    let out = OutputFile::check_option(&args.out, &inputs)?;
    let report = OutputFile::check_option(&args.report, &inputs)?;
    check_distinct(&[&out, &report], "--out and --report")?;
    // A case that the usual API cannot run gets one that can.
    if driver.api.is_empty()
        && Implementation::nominal(Api::Gl)
            .supports(&chosen.case)
            .is_err()
    {
        driver
            .api
            .push(chosen.case.nominal_implementation().api.to_string());
    }
    let needs_egl = (earlier.iter().chain([&chosen])).any(|one| one.case.has_own_contexts());
    let request = Request {
        args,
        binding: binding_for(&driver, args.nominal, needs_egl),
        driver,
        chosen,
        earlier,
    };
    // Both are made before either is written.
    let text = report.as_ref().map(|_| request.bug_report()).transpose()?;
    if let Some((out, path)) = out.zip(args.out.as_ref()) {
        out.write(&request.reproducer()?)?;
        if !out.is_stream() && request.driver.one_api().is_some_and(Api::is_web) {
            remark(&format!("wrote {}; open it in a browser", path.display()));
        } else if !out.is_stream() {
            remark(&format!(
                "wrote {}; build and run it with: {}",
                path.display(),
                request.binding.command(&path.to_string_lossy())
            ));
        }
    }
    if let Some((report, text)) = report.zip(text) {
        report.write(&text)?;
    }
    Ok(Verdict::NothingUnexpected)
}

/// What a [`Subject`] refers to.
struct Planned {
    case: Case,
    preparation: Preparation,
    expected: Observation,
    plan: Plan,
    is_alone: bool,
}

impl Planned {
    /// `narrow` may leave buffers out, and then returns true.
    fn new(
        chosen: &Chosen,
        preparation: Preparation,
        narrow: impl FnOnce(&mut Observation, &Case) -> bool,
    ) -> Result<Planned> {
        let Preparation {
            implementation,
            routes,
            stand_in,
        } = &preparation;
        let case = match stand_in {
            Some(json) => Case::from_json(json).map_err(Error::Internal)?,
            None => chosen.case.clone(),
        };
        let refuse = |reason| {
            Error::input(format!(
                "{} cannot run on {}: it {reason}",
                chosen.name(),
                implementation.api
            ))
        };
        let mut expected =
            predict(&case, implementation).map_err(|stop| refuse(skip_reason(stop)))?;
        let is_alone = narrow(&mut expected, &case);
        let plan = if is_alone { plan_alone } else { plan };
        let plan = plan(&case, &expected, implementation, routes).map_err(refuse)?;
        Ok(Planned {
            case,
            preparation,
            expected,
            plan,
            is_alone,
        })
    }

    fn subject(&self) -> Subject<'_> {
        Subject {
            case: &self.case,
            implementation: &self.preparation.implementation,
            routes: &self.preparation.routes,
            expected: &self.expected,
            plan: &self.plan,
            is_alone: self.is_alone,
        }
    }
}

impl Request<'_> {
    fn run_on(&self, driver: &Driver) -> Result<Outcome> {
        let mut worker = driver.worker();
        if let Some(earlier) = &self.earlier {
            worker.run_case(&earlier.case)?;
        }
        let mut outcome = worker.run_case(&self.chosen.case)?;
        if self.args.strict && outcome.status == Status::Warn {
            outcome.status = Status::Fail;
        }
        Ok(outcome)
    }

    fn bug_report(&self) -> Result<String> {
        let (name, case, driver) = (
            self.chosen.name(),
            &self.chosen.case,
            self.driver.open_one()?,
        );
        let (id, outcome) = (&driver.greeting.id, self.run_on(&driver)?);
        if outcome.status == Status::Skip {
            return Err(Error::NoDriver(printable(&format!(
                "{name} cannot run on {}: it {}",
                id.api, outcome.detail
            ))));
        }
        let implementation = outcome.implementation_or(&driver.greeting.implementation);
        let mut failure = describe_failure(case, &outcome, implementation);
        let mut words = vec!["run".to_owned()];
        words.extend(
            self.earlier
                .iter()
                .chain([&self.chosen])
                .flat_map(|one| one.selection.arguments_for(0)),
        );
        words.extend(
            self.earlier
                .iter()
                .flat_map(|_| ["--jobs", "1", "--no-rerun"].map(str::to_owned)),
        );
        words.extend(self.args.strict.then(|| "--strict".to_owned()));
        failure.rerun = driver.command_line(&words);
        if !outcome.status.is_failure() {
            remark(&printable(&format!(
                "note: {name} does not fail on {} ({}), and the report says so",
                id.renderer, id.api
            )));
        } else if self.earlier.is_none() && !self.args.strict {
            failure.first_wrong_step =
                first_wrong_step(case, &outcome, implementation, &mut driver.worker())?;
        }
        let file = self
            .args
            .out
            .as_ref()
            .filter(|path| path.extension().is_some())
            .and_then(|path| path.file_name());
        let run = export::bug_report::Run {
            name,
            case,
            earlier: self.earlier.as_ref().map(|earlier| &earlier.case),
            driver: id,
            outcome: &outcome,
            failure: &failure,
            reproducer: file.map(|file| file.display().to_string()),
            binding: self.binding,
        };
        Ok(run.text())
    }

    /// With the driver's name, unless it is a nominal one.
    fn prepare(&self, case: &Case) -> Result<(Preparation, Option<String>)> {
        let asked = match self.args.nominal {
            true => Err("--nominal was given".to_owned()),
            false => ask_driver(case, &self.driver)?,
        };
        Ok(asked.map_or_else(
            |why| {
                let named = self.driver.api.first().and_then(|name| Api::named(name));
                let api = named.unwrap_or(Api::Gl);
                remark(&format!(
                    "note: writing for a nominal {api} driver, because {}",
                    printable(&why)
                ));
                (nominal_preparation(case, api, self.driver.readback), None)
            },
            |(preparation, driver)| (preparation, Some(driver)),
        ))
    }

    fn reproducer(&self) -> Result<String> {
        let (preparation, driver) = self.prepare(&self.chosen.case)?;
        let trial = DriverArgs {
            // A far side may need longer just to start.
            timeout: match self.driver.launcher {
                Some(_) => self.driver.timeout,
                None => self.driver.timeout.min(LONGEST_TRIAL),
            },
            ..self.driver.clone()
        };
        let outcome = driver
            .as_ref()
            .map(|_| self.run_on(&trial.open_one()?))
            .transpose()?;
        let failed = outcome.filter(|outcome| outcome.status.is_failure());
        let planned = Planned::new(&self.chosen, preparation, |expected, case| {
            let differences = failed
                .as_ref()
                .map_or(&[][..], |outcome| &outcome.differences);
            scope::tolerate_less(expected, case, differences, self.args.strict);
            match differences.first() {
                _ if self.args.all_buffers => return false,
                Some(first) => scope::up_to_the_failure(expected, first),
                // Any call may be the one that crashed or was refused.
                None if failed.is_some() => return false,
                None => scope::without_idle_depth(expected, case),
            }
            true
        })?;
        let earlier = self
            .earlier
            .as_ref()
            .map(|earlier| Planned::new(earlier, self.prepare(&earlier.case)?.0, |_, _| false));
        let earlier = earlier.transpose()?;
        let windows = earlier
            .as_ref()
            .and_then(|earlier| earlier.plan.window)
            .zip(planned.plan.window);
        if windows.is_some_and(|(first, second)| first != second) {
            return Err(Error::input(
                "--after: a reproducer has one default framebuffer, and the two cases give it different sizes",
            ));
        }

        let (name, api) = (self.chosen.name(), planned.preparation.implementation.api);
        let driver = driver.unwrap_or_else(|| "a nominal driver".to_owned());
        let mut about = vec![format!(
            "{name} on {api}, exported by stencilcheck {} for {driver}.",
            env!("CARGO_PKG_VERSION")
        )];
        if let Some(outcome) = failed.filter(|outcome| outcome.status != Status::Timeout) {
            about[0] += &format!(" There it fails: {}.", outcome.detail.trim_end_matches('.'));
        }
        about[0] = format!("{} {}", about[0], planned.case.description)
            .trim_end()
            .to_owned();
        let rules = stencilcheck_cases::rules()
            .filter(|rule| planned.case.rules.iter().any(|id| id == rule.id));
        about.extend(rules.map(|rule| {
            format!(
                "Rule ({}): {}",
                failure_text::section(rule.section),
                rule.statement
            )
        }));
        let earlier = earlier.as_ref().map(Planned::subject);
        if api.is_web() {
            return export::page::page(&about, &planned.subject(), earlier.as_ref())
                .map_err(|lack| Error::input(format!("{name} cannot run on {api}: it {lack}")));
        }
        Ok(export::source(
            &about,
            &planned.subject(),
            earlier.as_ref(),
            self.binding,
        ))
    }
}

/// WGL if the driver is reached through it, or would be.
fn binding_for(args: &DriverArgs, is_nominal: bool, needs_egl: bool) -> Binding {
    let far_side = || Some(args.open_one().ok()?.greeting.platform);
    let is_wgl = match args.platform {
        _ if needs_egl => false,
        Platform::Auto if args.egl_library.is_some() || args.device.is_some() => false,
        Platform::Auto if args.launcher.is_some() => {
            !is_nominal && far_side() == Some(Platform::Wgl)
        }
        Platform::Auto => cfg!(windows),
        platform => platform == Platform::Wgl,
    };
    let device = args.device.unwrap_or(0);
    if is_wgl {
        Binding::Wgl
    } else {
        Binding::Egl { device }
    }
}

/// What the driver gives the case, and the driver's name; or why it cannot say. The case is not run.
fn ask_driver(
    case: &Case,
    args: &DriverArgs,
) -> Result<std::result::Result<(Preparation, String), String>> {
    let is_particular = args.egl_library.is_some()
        || args.require_renderer.is_some()
        || args.device.is_some()
        || args.drm_node.is_some()
        || args.launcher.is_some()
        || args.web.is_given();
    let driver = match args.open_one() {
        Err(Error::NoDriver(_)) if !is_particular => {
            return Ok(Err("no driver answered".to_owned()));
        }
        opened => opened?,
    };
    let id = &driver.greeting.id;
    Ok(match driver.worker().ask(Job::prepare(case))? {
        Reply::Prepared(preparation) => {
            Ok((preparation, format!("{}, {}", id.renderer, id.version)))
        }
        Reply::Outcome(outcome) if outcome.status == Status::Skip => {
            Err(format!("on this one the case {}", outcome.detail))
        }
        _ => Err("this one failed when asked about the case's images".to_owned()),
    })
}

fn nominal_preparation(case: &Case, api: Api, readback: Option<Readback>) -> Preparation {
    let implementation = Implementation::nominal(api);
    // Few ES drivers can read stencil, and all can be probed.
    let readback = case
        .readback
        .or(readback)
        .or(api.is_es().then_some(Readback::Probe));
    let paths = case
        .image_kinds()
        .into_iter()
        .map(|kind| {
            (
                kind,
                Paths::candidates(kind, &implementation, (case.load, readback))[0],
            )
        })
        .collect();
    Preparation {
        routes: Routes {
            setup: Setup::candidates(&implementation)[0],
            omitted: Vec::new(),
            paths,
        },
        implementation,
        stand_in: None,
    }
}
